#include "typing/intervals/rounding.h"

#include <float.h>
#include <mpfr.h>

static bool is_single(const Settings *settings) {
    return settings->precision == PRECISION_SINGLE;
}

bool has_few_bits(const Settings *settings) {
    return settings->bits && settings->bits < DBL_MANT_DIG;
}

double largest_float(const Settings *settings) {
    return is_single(settings) ? FLT_MAX : DBL_MAX;
}

double unit_roundoff(const Settings *settings) {
    int native = is_single(settings) ? FLT_MANT_DIG : DBL_MANT_DIG;
    return ldexp(1, settings->bits && settings->bits < native ? -settings->bits : -native);
}

double smallest_normal(const Settings *settings) {
    return is_single(settings) ? FLT_MIN : DBL_MIN;
}

double float_after(const Settings *settings, double value) {
    if (settings->bits) {
        return value;
    }
    if (!is_single(settings)) {
        return nextafter(value, INFINITY);
    }
    float nearest = (float)value;
    return nearest > value ? nearest : nextafterf(nearest, INFINITY);
}

double float_before(const Settings *settings, double value) {
    return -float_after(settings, -value);
}

// With few bits, MPFR may or may not round a stored number: the bound must hold for both.
static double stored(const Settings *settings, double value, mpfr_rnd_t outward) {
    value = round_to(settings->precision, value);
    if (!has_few_bits(settings)) {
        return value;
    }
    mpfr_t rounded;
    mpfr_init2(rounded, settings->bits);
    mpfr_set_d(rounded, value, outward);
    value = mpfr_get_d(rounded, outward);
    mpfr_clear(rounded);
    return value;
}

Interval interval_rounded(const Settings *settings, Interval x) {
    if (interval_has_numbers(x)) {
        x.low = stored(settings, x.low, MPFR_RNDD);
        x.high = stored(settings, x.high, MPFR_RNDU);
        x.gap = stored(settings, x.gap, MPFR_RNDD);
    }
    return interval_normal(x);
}

Interval interval_above(const Settings *settings, Interval x, double value) {
    // The floats of single precision say nothing of an int.
    double next = x.whole ? floor(value) + 1 : float_after(settings, value);
    return interval_clipped(x, fabs(value) < 0x1p53 || !x.whole ? next : value, INFINITY);
}

Interval interval_below(const Settings *settings, Interval x, double value) {
    return interval_negated(interval_above(settings, interval_negated(x), -value));
}

Interval interval_without(const Settings *settings, Interval x, double value) {
    if (!interval_contains(x, value)) {
        return x;
    }
    return interval_join(interval_below(settings, x, value), interval_above(settings, x, value));
}
