// Finding intervals that a loop keeps, in a number of sweeps that does not grow with its size.
#pragma once

#include "typing/invariants/loop.h"

// Leaves intervals for all the loop's nodes in its typing.
void solve_loop(Arena *arena, Loop *loop);

// Tightens a solved loop of which only the first `ticks` samples are used, by sweeping once for
// each, if it came out unbounded and `*budget` has that many rules left to apply.
void unroll_loop(Arena *arena, Loop *loop, int64_t ticks, int64_t *budget);
