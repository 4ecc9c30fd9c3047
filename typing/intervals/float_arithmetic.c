#include "typing/intervals/float_arithmetic.h"

#include "typing/intervals/rounding.h"

#include <float.h>

// How far the C library may be from the true value of a function that it does not round
// faithfully, in units of the last place. glibc lists errors of up to 9, and only as the worst
// that it has seen, so this is an assumption with room to spare.
enum { LIBRARY_ERROR = 64 };
// Beyond this, a double does not tell which quarter of a turn an angle is in.
#define LARGEST_ANGLE 1e9
#define ANGLE_DOUBT 1e-6

typedef enum {
    ROUNDED_CORRECTLY,  // so it is monotone as executed
    ROUNDED_FAITHFULLY, // to one of the two doubles round the true value
    ROUNDED_ROUGHLY,    // within LIBRARY_ERROR, and with the right sign
} Accuracy;

static Accuracy accuracy_of(Op op) {
    switch (op) {
    case OP_POW:
    case OP_EXP:
    case OP_EXP2:
    case OP_LOG:
    case OP_SIN:
    case OP_COS:
    case OP_TAN:
    case OP_ASIN:
    case OP_ACOS:
    case OP_ATAN:
    case OP_ATAN2: return ROUNDED_FAITHFULLY;
    case OP_LOG10: return ROUNDED_ROUGHLY;
    case OP_LOGB:
    case OP_LDEXP:
    case OP_TRUNC:
    case OP_FDIM:
    case OP_COPYSIGN:
    case OP_NEXTAFTER: return ROUNDED_CORRECTLY;
    default: return op_is_foreign(op) ? ROUNDED_ROUGHLY : ROUNDED_CORRECTLY;
    }
}

bool op_turns_at_units(Op op) {
    return op == OP_POW || op == OP_ASIN || op == OP_ACOS || op == OP_ACOSH || op == OP_ATANH ||
           op == OP_LOG1P;
}

// The doubles on either side of the operator's true value.
static Interval enclosure(Op op, double a, double b) {
    MPFR_DECL_INIT(x, DBL_MANT_DIG);
    MPFR_DECL_INIT(y, DBL_MANT_DIG);
    MPFR_DECL_INIT(result, DBL_MANT_DIG);
    mpfr_set_d(x, a, MPFR_RNDN);
    mpfr_set_d(y, b, MPFR_RNDN);
    double ends[2];
    for (unsigned up = 0; up < 2; up++) {
        mpfr_rnd_t direction = up ? MPFR_RNDU : MPFR_RNDD;
        operator_apply_mpfr(op, result, x, y, direction);
        ends[up] = mpfr_get_d(result, direction);
    }
    return isnan(ends[0]) ? interval_point(NAN) : interval_between(ends[0], ends[1]);
}

static double stepped(double value, double toward) {
    for (int step = 0; step < LIBRARY_ERROR; step++) {
        value = nextafter(value, toward);
    }
    return value;
}

static Interval with_library_error(Interval x) {
    if (!interval_has_numbers(x)) {
        return x;
    }
    return interval_between(stepped(x.low, x.low >= 0 ? 0 : -INFINITY),
                            stepped(x.high, x.high <= 0 ? 0 : INFINITY));
}

static Interval as_executed(const Settings *settings, Op op, double a, double b) {
    return interval_point(round_to(settings->precision, operator_apply(op, KIND_FLOAT, a, b)));
}

// Bounds the results on both sides of a corner, where the true function is monotone.
static Interval at_corner(const Settings *settings, Op op, double a, double b) {
    Accuracy accuracy = settings->bits ? ROUNDED_FAITHFULLY : accuracy_of(op);
    if (accuracy == ROUNDED_CORRECTLY) {
        return as_executed(settings, op, a, b);
    }
    Interval x = enclosure(op, a, b);
    return interval_rounded(settings, accuracy == ROUNDED_ROUGHLY ? with_library_error(x) : x);
}

static Interval rule_monotone(const Settings *settings, Op op, MonotoneRange a, MonotoneRange b) {
    Interval corners = interval_empty();
    for (unsigned i = range_is_point(a); i < 2; i++) {
        for (unsigned j = range_is_point(b); j < 2; j++) {
            corners =
                interval_join(corners, at_corner(settings, op, range_end(a, i), range_end(b, j)));
        }
    }
    return interval_with_nan(interval_between(corners.low, corners.high), corners.may_be_nan);
}

static Interval rule_saturating(const Settings *settings, Op op, MonotoneRange a, double low,
                                double high) {
    return interval_clipped(rule_monotone(settings, op, a, (MonotoneRange){0, 0}), low, high);
}

// Whether the range may hold phase + k * period for a whole k.
static bool reaches_phase(MonotoneRange a, double phase, double period) {
    return range_largest(a) > LARGEST_ANGLE || floor((a.high - phase) / period + ANGLE_DOUBT) >=
                                                   ceil((a.low - phase) / period - ANGLE_DOUBT);
}

static Interval rule_sinusoid(const Settings *settings, Op op, MonotoneRange a) {
    double crest = op == OP_SIN ? M_PI_2 : 0;
    bool has_crest = reaches_phase(a, crest, 2 * M_PI);
    bool has_trough = reaches_phase(a, crest + M_PI, 2 * M_PI);
    Interval ends = has_crest && has_trough ? interval_empty()
                                            : rule_monotone(settings, op, a, (MonotoneRange){0, 0});
    return interval_with_nan(
        interval_between(has_trough ? -1 : ends.low, has_crest ? 1 : ends.high),
        isinf(range_largest(a)));
}

// No double is near enough to a pole for its tangent to pass 2^62.
static Interval rule_tangent(const Settings *settings, MonotoneRange a) {
    if (range_largest(a) <= M_PI_2 || !reaches_phase(a, M_PI_2, M_PI)) {
        return rule_monotone(settings, OP_TAN, a, (MonotoneRange){0, 0});
    }
    double bound = settings->bits ? INFINITY : 0x1p62;
    return interval_with_nan(interval_between(-bound, bound), isinf(range_largest(a)));
}

// A negative base gives either sign for whole exponents, and NaN for the others.
static Interval rule_power(const Settings *settings, MonotoneRange a, MonotoneRange b,
                           bool b_is_whole) {
    if (!signbit(a.low) || isnan(a.low)) {
        return rule_monotone(settings, OP_POW, a, b);
    }
    Interval result;
    if (range_is_point(b)) {
        result = rule_monotone(settings, OP_POW, a, b);
        b_is_whole = b.low == floor(b.low);
    } else {
        result = rule_monotone(settings, OP_POW, (MonotoneRange){-a.high, -a.low}, b);
        // Of the base -0, only an infinite result has a sign that an interval tells apart.
        result = interval_join(result, a.low < 0   ? interval_negated(result)
                                       : b.low < 0 ? interval_point(-INFINITY)
                                                   : interval_empty());
    }
    return interval_with_nan(result, result.may_be_nan || (a.low < 0 && !b_is_whole));
}

static bool remainder_may_be_nan(MonotoneRange a, MonotoneRange b) {
    return isinf(range_largest(a)) || range_smallest(b) == 0;
}

// Exact, with the dividend's sign, and less than the divisor in magnitude.
static Interval rule_fmod(const Settings *settings, MonotoneRange a, MonotoneRange b) {
    double bound = least(range_largest(a), float_before(settings, range_largest(b)));
    Interval result = range_largest(a) < range_smallest(b) ? interval_between(a.low, a.high)
                      : signbit(a.low)                     ? interval_between(-bound, 0)
                                                           : interval_between(0, bound);
    return interval_with_nan(interval_rounded(settings, result), remainder_may_be_nan(a, b));
}

static Interval rule_remainder(const Settings *settings, MonotoneRange a, MonotoneRange b) {
    double bound = least(range_largest(a), range_largest(b) / 2 + DBL_TRUE_MIN);
    return interval_with_nan(interval_rounded(settings, interval_between(-bound, bound)),
                             remainder_may_be_nan(a, b));
}

// One step either way, whatever the direction.
static Interval rule_next_after(const Settings *settings, MonotoneRange a) {
    return interval_rounded(
        settings, interval_between(nextafter(a.low, -INFINITY), nextafter(a.high, INFINITY)));
}

// Both gamma functions fall to their one minimum on the positive numbers, then rise.
static Interval rule_gamma(const Settings *settings, Op op, MonotoneRange a) {
    if (a.low <= 0) {
        return interval_any(KIND_FLOAT);
    }
    double top = greatest(rule_monotone(settings, op, a, (MonotoneRange){0, 0}).high, 1);
    return interval_rounded(settings, interval_between(op == OP_TGAMMA ? 0.875 : -0.125, top));
}

static Interval rule_bessel_second_kind(MonotoneRange a) {
    return interval_with_nan(interval_between(-INFINITY, INFINITY), a.low < 0);
}

static bool is_bessel(Op op) {
    return op == OP_J0 || op == OP_J1 || op == OP_JN || op == OP_Y0 || op == OP_Y1 || op == OP_YN;
}

// The rules that do not look at corners, where a NaN operand always gives NaN.
static bool spreads_nan(Op op) {
    return op == OP_SIN || op == OP_COS || op == OP_TAN || op == OP_MOD || op == OP_FMOD ||
           op == OP_REMAINDER || op == OP_NEXTAFTER || op == OP_TGAMMA || op == OP_LGAMMA ||
           is_bessel(op);
}

Interval float_result(const Settings *settings, Op op, MonotoneRange a, MonotoneRange b,
                      bool b_is_whole) {
    if (spreads_nan(op) && (isnan(a.low) || isnan(b.low))) {
        return interval_point(NAN);
    }
    // A Bessel function of a huge order takes seconds.
    if (range_is_point(a) && range_is_point(b) && !settings->bits && op != OP_JN && op != OP_YN) {
        return as_executed(settings, op, a.low, b.low);
    }
    switch (op) {
    case OP_SIN:
    case OP_COS: return rule_sinusoid(settings, op, a);
    case OP_TAN: return rule_tangent(settings, a);
    case OP_POW: return rule_power(settings, a, b, b_is_whole);
    case OP_MOD:
    case OP_FMOD: return rule_fmod(settings, a, b);
    case OP_REMAINDER: return rule_remainder(settings, a, b);
    case OP_NEXTAFTER: return rule_next_after(settings, a);
    case OP_TANH:
    case OP_ERF: return rule_saturating(settings, op, a, -1, 1);
    case OP_ERFC: return rule_saturating(settings, op, a, 0, 2);
    case OP_COSH: return rule_saturating(settings, op, a, 1, INFINITY);
    case OP_EXPM1: return rule_saturating(settings, op, a, -1, INFINITY);
    case OP_TGAMMA:
    case OP_LGAMMA: return rule_gamma(settings, op, a);
    case OP_J0:
    case OP_J1:
    case OP_JN: return interval_between(-1, 1);
    case OP_Y0:
    case OP_Y1: return rule_bessel_second_kind(a);
    case OP_YN: return rule_bessel_second_kind(b);
    default: return rule_monotone(settings, op, a, b);
    }
}
