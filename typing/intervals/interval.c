#include "typing/intervals/interval.h"

#include <float.h>

Interval interval_empty(void) {
    return (Interval){.low = INFINITY, .high = -INFINITY, .whole = true, .gap = INFINITY};
}

Interval interval_point(double value) {
    return isnan(value) ? interval_with_nan(interval_empty(), true)
                        : interval_between(value, value);
}

Interval interval_between(double low, double high) {
    return interval_normal((Interval){.low = low, .high = high});
}

Interval interval_whole(double low, double high) {
    return interval_normal((Interval){.low = low, .high = high, .whole = true});
}

Interval interval_any(Kind kind) {
    return kind == KIND_INT ? interval_whole(INT32_MIN, INT32_MAX)
                            : interval_with_nan(interval_between(-INFINITY, INFINITY), true);
}

Interval interval_normal(Interval x) {
    if (x.whole) {
        x.low = ceil(x.low);
        x.high = floor(x.high);
        x.gap = ceil(x.gap);
    }
    x.low = x.low > -x.gap ? greatest(x.low, x.gap) : x.low;
    x.high = x.high < x.gap ? least(x.high, -x.gap) : x.high;
    if (!interval_has_numbers(x)) {
        return interval_with_nan(interval_empty(), x.may_be_nan);
    }
    x.gap = greatest(x.gap, greatest(x.low, -x.high));
    x.whole |= x.low == x.high && x.low == floor(x.low);
    // Adding 0 turns -0 into 0.
    x.low += 0.0;
    x.high += 0.0;
    return x;
}

bool interval_contains(Interval x, double value) {
    if (isnan(value)) {
        return x.may_be_nan;
    }
    return x.low <= value && value <= x.high && fabs(value) >= x.gap &&
           (!x.whole || value == floor(value));
}

bool interval_includes(Interval outer, Interval inner) {
    return outer.low <= inner.low && inner.high <= outer.high && outer.gap <= inner.gap &&
           (inner.whole || !outer.whole) && (outer.may_be_nan || !inner.may_be_nan);
}

bool interval_within(Interval x, double low, double high) {
    return low <= x.low && x.high <= high && !x.may_be_nan;
}

double interval_middle(Interval x) {
    if (x.low < 0 && x.high > 0) {
        return 0;
    }
    double small = x.gap > 0 ? x.gap : 1;
    double large = least(interval_magnitude(x), DBL_MAX);
    double size = large / 100 > small ? pow(10, rint(log10(small) / 2 + log10(large) / 2))
                                      : x.gap / 2 + large / 2;
    double middle = x.high > 0 ? size : -size;
    return x.whole ? floor(middle) : middle;
}

Interval interval_join(Interval x, Interval y) {
    return (Interval){.low = least(x.low, y.low),
                      .high = greatest(x.high, y.high),
                      .may_be_nan = x.may_be_nan || y.may_be_nan,
                      .whole = x.whole && y.whole,
                      .gap = least(x.gap, y.gap)};
}

Interval interval_meet(Interval x, Interval y) {
    return interval_normal((Interval){.low = greatest(x.low, y.low),
                                      .high = least(x.high, y.high),
                                      .may_be_nan = x.may_be_nan && y.may_be_nan,
                                      .whole = x.whole || y.whole,
                                      .gap = greatest(x.gap, y.gap)});
}

Interval interval_negated(Interval x) {
    double low = x.low;
    x.low = 0 - x.high;
    x.high = 0 - low;
    return x;
}

Interval interval_clipped(Interval x, double low, double high) {
    return interval_meet(x, (Interval){.low = low, .high = high, .may_be_nan = true});
}

Interval interval_with_nan(Interval x, bool may_be_nan) {
    x.may_be_nan = may_be_nan;
    return x;
}
