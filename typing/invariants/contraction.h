// The bounds that a contracting loop tends to, such as y = 0.999 y' + 0.001 x, which sweeps would
// take thousands of steps to approach. Newton's method guesses them; only a sweep accepts them.
#pragma once

#include "typing/kernel/loop.h"

// Starts from `heads`. On finding intervals that hold for ever, stores them there and returns true.
bool solve_contraction(Loop *loop, Interval *heads);
