// After two sides have diverged, each of many differences may be possible alone, and yet no run
// makes them all one way.
#pragma once

#include "interp/compare/judging/residual.h"

// Makes up to `runs` runs, or as many as there is time for, until their levels take in the other
// side's. If they do not, [*first, *end) are the numbers that show it.
bool levels_fit(const Residual *residual, int runs, size_t *first, size_t *end);
