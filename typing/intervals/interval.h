// Sets of numbers: the [l, h] of a sample type, with the little more that real programs need.
#pragma once

#include "semantics/signal/number.h"

#include <stdbool.h>

// The numbers in [low, high] whose magnitude is at least `gap`, and NaN if `may_be_nan`. A zero
// stands for both signs. When low > high there is no number, though there may be NaN.
typedef struct {
    double low, high;
    bool may_be_nan;
    bool whole; // none has a fractional part
    double gap;
} Interval;

Interval interval_empty(void);
// NaN gives the interval that holds NaN alone.
Interval interval_point(double value);
Interval interval_between(double low, double high);
Interval interval_whole(double low, double high);
// All that a sample of this kind can be.
Interval interval_any(Kind kind);
// Makes the fields agree, so that equal sets have equal fields.
Interval interval_normal(Interval x);

static inline bool interval_has_numbers(Interval x) {
    return x.low <= x.high;
}

static inline bool interval_is_empty(Interval x) {
    return !interval_has_numbers(x) && !x.may_be_nan;
}

static inline bool interval_is_point(Interval x) {
    return x.low == x.high && !x.may_be_nan;
}

static inline double interval_magnitude(Interval x) {
    return interval_has_numbers(x) ? greatest(-x.low, x.high) : 0;
}

// Some numbers, and neither an infinity nor NaN.
static inline bool interval_is_finite(Interval x) {
    return isfinite(x.low) && isfinite(x.high) && !x.may_be_nan;
}

bool interval_contains(Interval x, double value);
bool interval_includes(Interval outer, Interval inner);
// Whether every sample is a number in [low, high].
bool interval_within(Interval x, double low, double high);

// Where to cut x in two: at zero if it spans it, else in the middle of its orders of magnitude, or
// of its values.
double interval_middle(Interval x);

Interval interval_join(Interval x, Interval y);
Interval interval_meet(Interval x, Interval y);
Interval interval_negated(Interval x);
// The part of x in [low, high]; a NaN stays.
Interval interval_clipped(Interval x, double low, double high);
Interval interval_with_nan(Interval x, bool may_be_nan);
