// From a matter that has been heard to what a report says of it.
#pragma once

#include "tools/diff/judging/matter.h"

// Both fill a finding with all that it points to in `arena`.
void find_mismatch(Arena *arena, const Matter *matter, size_t i, Finding *finding);
// For a matter that has not been condemned.
void find_verdict(Arena *arena, const Matter *matter, Finding *finding);

// Its index, in [first, end).
size_t largest_difference(const Matter *matter, size_t first, size_t end);
