// Sums of products of powers, which may be negative, of numbered variables. A coefficient is a
// ball, and one that may be 0 is dropped; or it is an int modulo 2^32, and exact.
#pragma once

#include "semantics/base/arena.h"
#include "typing/equality/ball.h"

#include <stdint.h>

typedef struct {
    uint32_t variable;
    int32_t power;
} Factor;

typedef struct {
    Ball coefficient;
    uint32_t count;
    const Factor *factors; // by falling variable
} Monomial;

typedef struct {
    size_t count;
    const Monomial *monomials;
} Polynomial;

// Once the budget is spent, results are meaningless: ask ring_is_zero, never the count.
typedef struct {
    Arena *arena;
    bool is_modular;
    int64_t budget; // in factors that are handled
} Ring;

static inline bool ring_is_zero(const Ring *ring, Polynomial p) {
    return ring->budget > 0 && p.count == 0;
}

// A power of 0 gives the constant.
Polynomial polynomial_of(Ring *ring, Ball coefficient, uint32_t variable, int32_t power);
Polynomial polynomial_sum(Ring *ring, Polynomial p, Polynomial q);
Polynomial polynomial_difference(Ring *ring, Polynomial p, Polynomial q);
Polynomial polynomial_product(Ring *ring, Polynomial p, Polynomial q);
// What multiplies this power of the variable.
Polynomial polynomial_coefficient(Ring *ring, Polynomial p, uint32_t variable, int32_t power);
// The least and the greatest power of the variable, which is 0 where it is absent.
void polynomial_powers(Polynomial p, uint32_t variable, int32_t *least, int32_t *greatest);
// p over its least power of the variable, with `value` in place of that variable.
Polynomial polynomial_substituted(Ring *ring, Polynomial p, uint32_t variable, Polynomial value);
