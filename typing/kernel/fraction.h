// Exact quotients of polynomials in a few variables, on FLINT. The library is loaded when it is
// first needed, so that it does not slow the start of a command that proves nothing.
#pragma once

#include "semantics/base/arena.h"
#include "typing/kernel/real.h"

#include <gmp.h>

enum { FRACTION_VARIABLES = 16 };

typedef struct Flint Flint;
typedef struct Fraction Fraction;

// The arena owns it. NULL if the library is not installed.
const Flint *flint_open(Arena *arena);

// Fractions last as long as `arena`.
typedef struct {
    const Flint *flint;
    Arena *arena;
    int64_t *work; // grows with what is computed, in products of terms
} Algebra;

// NULL stands for a result that is too large or undefined, and every function passes it on.
const Fraction *fraction_of(const Algebra *algebra, double value);
const Fraction *fraction_variable(const Algebra *algebra, size_t variable);
const Fraction *fraction_sum(const Algebra *algebra, const Fraction *a, const Fraction *b);
const Fraction *fraction_difference(const Algebra *algebra, const Fraction *a, const Fraction *b);
const Fraction *fraction_product(const Algebra *algebra, const Fraction *a, const Fraction *b);
const Fraction *fraction_quotient(const Algebra *algebra, const Fraction *a, const Fraction *b);
const Fraction *fraction_power(const Algebra *algebra, const Fraction *base, unsigned exponent);

bool fraction_is_zero(const Fraction *a);
// As a polynomial in one variable; -1 if its denominator has that variable, or it is NULL.
int fraction_degree(const Algebra *algebra, const Fraction *a, size_t variable);
const Fraction *fraction_coefficient(const Algebra *algebra, const Fraction *a, size_t variable,
                                     unsigned power);
// With `square` in place of the square of a variable.
const Fraction *fraction_with_square(const Algebra *algebra, const Fraction *a, size_t variable,
                                     const Fraction *square);

// Its numerator or its denominator, and their terms.
const Fraction *fraction_part(const Algebra *algebra, const Fraction *a, bool of_denominator);
size_t fraction_term_count(const Fraction *a, bool of_denominator);
void fraction_term(const Algebra *algebra, const Fraction *a, bool of_denominator, size_t index,
                   mpz_ptr coefficient, unsigned long powers[FRACTION_VARIABLES]);
