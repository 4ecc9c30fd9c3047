// The sign of a fraction over a box, in exact arithmetic. On a box, a polynomial is an average of
// its Bernstein coefficients, so it has any sign that they all have.
#pragma once

#include "typing/kernel/fraction.h"

// 1 or -1 if the fraction has that sign wherever each variable is in its range; 0 if that was not
// shown. Unless `strictly`, it may also be 0. The box is cut in two at most `cuts` times.
int sign_over(const Algebra *algebra, const Fraction *fraction, const Real *ranges, bool strictly,
              int cuts);
// A share of the way through a range, which counts in orders of magnitude if it spans them.
double range_point(Real range, double share);
