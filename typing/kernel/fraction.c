#include "typing/kernel/fraction.h"

#include <dlfcn.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mpoly.h>

enum { MOST_TERMS = 1500, MOST_BITS = 20000, TERM_OVERHEAD = 40 };

// clang-format off
#define FLINT_FUNCTIONS(X)                                                                         \
    X(flint_cleanup) X(fmpz_clear) X(fmpz_get_mpz)                                                 \
    X(fmpz_set_mpz) X(fmpz_mpoly_add) X(fmpz_mpoly_clear)                                          \
    X(fmpz_mpoly_ctx_clear) X(fmpz_mpoly_ctx_init) X(fmpz_mpoly_degree_si)                         \
    X(fmpz_mpoly_gcd_cofactors) X(fmpz_mpoly_gen) X(fmpz_mpoly_get_coeff_vars_ui)                  \
    X(fmpz_mpoly_get_term_exp_ui) X(fmpz_mpoly_init) X(fmpz_mpoly_max_bits)                        \
    X(fmpz_mpoly_mul) X(fmpz_mpoly_one) X(fmpz_mpoly_set)                                          \
    X(fmpz_mpoly_set_fmpz) X(fmpz_mpoly_sub)
// clang-format on

struct Flint {
#define DECLARE(name) __typeof__(name) *(name);
    FLINT_FUNCTIONS(DECLARE)
#undef DECLARE
    fmpz_mpoly_ctx_t ring;
};

// In lowest terms.
struct Fraction {
    const Flint *flint;
    fmpz_mpoly_t top, bottom;
};

static void close_flint(void *data) {
    Flint *flint = data;
    flint->fmpz_mpoly_ctx_clear(flint->ring);
    flint->flint_cleanup();
}

const Flint *flint_open(Arena *arena) {
    void *library = dlopen(FLINT_LIBRARY, RTLD_LAZY);
    Flint *flint = ARENA_NEW(arena, Flint, 1);
    bool is_whole = library != NULL;
#define BIND(name) is_whole = is_whole && (flint->name = dlsym(library, #name)) != NULL;
    FLINT_FUNCTIONS(BIND)
#undef BIND
    if (!is_whole) {
        return NULL;
    }
    flint->fmpz_mpoly_ctx_init(flint->ring, FRACTION_VARIABLES, ORD_LEX);
    return arena_own(arena, flint, close_flint);
}

static void clear_fraction(void *data) {
    Fraction *fraction = data;
    fraction->flint->fmpz_mpoly_clear(fraction->top, fraction->flint->ring);
    fraction->flint->fmpz_mpoly_clear(fraction->bottom, fraction->flint->ring);
}

// 0 / 1.
static Fraction *fraction_new(const Algebra *algebra) {
    const Flint *flint = algebra->flint;
    Fraction *fraction = ARENA_NEW(algebra->arena, Fraction, 1);
    fraction->flint = flint;
    flint->fmpz_mpoly_init(fraction->top, flint->ring);
    flint->fmpz_mpoly_init(fraction->bottom, flint->ring);
    flint->fmpz_mpoly_one(fraction->bottom, flint->ring);
    return arena_own(algebra->arena, fraction, clear_fraction);
}

static void set_whole(const Flint *flint, fmpz_mpoly_t polynomial, mpz_srcptr value) {
    fmpz_t number = {0};
    flint->fmpz_set_mpz(number, value);
    flint->fmpz_mpoly_set_fmpz(polynomial, number, flint->ring);
    flint->fmpz_clear(number);
}

const Fraction *fraction_of(const Algebra *algebra, double value) {
    if (!isfinite(value)) {
        return NULL;
    }
    Fraction *fraction = fraction_new(algebra);
    mpq_t exact;
    mpq_init(exact);
    mpq_set_d(exact, value);
    set_whole(algebra->flint, fraction->top, mpq_numref(exact));
    set_whole(algebra->flint, fraction->bottom, mpq_denref(exact));
    mpq_clear(exact);
    return fraction;
}

const Fraction *fraction_variable(const Algebra *algebra, size_t variable) {
    Fraction *fraction = fraction_new(algebra);
    algebra->flint->fmpz_mpoly_gen(fraction->top, (slong)variable, algebra->flint->ring);
    return fraction;
}

static bool is_small(const Flint *flint, const fmpz_mpoly_t polynomial) {
    return polynomial->length <= MOST_TERMS &&
           labs(flint->fmpz_mpoly_max_bits(polynomial)) <= MOST_BITS;
}

static const Fraction *in_lowest_terms(const Algebra *algebra, const Fraction *raw) {
    const Flint *flint = algebra->flint;
    if (raw->bottom->length == 0 || !is_small(flint, raw->top) || !is_small(flint, raw->bottom)) {
        return NULL;
    }
    Fraction *result = fraction_new(algebra);
    *algebra->work += TERM_OVERHEAD * (raw->top->length + raw->bottom->length);
    return flint->fmpz_mpoly_gcd_cofactors(fraction_new(algebra)->top, result->top, result->bottom,
                                           raw->top, raw->bottom, flint->ring)
               ? result
               : NULL;
}

static void multiply(const Algebra *algebra, fmpz_mpoly_t product, const fmpz_mpoly_t a,
                     const fmpz_mpoly_t b) {
    *algebra->work += a->length * b->length;
    algebra->flint->fmpz_mpoly_mul(product, a, b, algebra->flint->ring);
}

static const Fraction *combined(const Algebra *algebra, const Fraction *a, const Fraction *b,
                                __typeof__(fmpz_mpoly_add) *join) {
    if (!a || !b || fraction_is_zero(b)) {
        return b ? a : NULL;
    }
    Fraction *raw = fraction_new(algebra);
    multiply(algebra, raw->top, a->top, b->bottom);
    multiply(algebra, raw->bottom, b->top, a->bottom);
    join(raw->top, raw->top, raw->bottom, algebra->flint->ring);
    multiply(algebra, raw->bottom, a->bottom, b->bottom);
    return in_lowest_terms(algebra, raw);
}

const Fraction *fraction_sum(const Algebra *algebra, const Fraction *a, const Fraction *b) {
    return a && fraction_is_zero(a) ? b : combined(algebra, a, b, algebra->flint->fmpz_mpoly_add);
}

const Fraction *fraction_difference(const Algebra *algebra, const Fraction *a, const Fraction *b) {
    return combined(algebra, a, b, algebra->flint->fmpz_mpoly_sub);
}

static const Fraction *scaled(const Algebra *algebra, const Fraction *a, const fmpz_mpoly_t top,
                              const fmpz_mpoly_t bottom) {
    Fraction *raw = fraction_new(algebra);
    multiply(algebra, raw->top, a->top, top);
    multiply(algebra, raw->bottom, a->bottom, bottom);
    return in_lowest_terms(algebra, raw);
}

const Fraction *fraction_product(const Algebra *algebra, const Fraction *a, const Fraction *b) {
    return !a || !b              ? NULL
           : fraction_is_zero(a) ? a
           : fraction_is_zero(b) ? b
                                 : scaled(algebra, a, b->top, b->bottom);
}

const Fraction *fraction_quotient(const Algebra *algebra, const Fraction *a, const Fraction *b) {
    return a && b ? scaled(algebra, a, b->bottom, b->top) : NULL;
}

const Fraction *fraction_power(const Algebra *algebra, const Fraction *base, unsigned exponent) {
    const Fraction *power = exponent ? base : fraction_of(algebra, 1);
    for (unsigned i = 1; i < exponent; i++) {
        power = fraction_product(algebra, power, base);
    }
    return power;
}

bool fraction_is_zero(const Fraction *a) {
    return a && a->top->length == 0;
}

static int degree_of(const Flint *flint, const fmpz_mpoly_t polynomial, size_t variable) {
    return (int)MAX(flint->fmpz_mpoly_degree_si(polynomial, (slong)variable, flint->ring), 0);
}

int fraction_degree(const Algebra *algebra, const Fraction *a, size_t variable) {
    return !a || degree_of(algebra->flint, a->bottom, variable)
               ? -1
               : degree_of(algebra->flint, a->top, variable);
}

static Fraction *coefficient_of(const Algebra *algebra, const fmpz_mpoly_t polynomial,
                                size_t variable, unsigned power) {
    Fraction *part = fraction_new(algebra);
    algebra->flint->fmpz_mpoly_get_coeff_vars_ui(part->top, polynomial, &(slong){(slong)variable},
                                                 &(ulong){power}, 1, algebra->flint->ring);
    return part;
}

const Fraction *fraction_coefficient(const Algebra *algebra, const Fraction *a, size_t variable,
                                     unsigned power) {
    if (fraction_degree(algebra, a, variable) < 0) {
        return NULL;
    }
    Fraction *raw = coefficient_of(algebra, a->top, variable, power);
    algebra->flint->fmpz_mpoly_set(raw->bottom, a->bottom, algebra->flint->ring);
    return in_lowest_terms(algebra, raw);
}

static const Fraction *polynomial_with_square(const Algebra *algebra, const fmpz_mpoly_t polynomial,
                                              size_t variable, const Fraction *square) {
    const Fraction *parts[] = {fraction_of(algebra, 0), fraction_of(algebra, 0)}; // even and odd
    for (int power = degree_of(algebra->flint, polynomial, variable); power >= 0; power--) {
        parts[power % 2] =
            fraction_sum(algebra, fraction_product(algebra, parts[power % 2], square),
                         coefficient_of(algebra, polynomial, variable, (unsigned)power));
    }
    return fraction_sum(algebra, parts[0],
                        fraction_product(algebra, parts[1], fraction_variable(algebra, variable)));
}

const Fraction *fraction_with_square(const Algebra *algebra, const Fraction *a, size_t variable,
                                     const Fraction *square) {
    if (!a || !square ||
        (degree_of(algebra->flint, a->top, variable) < 2 &&
         degree_of(algebra->flint, a->bottom, variable) < 2)) {
        return a;
    }
    const Fraction *top = polynomial_with_square(algebra, a->top, variable, square);
    return fraction_quotient(algebra, top,
                             polynomial_with_square(algebra, a->bottom, variable, square));
}

const Fraction *fraction_part(const Algebra *algebra, const Fraction *a, bool of_denominator) {
    if (!a) {
        return NULL;
    }
    Fraction *part = fraction_new(algebra);
    algebra->flint->fmpz_mpoly_set(part->top, of_denominator ? a->bottom : a->top,
                                   algebra->flint->ring);
    return part;
}

size_t fraction_term_count(const Fraction *a, bool of_denominator) {
    return (size_t)(of_denominator ? a->bottom : a->top)->length;
}

void fraction_term(const Algebra *algebra, const Fraction *a, bool of_denominator, size_t index,
                   mpz_ptr coefficient, unsigned long powers[FRACTION_VARIABLES]) {
    const fmpz_mpoly_struct *polynomial = of_denominator ? a->bottom : a->top;
    algebra->flint->fmpz_get_mpz(coefficient, polynomial->coeffs + index);
    algebra->flint->fmpz_mpoly_get_term_exp_ui(powers, polynomial, (slong)index,
                                               algebra->flint->ring);
}
