#include "typing/equality/certificate.h"

#include "typing/equality/algebra.h"
#include "typing/equality/filter.h"

enum { STEP_BUDGET = 20000000, PROOF_BUDGET = 300000000 };

Known known_new(Arena *arena, const Terms *terms, const Multiple *now, const Multiple *past) {
    return (Known){terms,        now,  past, ARENA_NEW(arena, bool, terms_count(terms)),
                   PROOF_BUDGET, false};
}

Ring known_open_ring(const Known *known, Arena *arena, Kind kind) {
    return (Ring){arena, kind == KIND_INT, MIN(known->budget, STEP_BUDGET)};
}

void known_close_ring(Known *known, const Ring *ring) {
    known->budget -= MIN(known->budget, STEP_BUDGET) - MAX(ring->budget, 0);
    known->has_run_out |= ring->budget <= 0;
}

void known_note(Known *known, TermId id) {
    known->is_nonzero[known->now[id].base] |= term_at(known->terms, id)->is_nonzero;
}

bool timings_are_equal(const Terms *terms, const Multiple *claims, const Timing *x,
                       const Timing *y) {
    for (; x && y && x->domain == y->domain; x = x->outer, y = y->outer) {
        if (!x->clock || !y->clock) {
            return x->clock == y->clock;
        }
        if (!are_equal(terms, claims, *x->clock, *y->clock)) {
            return false;
        }
    }
    return !x && !y;
}

bool are_in_step(const Terms *terms, const Multiple *claims, TermId a, TermId b) {
    return timings_are_equal(terms, claims, &term_at(terms, a)->timing, &term_at(terms, b)->timing);
}

// ---- Congruence

static bool have_equal_data(const Terms *terms, const Term *a, const Term *b) {
    for (int64_t i = 0; a->data != b->data && i < a->size; i++) {
        if (a->kind == KIND_INT ? a->data[i] != b->data[i]
                                : round_to(terms->precision, a->data[i]) !=
                                      round_to(terms->precision, b->data[i])) {
            return false;
        }
    }
    return true;
}

static bool have_equal_operands(const Known *known, const Term *a, const Term *b) {
    bool are_same = true;
    bool are_swapped = op_commutes(a->op);
    for (size_t i = 0; i < a->arity; i++) {
        are_same &= are_equal(known->terms, known->now, a->operands[i], b->operands[i]);
        are_swapped &=
            are_equal(known->terms, known->now, a->operands[i], b->operands[a->arity - 1 - i]);
    }
    return are_same || are_swapped;
}

// x / y, for multiples of one base; NULL if there is no such number.
static mpq_srcptr ratio_of(Arena *arena, const Term *user, Multiple x, Multiple y) {
    if (multiples_are_equal(x, y)) {
        return rational_of(arena, 1, 1);
    }
    return x.base == y.base && x.base != NO_TERM && user->kind == KIND_FLOAT && !user->is_vector &&
                   mpq_sgn(x.scale) != 0 && mpq_sgn(y.scale) != 0
               ? rational_quotient(arena, x.scale, y.scale)
               : NULL;
}

// A delay that may be 0 also reads the present of its source.
static mpq_srcptr ratio_of_delays(Arena *arena, const Known *known, TermId id, const Term *b) {
    const Term *a = term_at(known->terms, id);
    bool reads_past = a->surely_delays || b->surely_delays;
    if (!are_equal(known->terms, known->now, a->operands[1], b->operands[1]) ||
        (!reads_past && MAX(a->operands[0], b->operands[0]) >= id)) {
        return NULL;
    }
    const Multiple *claims = reads_past ? known->past : known->now;
    return ratio_of(arena, a, claims[a->operands[0]], claims[b->operands[0]]);
}

// A delay and 1/x take a constant factor through them.
Multiple claim_by_congruence(Arena *arena, const Known *known, TermId id, TermId other) {
    const Terms *terms = known->terms;
    const Term *a = term_at(terms, id);
    const Term *b = term_at(terms, MIN(other, id));
    if (other >= id || known->now[other].base == NO_TERM || a->form != b->form || a->op != b->op ||
        a->kind != b->kind || a->arity != b->arity || a->size != b->size ||
        a->is_vector != b->is_vector ||
        (a->op != OP_LITERAL && !are_in_step(terms, known->past, id, other))) {
        return (Multiple){NO_TERM, NULL};
    }
    mpq_srcptr ratio = NULL;
    if (a->form == TERM_DELAY) {
        ratio = ratio_of_delays(arena, known, id, b);
    } else if (term_is_reciprocal(a)) {
        ratio = ratio_of(arena, a, known->now[b->operands[0]], known->now[a->operands[0]]);
    } else if (a->form == TERM_ATOM && have_equal_data(terms, a, b) &&
               have_equal_operands(known, a, b)) {
        ratio = rational_of(arena, 1, 1);
    }
    return ratio ? (Multiple){known->now[other].base,
                              rational_product(arena, ratio, known->now[other].scale)}
                 : (Multiple){NO_TERM, NULL};
}

// ---- Steps

static bool delays_silence(const Known *known, TermId id) {
    const Term *term = term_at(known->terms, id);
    return term->form == TERM_DELAY &&
           (term->surely_delays
                ? multiple_is_zero(known->past[term->operands[0]])
                : term->operands[0] < id && multiple_is_zero(known->now[term->operands[0]]));
}

// A claim is of the term's own kind, rate and clock, and has a scale only where that has a meaning.
static bool is_well_formed(const Known *known, TermId id, Multiple claim) {
    const Term *term = term_at(known->terms, id);
    if (claim.base > id || !claim.scale) {
        return false;
    }
    if (claim.base == TERM_ONE) {
        return term->kind == KIND_FLOAT ||
               (rational_is_whole(claim.scale) && mpz_fits_sint_p(mpq_numref(claim.scale)));
    }
    const Term *base = term_at(known->terms, claim.base);
    bool may_scale = term->kind == KIND_FLOAT && !term->is_vector;
    return base->kind == term->kind &&
           (claim.base == id || known->now[claim.base].base != NO_TERM) &&
           (may_scale ? mpq_sgn(claim.scale) != 0 : rational_is_one(claim.scale)) &&
           (claim.base == id || term->op == OP_LITERAL ||
            are_in_step(known->terms, known->past, id, claim.base));
}

static bool reads_only_earlier_terms(const Term *term, TermId id) {
    bool are_earlier = true;
    for (size_t i = term->form == TERM_DELAY; i < term->arity; i++) {
        are_earlier &= term->operands[i] < id;
    }
    return are_earlier;
}

bool step_holds(Known *known, TermId id, const Step *step) {
    const Term *term = term_at(known->terms, id);
    if (!is_well_formed(known, id, step->claim) || !reads_only_earlier_terms(term, id)) {
        return false;
    }
    switch (step->rule) {
    case RULE_ITSELF:
        return term->form == TERM_CONSTANT
                   ? multiples_are_equal(step->claim, (Multiple){TERM_ONE, term->value.exact})
                   : step->claim.base == id && rational_is_one(step->claim.scale);
    case RULE_CONGRUENCE: {
        g_autoptr(Arena) arena = arena_new();
        return multiples_are_equal(claim_by_congruence(arena, known, id, step->other), step->claim);
    }
    case RULE_SILENCE: return multiple_is_zero(step->claim) && delays_silence(known, id);
    case RULE_ALGEBRA: return is_identity(known, id, step);
    case RULE_FILTER: return step->filter && filter_is_exact(known, id, step->claim, step->filter);
    default: return false;
    }
}

bool certificate_holds(const Terms *terms, const bool *is_live, const Step *steps,
                       Multiple *claims) {
    g_autoptr(Arena) arena = arena_new();
    for (TermId id = 0; id < terms_count(terms); id++) {
        claims[id] = is_live[id] ? steps[id].claim : (Multiple){NO_TERM, NULL};
        if (is_live[id] && (claims[id].base > id || !claims[id].scale)) {
            return false;
        }
    }
    Known known = known_new(arena, terms, claims, claims);
    for (TermId id = 0; id < terms_count(terms); id++) {
        if (is_live[id] && !step_holds(&known, id, &steps[id])) {
            return false;
        }
        if (is_live[id]) {
            known_note(&known, id);
        }
    }
    return true;
}
