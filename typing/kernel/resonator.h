// Loops of the form y = u + a y' + b y'' with constant a and b, such as the poles of a biquad.
// They can be stable though |a| + |b| > 1, and then no interval is kept from one tick to the next;
// but |y| never exceeds max |u| times the sum of the magnitudes of the impulse response.
#pragma once

#include "typing/kernel/loop.h"

// Tightens a concluded loop, if it has that form and is stable.
void bound_resonator(Loop *loop);
