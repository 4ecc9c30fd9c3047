// Enclosures of real numbers: every operation rounds outward. A NaN end means that nothing is
// known.
#pragma once

#include "typing/intervals/interval.h"

#include <float.h>

typedef struct {
    double low, high;
} Real;

static inline Real real_point(double value) {
    return (Real){value, value};
}

static inline Real real_of(Interval x) {
    return interval_has_numbers(x) ? (Real){x.low, x.high} : (Real){NAN, NAN};
}

static inline bool real_is_zero(Real x) {
    return x.low == 0 && x.high == 0;
}

// Moves each end by more than its rounding can have.
static inline Real real_widened(double low, double high) {
    return (Real){low - (fabs(low) * 0x1p-51 + DBL_MIN), high + (fabs(high) * 0x1p-51 + DBL_MIN)};
}

static inline double real_magnitude(Real x) {
    return isnan(x.low) || isnan(x.high) ? INFINITY : fmax(-x.low, x.high);
}

static inline double real_middle(Real x) {
    return x.low / 2 + x.high / 2;
}

static inline Real real_negated(Real x) {
    return (Real){-x.high, -x.low};
}

static inline Real real_sum(Real x, Real y) {
    return real_is_zero(x) ? y : real_is_zero(y) ? x : real_widened(x.low + y.low, x.high + y.high);
}

static inline Real real_difference(Real x, Real y) {
    return real_sum(x, real_negated(y));
}

static inline Real real_of_corners(double a, double b, double c, double d) {
    return isnan(a + b) || isnan(c + d) ? (Real){NAN, NAN}
                                        : real_widened(least(least(a, b), least(c, d)),
                                                       greatest(greatest(a, b), greatest(c, d)));
}

static inline Real real_product(Real x, Real y) {
    return real_is_zero(x) || real_is_zero(y)
               ? real_point(0)
               : real_of_corners(x.low * y.low, x.low * y.high, x.high * y.low, x.high * y.high);
}

static inline Real real_quotient(Real x, Real y) {
    return y.low > 0 || y.high < 0
               ? real_of_corners(x.low / y.low, x.low / y.high, x.high / y.low, x.high / y.high)
               : (Real){NAN, NAN};
}

// Of the part that is not negative.
static inline Real real_root(Real x) {
    return real_widened(sqrt(x.low < 0 ? 0 : x.low), sqrt(x.high < 0 ? 0 : x.high));
}
