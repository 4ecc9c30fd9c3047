// Linear, time-invariant parts. A constant delay is a power of z, and each signal that is delayed
// is an unknown with an equation. The unknowns are eliminated from the difference of the two terms,
// which is only ever multiplied by a polynomial in z that has a constant term, and so an inverse.
#include "typing/equality/induction.h"
#include "typing/kernel/linearity.h"

enum { MOST_UNKNOWNS = 128, BUDGET = 3000000 };

// No term has this id.
#define VARIABLE_Z NO_TERM

typedef struct {
    const Terms *terms;
    const Multiple *proved;
    Ring ring;
    TermId unknowns[MOST_UNKNOWNS];
    Polynomial rows[MOST_UNKNOWNS + 1]; // that are 0; the last is the difference
    size_t count;
} System;

static bool is_constant(const System *system, TermId id) {
    return system->proved[id].base == TERM_ONE;
}

static bool is_linear(const System *system, TermId id) {
    const Term *term = term_at(system->terms, id);
    if (term->form == TERM_DELAY) {
        return term->kind == KIND_FLOAT && !term->is_vector &&
               is_constant(system, term->operands[1]) &&
               system->proved[term->operands[1]].scale.middle >= 1 &&
               system->proved[term->operands[1]].scale.middle < 1 << 24;
    }
    if (term->form != TERM_ARITHMETIC) {
        return false;
    }
    Linearity form = linearity_of(term->op, !is_constant(system, term->operands[1]));
    return form.scaling == UNSCALED || is_constant(system, term->operands[form.coefficient]);
}

static size_t place_of(const System *system, TermId id) {
    size_t i = 0;
    while (i < system->count && system->unknowns[i] != id) {
        i++;
    }
    return i;
}

// A source becomes an unknown, unless it comes from outside.
static Polynomial definition(System *system, TermId id) {
    Ring *ring = &system->ring;
    const Term *term = term_at(system->terms, id);
    if (term->form == TERM_ARITHMETIC) {
        return arithmetic_as_polynomial(ring, system->proved, term);
    }
    Multiple first = system->proved[term->operands[0]];
    Polynomial a = multiple_as_polynomial(ring, first, 1);
    if (is_linear(system, first.base) && place_of(system, first.base) == system->count) {
        if (ring->budget > 0 && system->count < MOST_UNKNOWNS - 1) {
            system->unknowns[system->count++] = first.base;
        } else {
            ring->budget = 0;
        }
    }
    return polynomial_product(
        ring, a,
        polynomial_of(ring, ball_exact(1), VARIABLE_Z,
                      (int32_t)system->proved[term->operands[1]].scale.middle));
}

static Polynomial replaced(Ring *ring, Polynomial p, TermId id, Polynomial own, Polynomial rest) {
    return polynomial_sum(ring,
                          polynomial_product(ring, polynomial_coefficient(ring, p, id, 0), own),
                          polynomial_product(ring, polynomial_coefficient(ring, p, id, 1), rest));
}

// In the unknowns, and the signals from outside.
static Polynomial expanded(System *system, Polynomial p) {
    Ring *ring = &system->ring;
    for (;;) {
        TermId next = TERM_ONE;
        for (size_t i = 0; i < p.count; i++) {
            const Monomial *monomial = &p.monomials[i];
            TermId id =
                monomial->count ? monomial->factors[monomial->count - 1].variable : VARIABLE_Z;
            next = id != VARIABLE_Z && id > next && is_linear(system, id) &&
                           place_of(system, id) == system->count
                       ? id
                       : next;
        }
        if (next == TERM_ONE || ring->budget <= 0) {
            return p;
        }
        p = replaced(ring, p, next, polynomial_of(ring, ball_exact(1), 0, 0),
                     definition(system, next));
    }
}

static bool eliminate(System *system, size_t pivot, bool *is_done) {
    Ring *ring = &system->ring;
    TermId id = system->unknowns[pivot];
    Polynomial own = polynomial_coefficient(ring, system->rows[pivot], id, 1);
    Polynomial rest = polynomial_difference(
        ring, (Polynomial){0}, polynomial_coefficient(ring, system->rows[pivot], id, 0));
    Polynomial constant = polynomial_coefficient(ring, own, VARIABLE_Z, 0);
    is_done[pivot] = true;
    for (size_t i = 0; i <= system->count; i++) {
        if (!is_done[i] && polynomial_coefficient(ring, system->rows[i], id, 1).count) {
            system->rows[i] = replaced(ring, system->rows[i], id, own, rest);
        }
    }
    return constant.count == 1 && isfinite(ball_inverse(constant.monomials[0].coefficient).middle);
}

bool have_equal_transfer_functions(const Terms *terms, const Multiple *proved, TermId a, TermId b) {
    g_autoptr(Arena) arena = arena_new();
    System system = {.terms = terms, .proved = proved, .ring = {arena, false, BUDGET}};
    Ring *ring = &system.ring;
    if (term_at(terms, a)->kind != KIND_FLOAT || term_at(terms, b)->kind != KIND_FLOAT ||
        !are_in_step(terms, proved, a, b)) {
        return false;
    }
    Polynomial goal =
        expanded(&system, polynomial_difference(ring, multiple_as_polynomial(ring, proved[a], 1),
                                                multiple_as_polynomial(ring, proved[b], 1)));
    for (size_t i = 0; i < system.count; i++) {
        Polynomial value = expanded(&system, definition(&system, system.unknowns[i]));
        system.rows[i] = polynomial_difference(
            ring, polynomial_of(ring, ball_exact(1), system.unknowns[i], 1), value);
    }
    system.rows[system.count] = goal;
    bool is_done[MOST_UNKNOWNS + 1] = {false};
    // The latest first, so that a chain of filters is taken apart from its end.
    for (size_t step = 0; step < system.count; step++) {
        size_t pivot = system.count;
        for (size_t i = 0; i < system.count; i++) {
            pivot = !is_done[i] &&
                            (pivot == system.count || system.unknowns[i] > system.unknowns[pivot])
                        ? i
                        : pivot;
        }
        if (!eliminate(&system, pivot, is_done)) {
            return false;
        }
    }
    return ring_is_zero(ring, system.rows[system.count]);
}
