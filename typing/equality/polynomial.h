// Sums of products of powers, which may be negative, of numbered variables. A coefficient is an
// exact rational, or an int modulo 2^32.
#pragma once

#include "semantics/signal/rational.h"

typedef struct {
    uint32_t variable;
    int32_t power;
} Factor;

typedef struct {
    mpq_srcptr coefficient;
    uint32_t count;
    const Factor *factors; // by falling variable
} Monomial;

// Its monomials are distinct, sorted and not 0. The constant one, if any, is the last.
typedef struct {
    size_t count;
    const Monomial *monomials;
} Polynomial;

// Once the budget is spent, results are meaningless: ask ring_is_zero, never the count.
typedef struct {
    Arena *arena;
    bool is_modular;
    int64_t budget; // in factors and machine words that are handled
} Ring;

static inline bool ring_is_zero(const Ring *ring, Polynomial p) {
    return ring->budget > 0 && p.count == 0;
}

// A power of 0 gives the constant.
Polynomial polynomial_of(Ring *ring, mpq_srcptr coefficient, uint32_t variable, int32_t power);
Polynomial polynomial_whole(Ring *ring, long value);
// The sum of any monomials, which it reorders in place.
Polynomial polynomial_collected(Ring *ring, Monomial *monomials, size_t count);
Polynomial polynomial_sum(Ring *ring, Polynomial p, Polynomial q);
Polynomial polynomial_difference(Ring *ring, Polynomial p, Polynomial q);
Polynomial polynomial_product(Ring *ring, Polynomial p, Polynomial q);
// What multiplies this power of the variable.
Polynomial polynomial_coefficient(Ring *ring, Polynomial p, uint32_t variable, int32_t power);
// The least and the greatest power of the variable, which is 0 where it is absent.
void polynomial_powers(Polynomial p, uint32_t variable, int32_t *least, int32_t *greatest);
// p over this power of the variable, at most its least, with `value` in place of the variable.
// Nothing is divided out if that is 0.
Polynomial polynomial_substituted(Ring *ring, Polynomial p, uint32_t variable, int32_t over,
                                  Polynomial value);
