// Four reasons for which a loop gives bounded signals when it is given bounded ones. Each returns
// whether it holds for all values of the coefficients in `intervals`.
#pragma once

#include "typing/kernel/fraction.h"
#include "typing/kernel/linear.h"

// Each leaves this much to spare: the doubles 0.7 and 0.3 add up to just under 1, and a loop with
// that gain is no safer than an integrator.
#define STABILITY_MARGIN 0x1p-44

// The loop is linear and time-invariant, and its poles are inside the unit circle, whatever the
// length of one long delay; or nothing feeds it, and it has one pair of poles on the circle.
bool poles_are_inside(Algebra algebra, const LinearLoop *loop, const Interval *intervals);
// Nothing feeds the loop, and its matrix is orthogonal.
bool loop_is_lossless(Algebra algebra, const LinearLoop *loop, const Interval *intervals);

// These two take a positive weight for each head, which may come from anywhere.

// Small gain: if no head has been greater than its weight, each reads less than its own. Delays and
// coefficients may vary at will.
bool peaks_shrink(Algebra algebra, const LinearLoop *loop, const Interval *intervals,
                  const double *weights);
// A quadratic Lyapunov function: the sum of the squares of all that the delays hold, each over its
// weight, falls at every tick. Coefficients may vary at will.
bool energy_falls(const LinearLoop *loop, const Interval *intervals, const double *weights);
