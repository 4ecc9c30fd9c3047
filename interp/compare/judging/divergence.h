// After two sides have diverged, each of many differences may be possible alone, and yet no run
// makes them all one way.
#pragma once

#include "interp/compare/judging/residual.h"

// The numbers [first, end) of an output.
typedef struct {
    size_t first, end;
} Passage;

// Makes up to `runs` runs, or as many as there is time for, until their levels in `passage` take in
// the other side's. If they do not, `*misfit` has the numbers that show it.
bool levels_fit(const Residual *residual, Passage passage, int runs, Passage *misfit);
