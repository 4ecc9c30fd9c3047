#include "typing/intervals/int_arithmetic.h"

#define WORD 0x1p32

// The ints that whole numbers in [low, high] wrap to. Past 2^53 the bounds are not exact.
static Interval wrapped(double low, double high) {
    double turns = floor((low - INT32_MIN) / WORD);
    if (!(fabs(low) < 0x1p52) || high - turns * WORD > INT32_MAX) {
        return interval_any(KIND_INT);
    }
    return interval_whole(low - turns * WORD, high - turns * WORD);
}

static double power(double base, double exponent) {
    return rint(pow(base, exponent));
}

// The result if ints had no bound.
static double unwrapped(Op op, double a, double b) {
    switch (op) {
    case OP_SHL: return ldexp(a, (int)b);
    case OP_SHR: return floor(ldexp(a, -(int)b));
    case OP_INT_POW: return power(a, b);
    default: return operator_apply(op, KIND_FLOAT, a, b);
    }
}

static Interval rule_monotone(Op op, MonotoneRange a, MonotoneRange b) {
    double low = INFINITY;
    double high = -INFINITY;
    for (unsigned corner = 0; corner < 4; corner++) {
        double value = unwrapped(op, range_end(a, corner & 1), range_end(b, corner & 2));
        low = least(low, value);
        high = greatest(high, value);
    }
    return wrapped(low, high);
}

bool int_may_wrap(Op op, MonotoneRange a, MonotoneRange b) {
    bool may = false;
    for (unsigned corner = 0; corner < 4; corner++) {
        may |= !fits_int(unwrapped(op, range_end(a, corner & 1), range_end(b, corner & 2)));
    }
    return may;
}

// The one int whose magnitude wraps must not spoil the others.
static Interval rule_abs(MonotoneRange a) {
    MonotoneRange others = {greatest(a.low, INT32_MIN + 1), a.high};
    Interval result = rule_monotone(OP_ABS, others, others);
    return a.low == INT32_MIN ? interval_join(result, interval_point(INT32_MIN)) : result;
}

static Interval rule_shift(Op op, MonotoneRange a, MonotoneRange count) {
    bool in_range = count.low >= 0 && count.high <= 31;
    return rule_monotone(op, a, in_range ? count : (MonotoneRange){0, 31});
}

// The exponent is a constant of at least 1.
static Interval rule_power(MonotoneRange a, MonotoneRange b) {
    bool is_exact = range_is_point(b) && b.low >= 1 && power(range_largest(a), b.low) < 0x1p40;
    return is_exact ? rule_monotone(OP_INT_POW, a, b) : interval_any(KIND_INT);
}

// The result has the dividend's sign, and a divisor of 0 gives 0.
static Interval rule_modulo(MonotoneRange a, MonotoneRange b) {
    double divisor = range_largest(b);
    if (range_largest(a) < range_smallest(b)) {
        return interval_whole(a.low, a.high);
    }
    if (range_is_point(b) && divisor > 0 && trunc(a.low / divisor) == trunc(a.high / divisor)) {
        return interval_whole(fmod(a.low, divisor), fmod(a.high, divisor));
    }
    double bound = least(range_largest(a), greatest(divisor - 1, 0));
    return a.low < 0 ? interval_whole(-bound, 0) : interval_whole(0, bound);
}

// ~x, which swaps the negative ints with the others.
static MonotoneRange complement(MonotoneRange a) {
    return (MonotoneRange){-1 - a.high, -1 - a.low};
}

static Interval complemented(Interval x) {
    return interval_whole(-1 - x.high, -1 - x.low);
}

// The least 2^n - 1 that is not below `value`.
static double all_ones(double value) {
    return value < 1 ? 0 : ldexp(1, ilogb(value) + 1) - 1;
}

static Interval or_of_naturals(MonotoneRange a, MonotoneRange b) {
    return interval_whole(greatest(a.low, b.low),
                          least(a.high + b.high, all_ones(greatest(a.high, b.high))));
}

static Interval rule_and(MonotoneRange a, MonotoneRange b) {
    if (a.low < 0 && b.low < 0) {
        return complemented(or_of_naturals(complement(a), complement(b)));
    }
    return interval_whole(0, a.low < 0 ? b.high : b.low < 0 ? a.high : least(a.high, b.high));
}

static Interval rule_or(MonotoneRange a, MonotoneRange b) {
    return complemented(rule_and(complement(a), complement(b)));
}

static Interval rule_xor(MonotoneRange a, MonotoneRange b) {
    Interval either = or_of_naturals(a.low < 0 ? complement(a) : a, b.low < 0 ? complement(b) : b);
    Interval result = interval_whole(0, either.high);
    return (a.low < 0) == (b.low < 0) ? result : complemented(result);
}

Interval int_result(Op op, MonotoneRange a, MonotoneRange b) {
    if (range_is_point(a) && range_is_point(b)) {
        return interval_point(operator_apply(op, KIND_INT, a.low, b.low));
    }
    switch (op) {
    case OP_ABS: return rule_abs(a);
    case OP_SHL:
    case OP_SHR: return rule_shift(op, a, b);
    case OP_INT_POW: return rule_power(a, b);
    case OP_MOD: return rule_modulo(a, b);
    case OP_AND: return rule_and(a, b);
    case OP_OR: return rule_or(a, b);
    case OP_XOR: return rule_xor(a, b);
    default: return rule_monotone(op, a, b);
    }
}
