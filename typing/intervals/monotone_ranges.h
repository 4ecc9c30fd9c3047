// An operand, cut where operators turn round. On one range of each operand nearly every operator
// is monotone, so its extremes, its NaNs and its undefined cases are all at the corners.
#pragma once

#include "typing/intervals/interval.h"

#include <stddef.h>

// All of one sign, so a bound may be -0; or NaN at both ends.
typedef struct {
    double low, high;
} MonotoneRange;

typedef struct {
    MonotoneRange items[5];
    size_t count;
} MonotoneRanges;

// Cuts at 0, and with `at_units` at -1 and 1 too.
MonotoneRanges monotone_ranges_of_floats(Interval x, bool at_units);
// The negative ints, and the others.
MonotoneRanges monotone_ranges_of_ints(Interval x);

static inline bool range_is_point(MonotoneRange range) {
    return !(range.low < range.high);
}

static inline double range_end(MonotoneRange range, unsigned which) {
    return which ? range.high : range.low;
}

static inline double range_largest(MonotoneRange range) {
    return greatest(fabs(range.low), fabs(range.high));
}

static inline double range_smallest(MonotoneRange range) {
    return least(fabs(range.low), fabs(range.high));
}
