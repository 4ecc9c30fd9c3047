// Other ways to round, as formulas. A compiler may regroup sums and products, multiply by a
// reciprocal and call another math library. These move each result that could then change by a few
// units in the last place, and leave alone those that could not. `steady` and `epsilon` are those
// of a Jitter (interp/engine.h).
#pragma once

#include "interp/stream/running/cell_bits.h"

#include <float.h>
#include <math.h>

// Only a loop with no call in it is vectorized.
#define JITTER_FORMULA static inline __attribute__((always_inline))

// A real error is at most half a unit. This many, half of them the same at every tick, carry a run
// past any threshold that a real one could cross.
#define JITTER_UNITS 4.0
#define FRACTION_BITS (DBL_MANT_DIG - 1)
#define EXPONENT_FIELD UINT64_C(0x7FF)

JITTER_FORMULA bool is_single_epsilon(double epsilon) {
    return fabs(epsilon) > DBL_EPSILON;
}

JITTER_FORMULA double last_place(double value, double epsilon) {
    double unit = cell_of(bits_of(value) & EXPONENT_FIELD << FRACTION_BITS) * fabs(epsilon);
    double smallest = is_single_epsilon(epsilon) ? FLT_TRUE_MIN : DBL_TRUE_MIN;
    return unit > smallest ? unit : smallest;
}

// What the lowest 1 of a number is worth; infinite for 0, which has none.
JITTER_FORMULA double lowest_digit(double value) {
    uint64_t bits = bits_of(fabs(value));
    double digit = fabs(value) - cell_of(bits & (bits - 1));
    return chosen(value == 0, INFINITY,
                  chosen((bits & ((UINT64_C(1) << FRACTION_BITS) - 1)) != 0, digit, fabs(value)));
}

// As with real rounding, the same result always moves in the same way.
JITTER_FORMULA double moved(double result, double unit, double steady, double epsilon) {
    uint64_t hash = bits_of(result) ^ bits_of(steady);
    hash = ((hash ^ hash >> 29 ^ hash >> 43) & UINT32_MAX) * UINT64_C(0x9E3779B1) & UINT32_MAX;
    double varying = cell_of(hash << (FRACTION_BITS - 32) | bits_of(1)) - 1.5;
    double shifted = result + unit * copysign(JITTER_UNITS, epsilon) * (steady + varying);
    return chosen((unit > 0) & (fabs(shifted) <= DBL_MAX), shifted, result);
}

JITTER_FORMULA double moved_product(double a, double b, double steady, double epsilon) {
    double product = a * b;
    double unit = last_place(product, epsilon);
    bool is_exact = (lowest_digit(a) * lowest_digit(b) >= unit) | (product == 0);
    return moved(product, chosen(is_exact, 0, unit), steady, epsilon);
}

// An exact quotient need not stay so, unless it is folded: x / 49 becomes x * (1 / 49), and
// a / x + a becomes a * (1 / x + 1).
JITTER_FORMULA double moved_quotient(double a, double b, double is_folded, double steady,
                                     double epsilon) {
    double quotient = a / b;
    double unit = last_place(quotient, epsilon);
    bool is_exact = (quotient * b == a) & (lowest_digit(quotient) >= unit) &
                    (lowest_digit(quotient) * lowest_digit(b) >= last_place(a, epsilon));
    bool stays = (is_exact & ((is_folded != 0) | (lowest_digit(b) == fabs(b)))) | (quotient == 0);
    return moved(quotient, chosen(stays, 0, unit), steady, epsilon);
}

// Uses half of its digits at most, as 3 and 0.25 do.
JITTER_FORMULA bool is_short(double value, double epsilon) {
    double half_of_the_digits = is_single_epsilon(epsilon) ? 0x1p12 : 0x1p26;
    return lowest_digit(value) >= last_place(value, epsilon) * half_of_the_digits;
}

JITTER_FORMULA double moved_call(double result, double a, double b, double steady, double epsilon) {
    bool stays = (is_short(result, epsilon) & is_short(a, epsilon) & is_short(b, epsilon)) |
                 (result == 0) | (fabs(a) > DBL_MAX) | (fabs(b) > DBL_MAX);
    return moved(result, chosen(stays, 0, last_place(result, epsilon)), steady, epsilon);
}

// A chain of sums travels in one cell: the total size of its terms, with the exponent of their
// lowest digit in place of its own last bits.
JITTER_FORMULA double chain_size(double cell, double is_chain) {
    return chosen(is_chain != 0, cell_of(bits_of(cell) & ~EXPONENT_FIELD), fabs(cell));
}

JITTER_FORMULA double chain_finest(double cell, double is_chain) {
    return chosen(is_chain != 0, cell_of((bits_of(cell) & EXPONENT_FIELD) << FRACTION_BITS),
                  lowest_digit(cell));
}

JITTER_FORMULA double joined_chain(double a, double b, double a_is_chain, double b_is_chain) {
    double size = chain_size(a, a_is_chain) + chain_size(b, b_is_chain);
    double left = chain_finest(a, a_is_chain);
    double right = chain_finest(b, b_is_chain);
    return cell_of((bits_of(size < DBL_MAX ? size : DBL_MAX) & ~EXPONENT_FIELD) |
                   (bits_of(left < right ? left : right) >> FRACTION_BITS & EXPONENT_FIELD));
}

// A sum is exact in every order only if no term has a digit below the last place of the largest
// partial sum, which is the total of the terms of one sign.
JITTER_FORMULA double moved_sum(double sum, double chain, double steady, double epsilon) {
    double unit = last_place(0.5 * chain_size(chain, 1) + 0.5 * fabs(sum), epsilon);
    return moved(sum, chosen(chain_finest(chain, 1) >= unit, 0, unit), steady, epsilon);
}

// Regrouping also changes the sign of a zero, as from 0 - x to -1 * x, and where overflow begins,
// and whether it ends in an infinity or in the difference of two.
JITTER_FORMULA double at_the_edges(double result, double a, double b, double steady,
                                   double epsilon) {
    double nearly_too_large = (is_single_epsilon(epsilon) ? FLT_MAX : DBL_MAX) * 0x1p-16;
    bool is_finite = (fabs(a) <= DBL_MAX) & (fabs(b) <= DBL_MAX);
    double overflown = chosen((bits_of(steady) & 0x100) != 0, NAN, copysign(INFINITY, result));
    bool flips = is_finite & (result == 0) & ((bits_of(steady) & 0x200) != 0);
    return chosen(is_finite & (b != 0) & (fabs(result) > nearly_too_large), overflown,
                  chosen(flips, -result, result));
}
