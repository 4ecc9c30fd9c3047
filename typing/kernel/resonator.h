// Loops of the form y = u + a y' + b y'' with constant a and b, such as the poles of a biquad.
// They can be stable though |a| + |b| > 1, and then no interval is kept from one tick to the next;
// but |y| never exceeds max |u| times the sum of the magnitudes of the impulse response.
#pragma once

#include "typing/kernel/loop.h"

// If a concluded loop has that form and is stable, returns y, and sets `*values` to an interval of
// y and of every head. Otherwise returns NO_NODE.
NodeId bound_resonator(const LoopView *loop, Interval *values);
