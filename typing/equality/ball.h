// A constant, with how far the rounding of constants may have moved it.
#pragma once

#include <math.h>
#include <stdbool.h>

typedef struct {
    long double middle, radius;
} Ball;

static inline Ball ball_exact(long double value) {
    return (Ball){value, 0};
}

// Covers the rounding of `middle` itself.
static inline Ball ball_rounded(long double middle, long double radius) {
    return (Ball){middle, radius + fabsl(middle) * 0x1p-60L};
}

static inline Ball ball_sum(Ball a, Ball b) {
    return ball_rounded(a.middle + b.middle, a.radius + b.radius);
}

static inline Ball ball_negated(Ball a) {
    return (Ball){-a.middle, a.radius};
}

static inline Ball ball_product(Ball a, Ball b) {
    return ball_rounded(a.middle * b.middle,
                        fabsl(a.middle) * b.radius + fabsl(b.middle) * a.radius);
}

static inline bool ball_may_be_zero(Ball a) {
    return fabsl(a.middle) <= a.radius && isfinite(a.radius);
}

// NaN, which equals nothing, unless the divisor is well away from 0.
static inline Ball ball_inverse(Ball a) {
    return fabsl(a.middle) > 256 * a.radius
               ? ball_rounded(1 / a.middle, a.radius / (a.middle * a.middle))
               : (Ball){NAN, NAN};
}

static inline bool balls_meet(Ball a, Ball b) {
    return ball_may_be_zero(ball_sum(a, ball_negated(b)));
}
