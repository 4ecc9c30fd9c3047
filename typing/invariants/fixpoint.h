// Finding intervals that a loop keeps, in a number of sweeps that does not grow with its size.
#pragma once

#include "typing/kernel/loop.h"

// A LoopSearch: proposes intervals to the kernel, which keeps those that hold.
void solve_loop(Arena *arena, Loop *loop);
