// Finding intervals that a loop keeps, in a number of sweeps that does not grow with its size.
#pragma once

#include "typing/kernel/loop.h"

// Proposes intervals to the kernel, which keeps those that hold. The loop is then to be concluded.
void solve_loop(Arena *arena, Loop *loop);
