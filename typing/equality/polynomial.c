#include "typing/equality/polynomial.h"

#include <stdlib.h>

enum { MOST_POWER = 1 << 29, MOST_SUBSTITUTED_POWER = 4096 };

static bool spend(Ring *ring, size_t work) {
    ring->budget -= (int64_t)MIN(work, INT32_MAX);
    return ring->budget > 0;
}

static uint32_t residue(Ball a) {
    return (uint32_t)(int64_t)a.middle;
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
static Polynomial collected(const Ring *ring, Monomial *monomials, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count;) {
        Monomial sum = monomials[i];
        for (i++; i < count && by_factors(&sum, &monomials[i]) == 0; i++) {
            sum.coefficient =
                ring->is_modular
                    ? ball_exact(residue(sum.coefficient) + residue(monomials[i].coefficient))
                    : ball_sum(sum.coefficient, monomials[i].coefficient);
        }
        if (ring->is_modular ? residue(sum.coefficient) != 0 : !ball_may_be_zero(sum.coefficient)) {
            monomials[kept++] = sum;
        }
    }
    return (Polynomial){kept, monomials};
}

static Monomial *room_for(const Ring *ring, size_t count) {
    // A long double may need more alignment than an arena gives.
    return arena_own(ring->arena, g_new(Monomial, count + 1), g_free);
}

Polynomial polynomial_of(Ring *ring, Ball coefficient, uint32_t variable, int32_t power) {
    Monomial *monomial = room_for(ring, 1);
    *monomial = (Monomial){coefficient, power != 0,
                           arena_copy(ring->arena, &(Factor){variable, power}, sizeof(Factor))};
    return collected(ring, monomial, 1);
}

static Polynomial merged(Ring *ring, Polynomial p, Polynomial q, bool negates) {
    if (!spend(ring, p.count + q.count + 1)) {
        return p;
    }
    Monomial *all = room_for(ring, p.count + q.count);
    for (size_t i = 0, j = 0; i < p.count || j < q.count;) {
        Monomial *next = &all[i + j];
        if (j == q.count || (i < p.count && by_factors(&p.monomials[i], &q.monomials[j]) < 0)) {
            *next = p.monomials[i++];
        } else {
            *next = q.monomials[j++];
            next->coefficient = negates ? ball_negated(next->coefficient) : next->coefficient;
        }
    }
    return collected(ring, all, p.count + q.count);
}

Polynomial polynomial_sum(Ring *ring, Polynomial p, Polynomial q) {
    return merged(ring, p, q, false);
}

Polynomial polynomial_difference(Ring *ring, Polynomial p, Polynomial q) {
    return merged(ring, p, q, true);
}

static Monomial multiplied(Ring *ring, const Monomial *a, const Monomial *b) {
    Factor *factors = ARENA_NEW(ring->arena, Factor, a->count + b->count + 1);
    uint32_t count = 0;
    for (uint32_t i = 0, j = 0; i < a->count || j < b->count;) {
        bool has_a =
            i < a->count && (j == b->count || a->factors[i].variable >= b->factors[j].variable);
        bool has_b =
            j < b->count && (i == a->count || b->factors[j].variable >= a->factors[i].variable);
        int64_t power =
            (int64_t)(has_a ? a->factors[i].power : 0) + (has_b ? b->factors[j].power : 0);
        if (power != 0) {
            factors[count++] = (Factor){has_a ? a->factors[i].variable : b->factors[j].variable,
                                        (int32_t)CLAMP(power, -MOST_POWER, MOST_POWER)};
        }
        ring->budget = llabs(power) < MOST_POWER ? ring->budget - 1 : 0;
        i += has_a;
        j += has_b;
    }
    return (Monomial){ring->is_modular
                          ? ball_exact(residue(a->coefficient) * residue(b->coefficient))
                          : ball_product(a->coefficient, b->coefficient),
                      count, factors};
}

Polynomial polynomial_product(Ring *ring, Polynomial p, Polynomial q) {
    if (!spend(ring, p.count * q.count + 1)) {
        return p;
    }
    Monomial *all = room_for(ring, p.count * q.count);
    for (size_t i = 0; i < p.count * q.count; i++) {
        all[i] = multiplied(ring, &p.monomials[i / q.count], &q.monomials[i % q.count]);
    }
    qsort(all, p.count * q.count, sizeof *all, by_factors);
    return collected(ring, all, p.count * q.count);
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
    Monomial *all = room_for(ring, p.count);
    Monomial inverse = {ball_exact(1), 1, &(Factor){variable, -power}};
    size_t count = 0;
    for (size_t i = 0; i < p.count; i++) {
        if (power_in(&p.monomials[i], variable) == power) {
            all[count++] = power ? multiplied(ring, &p.monomials[i], &inverse) : p.monomials[i];
        }
    }
    if (power) {
        qsort(all, count, sizeof *all, by_factors);
    }
    return (Polynomial){count, all};
}

void polynomial_powers(Polynomial p, uint32_t variable, int32_t *least, int32_t *greatest) {
    *least = *greatest = p.count ? power_in(&p.monomials[0], variable) : 0;
    for (size_t i = 1; i < p.count; i++) {
        int32_t power = power_in(&p.monomials[i], variable);
        *least = MIN(*least, power);
        *greatest = MAX(*greatest, power);
    }
}

Polynomial polynomial_substituted(Ring *ring, Polynomial p, uint32_t variable, Polynomial value) {
    int32_t least = 0;
    int32_t greatest = 0;
    polynomial_powers(p, variable, &least, &greatest);
    ring->budget = greatest - least < MOST_SUBSTITUTED_POWER ? ring->budget : 0;
    Polynomial result = polynomial_coefficient(ring, p, variable, greatest);
    for (int32_t power = greatest; power-- > least && ring->budget > 0;) {
        result = polynomial_sum(ring, polynomial_product(ring, result, value),
                                polynomial_coefficient(ring, p, variable, power));
    }
    return result;
}
