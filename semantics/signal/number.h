// Numbers, and the helpers that the table of operators is written in. Every number travels as a
// double, which holds an int32_t or a float exactly.
#pragma once

#include "semantics/base/settings.h"

#include <math.h>
#include <stdint.h>

typedef enum { KIND_INT, KIND_FLOAT } Kind;

typedef struct {
    Kind kind;
    double value;
} Number;

static inline Kind kind_join(Kind a, Kind b) {
    return a == KIND_INT ? b : KIND_FLOAT;
}

static inline const char *kind_name(Kind kind) {
    return kind == KIND_INT ? "int" : "float";
}

// In single precision, an operation is done in double and then rounded.
static inline double round_to(Precision precision, double value) {
    return precision == PRECISION_SINGLE ? (double)(float)value : value;
}

static inline int32_t wrap_add(int32_t i, int32_t j) {
    return (int32_t)((uint32_t)i + (uint32_t)j);
}

static inline int32_t wrap_sub(int32_t i, int32_t j) {
    return (int32_t)((uint32_t)i - (uint32_t)j);
}

static inline int32_t wrap_mul(int32_t i, int32_t j) {
    return (int32_t)((uint32_t)i * (uint32_t)j);
}

static inline int32_t wrap_abs(int32_t i) {
    return i < 0 ? wrap_sub(0, i) : i;
}

static inline int32_t wrap_power(int32_t base, int32_t exponent) {
    int32_t power = 1;
    for (; exponent > 0; exponent >>= 1, base = wrap_mul(base, base)) {
        power = exponent & 1 ? wrap_mul(power, base) : power;
    }
    return power;
}

static inline int32_t int_modulo(int32_t i, int32_t j) {
    return j == 0 || j == -1 ? 0 : i % j;
}

static inline int32_t shift_left(int32_t i, int32_t j) {
    return (int32_t)((uint32_t)i << (j & 31));
}

static inline bool fits_int(double a) {
    return a > INT32_MIN - 1.0 && a < INT32_MAX + 1.0;
}

static inline int32_t saturate(double a) {
    return fits_int(a) ? (int32_t)a : a > 0 ? INT32_MAX : a < 0 ? INT32_MIN : 0;
}

// Unlike fmin and fmax, these two say which zero wins: the first.
static inline double least(double a, double b) {
    return b < a || isnan(a) ? b : a;
}

static inline double greatest(double a, double b) {
    return b > a || isnan(a) ? b : a;
}

// The sign of a NaN depends on the processor, so it is not observable.
static inline double with_sign(double a, double b) {
    return copysign(a, isnan(b) ? 1 : b);
}

static inline bool power_undefined(double a, double b) {
    return (a == 0 && b < 0) || (a < 0 && floor(b) < b);
}

// lgamma writes a global.
static inline double log_gamma(double a) {
    int sign = 0;
    return lgamma_r(a, &sign);
}

// The same bits, all NaNs being one.
static inline bool same_number(double a, double b) {
    return isnan(a) ? isnan(b) : a == b && !signbit(a) == !signbit(b);
}
