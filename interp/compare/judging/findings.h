// From a residual that has been heard to what a report says of it.
#pragma once

#include "interp/compare/judging/residual.h"

// Both fill a finding with all that it points to in `arena`.
void find_mismatch(Arena *arena, const Residual *residual, size_t i, Finding *finding);
// For a residual that is no mismatch.
void find_verdict(Arena *arena, const Residual *residual, Finding *finding);

// Its index, in [first, end).
size_t largest_difference(const Residual *residual, size_t first, size_t end);
