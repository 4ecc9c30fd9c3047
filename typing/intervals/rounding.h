// The floats of the chosen precision. With MPFR's arithmetic there are numbers between any two
// doubles and beyond the largest, so less is known.
#pragma once

#include "typing/intervals/interval.h"

// As `bits`, this stands for the real numbers: the rules round outward, and nothing else rounds.
enum { REAL_BITS = INT32_MAX };

// Whether even `abs` may round a number that is stored, as an input is.
bool has_few_bits(const Settings *settings);
// The largest finite input.
double largest_float(const Settings *settings);
// A rounding errs by at most unit_roundoff * (|result| + smallest_normal).
double unit_roundoff(const Settings *settings);
double smallest_normal(const Settings *settings);

// A lower bound of the floats above `value`, and an upper bound of those below it.
double float_after(const Settings *settings, double value);
double float_before(const Settings *settings, double value);

// What the numbers of x can become when they are stored as floats.
Interval interval_rounded(const Settings *settings, Interval x);
// The numbers of x other than `value`, as far as an interval can say.
Interval interval_without(const Settings *settings, Interval x, double value);
// The numbers of x that are less than `value`, or greater; a NaN stays.
Interval interval_below(const Settings *settings, Interval x, double value);
Interval interval_above(const Settings *settings, Interval x, double value);
