#include "typing/equality/polynomial.h"

#include <stdlib.h>

enum { MOST_POWER = 1 << 29, MOST_SUBSTITUTED_POWER = 4096, WORD_BITS = 64 };

static bool spend(Ring *ring, size_t work) {
    ring->budget -= (int64_t)MIN(work, INT32_MAX);
    return ring->budget > 0;
}

// A new coefficient, paid for.
static mpq_srcptr reduced(Ring *ring, mpq_srcptr value) {
    size_t words = rational_bits(value) / WORD_BITS;
    spend(ring, 4 + words + words * words / 16);
    if (!ring->is_modular) {
        return value;
    }
    ring->budget = rational_is_whole(value) ? ring->budget : 0;
    mpq_ptr residue = rational_new(ring->arena);
    mpz_fdiv_r_2exp(mpq_numref(residue), mpq_numref(value), 32);
    return residue;
}

static int by_factors(const void *first, const void *second) {
    const Monomial *a = first;
    const Monomial *b = second;
    for (uint32_t i = 0; i < a->count && i < b->count; i++) {
        if (a->factors[i].variable != b->factors[i].variable) {
            return a->factors[i].variable > b->factors[i].variable ? -1 : 1;
        }
        if (a->factors[i].power != b->factors[i].power) {
            return a->factors[i].power > b->factors[i].power ? -1 : 1;
        }
    }
    return (a->count < b->count) - (a->count > b->count);
}

// Adds like monomials, which are next to each other.
static Polynomial added_up(Ring *ring, Monomial *monomials, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count;) {
        Monomial sum = monomials[i];
        for (i++; i < count && by_factors(&sum, &monomials[i]) == 0; i++) {
            sum.coefficient =
                reduced(ring, rational_sum(ring->arena, sum.coefficient, monomials[i].coefficient));
        }
        if (mpq_sgn(sum.coefficient) != 0) {
            monomials[kept++] = sum;
        }
    }
    return (Polynomial){kept, monomials};
}

Polynomial polynomial_collected(Ring *ring, Monomial *monomials, size_t count) {
    if (count > 1) {
        qsort(monomials, count, sizeof *monomials, by_factors);
    }
    return added_up(ring, monomials, count);
}

Polynomial polynomial_of(Ring *ring, mpq_srcptr coefficient, uint32_t variable, int32_t power) {
    Monomial monomial = {reduced(ring, coefficient), power != 0,
                         arena_copy(ring->arena, &(Factor){variable, power}, sizeof(Factor))};
    return added_up(ring, arena_copy(ring->arena, &monomial, sizeof monomial), 1);
}

Polynomial polynomial_whole(Ring *ring, long value) {
    return polynomial_of(ring, rational_of(ring->arena, value, 1), 0, 0);
}

Polynomial polynomial_sum(Ring *ring, Polynomial p, Polynomial q) {
    if (!spend(ring, p.count + q.count + 1) || !q.count || !p.count) {
        return q.count ? q : p;
    }
    Monomial *all = ARENA_NEW(ring->arena, Monomial, p.count + q.count);
    for (size_t i = 0, j = 0, next = 0; next < p.count + q.count; next++) {
        bool is_first =
            j == q.count || (i < p.count && by_factors(&p.monomials[i], &q.monomials[j]) < 0);
        all[next] = is_first ? p.monomials[i++] : q.monomials[j++];
    }
    return added_up(ring, all, p.count + q.count);
}

Polynomial polynomial_difference(Ring *ring, Polynomial p, Polynomial q) {
    return polynomial_sum(ring, p, polynomial_product(ring, polynomial_whole(ring, -1), q));
}

// `a` times more factors, which must outlive the result if `a` has none.
static Monomial with_factors(Ring *ring, const Monomial *a, const Factor *more, uint32_t count) {
    if (!count || !a->count) {
        return (Monomial){a->coefficient, a->count + count, count ? more : a->factors};
    }
    Factor *factors = ARENA_NEW(ring->arena, Factor, a->count + count);
    uint32_t kept = 0;
    spend(ring, a->count + count);
    for (uint32_t i = 0, j = 0; i < a->count || j < count;) {
        bool takes_first =
            j == count || (i < a->count && a->factors[i].variable >= more[j].variable);
        bool takes_second =
            i == a->count || (j < count && more[j].variable >= a->factors[i].variable);
        Factor factor = takes_first ? a->factors[i++] : (Factor){more[j].variable, 0};
        factor.power += takes_second ? more[j++].power : 0;
        if (abs(factor.power) > MOST_POWER) {
            ring->budget = 0;
        } else if (factor.power != 0) {
            factors[kept++] = factor;
        }
    }
    return (Monomial){a->coefficient, kept, factors};
}

Polynomial polynomial_product(Ring *ring, Polynomial p, Polynomial q) {
    if (!spend(ring, p.count * q.count + 1)) {
        return p;
    }
    Monomial *all = ARENA_NEW(ring->arena, Monomial, p.count * q.count);
    size_t count = 0;
    for (size_t i = 0; i < p.count; i++) {
        const Monomial *a = &p.monomials[i];
        for (size_t j = 0; j < q.count && ring->budget > 0; j++) {
            const Monomial *b = &q.monomials[j];
            all[count] = with_factors(ring, a, b->factors, b->count);
            all[count++].coefficient =
                reduced(ring, rational_product(ring->arena, a->coefficient, b->coefficient));
        }
    }
    return polynomial_collected(ring, all, count);
}

static int32_t power_in(const Monomial *monomial, uint32_t variable) {
    for (uint32_t i = 0; i < monomial->count && monomial->factors[i].variable >= variable; i++) {
        if (monomial->factors[i].variable == variable) {
            return monomial->factors[i].power;
        }
    }
    return 0;
}

Polynomial polynomial_coefficient(Ring *ring, Polynomial p, uint32_t variable, int32_t power) {
    if (!spend(ring, p.count + 1)) {
        return p;
    }
    Monomial *all = ARENA_NEW(ring->arena, Monomial, p.count);
    size_t count = 0;
    for (size_t i = 0; i < p.count; i++) {
        if (power_in(&p.monomials[i], variable) == power) {
            all[count++] =
                with_factors(ring, &p.monomials[i], &(Factor){variable, -power}, power != 0);
        }
    }
    return power ? polynomial_collected(ring, all, count) : (Polynomial){count, all};
}

void polynomial_powers(Polynomial p, uint32_t variable, int32_t *least, int32_t *greatest) {
    *least = *greatest = p.count ? power_in(&p.monomials[0], variable) : 0;
    for (size_t i = 1; i < p.count; i++) {
        int32_t power = power_in(&p.monomials[i], variable);
        *least = MIN(*least, power);
        *greatest = MAX(*greatest, power);
    }
}

Polynomial polynomial_substituted(Ring *ring, Polynomial p, uint32_t variable, int32_t over,
                                  Polynomial value) {
    int32_t least = 0;
    int32_t greatest = 0;
    polynomial_powers(p, variable, &least, &greatest);
    over = value.count ? over : MIN(over, 0);
    if (greatest - over >= MOST_SUBSTITUTED_POWER || least < over) {
        ring->budget = 0;
    }
    Polynomial result = polynomial_coefficient(ring, p, variable, greatest);
    for (int32_t power = greatest; power-- > over && ring->budget > 0;) {
        result = polynomial_sum(ring, polynomial_product(ring, result, value),
                                polynomial_coefficient(ring, p, variable, power));
    }
    return result;
}
