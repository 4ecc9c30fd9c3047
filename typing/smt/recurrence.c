#include "typing/smt/recurrence.h"

int64_t power_of_z(const Monomial *monomial) {
    return monomial->count && monomial->factors->variable == VARIABLE_Z ? monomial->factors->power
                                                                        : 0;
}

// Every signal is 0 before the first tick, so here the constant 1 is a variable too.
static const char *lagged(Obligation *o, Multiple multiple, int64_t lag) {
    return smt_scaled(o, multiple.scale, smt_variable(o, (Sample){multiple.base, lag}));
}

// What a delay that closes a loop reads. That is in the past, of which every claim is given.
static Multiple fed_back(const AcceptedProof *proof, TermId delay) {
    TermId source = term_at(proof->terms, delay)->operands[0];
    return proof->is_live[source]
               ? proof->steps[source].claim
               : (Multiple){source, term_at(proof->terms, TERM_ONE)->value.exact};
}

static const char *delayed_source(Obligation *o, Sample sample) {
    const Term *term = term_at(o->proof->terms, sample.id);
    Multiple amount = obligation_given(o, term->operands[1]);
    if (amount.base != TERM_ONE || mpq_sgn(amount.scale) <= 0) {
        return NULL;
    }
    int64_t lag = sample.lag + mpz_get_si(mpq_numref(amount.scale));
    return lagged(o,
                  term_closes_loop(o->proof->terms, sample.id)
                      ? fed_back(o->proof, sample.id)
                      : obligation_given(o, term->operands[0]),
                  lag);
}

// By its claim or its operation; NULL if that is not linear.
static const char *linear_meaning(Obligation *o, Sample sample) {
    const Term *term = term_at(o->proof->terms, sample.id);
    if (sample.id == TERM_ONE || term->kind != KIND_FLOAT || term->is_vector) {
        return NULL;
    }
    if (obligation_given(o, sample.id).base != sample.id) {
        return lagged(o, obligation_given(o, sample.id), sample.lag);
    }
    if (term->form != TERM_ARITHMETIC) {
        return term->form == TERM_DELAY ? delayed_source(o, sample) : NULL;
    }
    Multiple a = obligation_given(o, term->operands[0]);
    Multiple b = obligation_given(o, term->operands[1]);
    if (term->op != OP_MUL) {
        const char *first = lagged(o, a, sample.lag);
        return SMT(o, "(%s %s %s)", operator_of(term->op)->name, first, lagged(o, b, sample.lag));
    }
    return a.base == TERM_ONE   ? smt_scaled(o, a.scale, lagged(o, b, sample.lag))
           : b.base == TERM_ONE ? smt_scaled(o, b.scale, lagged(o, a, sample.lag))
                                : NULL;
}

// What a loop feeds back is free, and its equation is assumed where the filter uses it.
static const char *meaning_of(Obligation *o, Sample sample) {
    const bool *is_fed_back = o->data;
    return is_fed_back[sample.id] ? NULL : linear_meaning(o, sample);
}

static void assume_equations(Obligation *o, const Filter *filter) {
    const Terms *terms = o->proof->terms;
    bool *is_fed_back = ARENA_NEW(o->arena, bool, terms_count(terms));
    for (TermId id = 0; id < terms_count(terms); id++) {
        if (term_closes_loop(terms, id)) {
            is_fed_back[fed_back(o->proof, id).base] = true;
        }
    }
    o->data = is_fed_back;
    o->meaning = meaning_of;
    GPtrArray *zeros = arena_pointers(o->arena);
    for (size_t i = 0; i < filter->count; i++) {
        Polynomial weight = filter->multipliers[i].weight;
        for (size_t j = 0; j < weight.count; j++) {
            Sample sample = {filter->multipliers[i].unknown, power_of_z(&weight.monomials[j])};
            const char *value = linear_meaning(o, sample);
            if (value) {
                smt_addend(zeros, smt_scaled(o, weight.monomials[j].coefficient,
                                             SMT(o, "(- %s %s)", smt_variable(o, sample), value)));
            }
        }
    }
    if (zeros->len) {
        obligation_assume(o, SMT(o, "(= %s 0.0)", smt_sum(o, zeros)));
    }
}

static const char *difference(Obligation *o, TermId id, Multiple less, int64_t lag) {
    const char *own = smt_variable(o, (Sample){id, lag});
    return SMT(o, "(- %s %s)", own, lagged(o, less, lag));
}

// The divisor applied to a difference, without its lags below `first`.
static const char *filtered(Obligation *o, Polynomial divisor, TermId id, Multiple less,
                            int64_t first) {
    GPtrArray *addends = arena_pointers(o->arena);
    for (size_t i = 0; i < divisor.count; i++) {
        const Monomial *monomial = &divisor.monomials[i];
        if (power_of_z(monomial) >= first) {
            smt_addend(addends, smt_scaled(o, monomial->coefficient,
                                           difference(o, id, less, power_of_z(monomial))));
        }
    }
    return smt_sum(o, addends);
}

// The induction's hypothesis is that the difference has been 0 so far.
const char *goal_of_filter(Obligation *o) {
    const Step *step = &o->proof->steps[o->limit];
    const char *present = difference(o, o->limit, step->claim, 0);
    assume_equations(o, step->filter);
    obligation_assume(
        o, SMT(o, "(= %s 0.0)", filtered(o, step->filter->divisor, o->limit, step->claim, 1)));
    return SMT(o, "(= %s 0.0)", present);
}

const char *goal_of_residue(Obligation *o, TermId id, Multiple less, const Filter *filter,
                            Polynomial residue) {
    const char *left = filtered(o, filter->divisor, id, less, 0);
    GPtrArray *addends = arena_pointers(o->arena);
    for (size_t i = 0; i < residue.count; i++) {
        const Monomial *monomial = &residue.monomials[i];
        smt_addend(addends, lagged(o, (Multiple){linear_term_of(monomial), monomial->coefficient},
                                   power_of_z(monomial)));
    }
    assume_equations(o, filter);
    return SMT(o, "(= %s %s)", left, smt_sum(o, addends));
}
