#include "typing/equality/induction.h"

#include <string.h>

enum { MOST_SWEEPS = 16, MOST_RIVALS = 8, STEP_BUDGET = 3000000, SWEEP_BUDGET = 100000000 };

typedef struct {
    const Terms *terms;
    const Multiple *guesses, *assumed; // `assumed` holds of the sources at every earlier tick
    Multiple *proved;
    unsigned *sides; // by base: a bit for each program that has a term in its class
    int64_t budget;
} Sweep;

static bool is_zero(Multiple multiple) {
    return multiple.base == TERM_ONE && multiple.scale.middle == 0;
}

static bool multiples_meet(Kind kind, Multiple a, Multiple b) {
    return a.base == b.base &&
           (kind == KIND_INT ? a.scale.middle == b.scale.middle : balls_meet(a.scale, b.scale));
}

bool are_equal(const Terms *terms, const Multiple *proved, TermId a, TermId b) {
    Kind kind = term_at(terms, a)->kind;
    return kind == term_at(terms, b)->kind && multiples_meet(kind, proved[a], proved[b]);
}

// Clocks may be later terms, so they are taken to be as `known` says, and checked like sources.
bool are_in_step(const Terms *terms, const Multiple *known, TermId a, TermId b) {
    Timing x = term_at(terms, a)->timing;
    Timing y = term_at(terms, b)->timing;
    return x.domain == y.domain &&
           (x.clock && y.clock ? are_equal(terms, known, *x.clock, *y.clock) : x.clock == y.clock);
}

// ---- Arithmetic

Polynomial multiple_as_polynomial(Ring *ring, Multiple multiple, int32_t power) {
    return polynomial_of(ring, power < 0 ? ball_inverse(multiple.scale) : multiple.scale,
                         multiple.base, multiple.base == TERM_ONE ? 0 : power);
}

Polynomial arithmetic_as_polynomial(Ring *ring, const Multiple *proved, const Term *term) {
    Polynomial a = multiple_as_polynomial(ring, proved[term->operands[0]], 1);
    Polynomial b =
        multiple_as_polynomial(ring, proved[term->operands[1]], term->op == OP_DIV ? -1 : 1);
    return (term->op == OP_ADD   ? polynomial_sum
            : term->op == OP_SUB ? polynomial_difference
                                 : polynomial_product)(ring, a, b);
}

// The latest that has a definition; but one that both programs compute is likely to cancel whole.
static TermId next_to_expand(const Sweep *sweep, Ring *ring, Polynomial p) {
    uint64_t best = 0;
    for (size_t i = 0; i < p.count; i++) {
        ring->budget -= p.monomials[i].count;
        for (uint32_t j = 0; j < p.monomials[i].count; j++) {
            TermId id = p.monomials[i].factors[j].variable;
            uint64_t rank = (uint64_t)(sweep->sides[id] != 3) << 32 | id;
            best = term_at(sweep->terms, id)->form == TERM_ARITHMETIC ? MAX(best, rank) : best;
        }
    }
    return (TermId)best;
}

// Replaces terms by their definitions until the difference is 0. A common factor is dropped on the
// way, and a divisor multiplied out.
static bool is_identity(Sweep *sweep, TermId id, Multiple other) {
    g_autoptr(Arena) arena = arena_new();
    const Term *term = term_at(sweep->terms, id);
    int64_t budget = MIN(sweep->budget, STEP_BUDGET);
    Ring ring = {arena, term->kind == KIND_INT, budget};
    Polynomial p =
        polynomial_difference(&ring, arithmetic_as_polynomial(&ring, sweep->proved, term),
                              multiple_as_polynomial(&ring, other, 1));
    for (TermId next = 0;
         ring.budget > 0 && (next = next_to_expand(sweep, &ring, p)) != TERM_ONE;) {
        p = polynomial_substituted(
            &ring, p, next,
            arithmetic_as_polynomial(&ring, sweep->proved, term_at(sweep->terms, next)));
    }
    sweep->budget -= budget - ring.budget;
    return ring_is_zero(&ring, p);
}

// ---- Atoms and delays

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

static bool are_equal_atoms(const Sweep *sweep, const Term *a, const Term *b) {
    if (a->op != b->op || a->arity != b->arity || a->size != b->size ||
        a->is_vector != b->is_vector || !have_equal_data(sweep->terms, a, b)) {
        return false;
    }
    bool are_same = true;
    bool are_swapped = op_commutes(a->op);
    for (size_t i = 0; i < a->arity; i++) {
        are_same &= are_equal(sweep->terms, sweep->proved, a->operands[i], b->operands[i]);
        are_swapped &=
            are_equal(sweep->terms, sweep->proved, a->operands[i], b->operands[a->arity - 1 - i]);
    }
    return are_same || are_swapped;
}

// A delay that may be 0 also reads the present, of which only what is proved counts.
static bool relate_delays(const Sweep *sweep, TermId id, TermId other, Ball *scale) {
    const Term *a = term_at(sweep->terms, id);
    const Term *b = term_at(sweep->terms, other);
    bool reads_past = a->surely_delays || b->surely_delays;
    if (!are_equal(sweep->terms, sweep->proved, a->operands[1], b->operands[1]) ||
        (!reads_past && MAX(a->operands[0], b->operands[0]) >= id)) {
        return false;
    }
    const Multiple *known = reads_past ? sweep->assumed : sweep->proved;
    Multiple x = known[a->operands[0]];
    Multiple y = known[b->operands[0]];
    bool is_same = multiples_meet(a->kind, x, y);
    *scale = is_same ? ball_exact(1) : ball_product(x.scale, ball_inverse(y.scale));
    return is_same ||
           (x.base == y.base && a->kind == KIND_FLOAT && !a->is_vector && isfinite(scale->middle));
}

static Ball guessed_scale(const Sweep *sweep, TermId id, TermId other) {
    long double ratio = sweep->guesses[id].scale.middle /
                        (other == TERM_ONE ? 1 : sweep->guesses[other].scale.middle);
    if (term_at(sweep->terms, id)->kind == KIND_INT) {
        return ball_exact(other == TERM_ONE && fabsl(ratio) <= INT32_MAX + 1.0L
                              ? (int32_t)(uint32_t)(int64_t)ratio
                              : 1);
    }
    // It is as uncertain as the constants of the term.
    long double doubt = 4 * constant_unit(sweep->terms->precision);
    for (size_t i = 0; i < 2; i++) {
        Ball scale = sweep->proved[term_at(sweep->terms, id)->operands[i]].scale;
        doubt += ball_may_be_zero(scale)
                     ? 0
                     : MIN(scale.radius / fabsl(scale.middle), terms_most_doubt(sweep->terms));
    }
    return (Ball){ratio, fabsl(ratio) == 1 ? 0 : doubt * fabsl(ratio)};
}

static bool relate(Sweep *sweep, TermId id, TermId other) {
    const Term *a = term_at(sweep->terms, id);
    const Term *b = term_at(sweep->terms, other);
    if (other != TERM_ONE &&
        (a->kind != b->kind ||
         (a->op != OP_LITERAL && !are_in_step(sweep->terms, sweep->assumed, id, other)))) {
        return false;
    }
    Multiple claim = {other,
                      a->form == TERM_ARITHMETIC ? guessed_scale(sweep, id, other) : ball_exact(1)};
    bool holds = a->form == TERM_ARITHMETIC ? is_identity(sweep, id, claim)
                 : a->form != b->form       ? false
                 : a->form == TERM_DELAY    ? relate_delays(sweep, id, other, &claim.scale)
                                            : are_equal_atoms(sweep, a, b);
    sweep->proved[id] = holds ? claim : sweep->proved[id];
    return holds;
}

// ---- The induction

// `rivals` chains the bases that were guessed to be of one class.
static void classify(Sweep *sweep, TermId id, TermId *rivals) {
    const Term *term = term_at(sweep->terms, id);
    sweep->proved[id] = term->form == TERM_CONSTANT ? (Multiple){TERM_ONE, term->value}
                        : term->lemma != NO_TERM    ? sweep->proved[term->lemma]
                        : term->form == TERM_DELAY && term->surely_delays &&
                                is_zero(sweep->assumed[term->operands[0]])
                            ? (Multiple){TERM_ONE, ball_exact(0)}
                        : term->form == TERM_DELAY && term->operands[0] < id &&
                                is_zero(sweep->proved[term->operands[0]])
                            ? (Multiple){TERM_ONE, ball_exact(0)}
                            : (Multiple){id, ball_exact(1)};
    TermId other = sweep->guesses[id].base;
    for (int i = 0; sweep->proved[id].base == id && other < id && i < MOST_RIVALS; i++) {
        bool is_base = sweep->proved[other].base == other;
        if (!(is_base && relate(sweep, id, other)) && !rivals[other]) {
            rivals[other] = id;
        }
        other = rivals[other];
    }
    sweep->sides[sweep->proved[id].base] |= 1U << term->side;
}

static bool assumption_holds(const Sweep *sweep, TermId id) {
    Multiple assumed = sweep->assumed[id];
    Multiple base = sweep->proved[assumed.base];
    return multiples_meet(term_at(sweep->terms, id)->kind, sweep->proved[id],
                          (Multiple){base.base, ball_product(assumed.scale, base.scale)});
}

static bool sweep_once(Sweep *sweep, const bool *is_live) {
    TermId count = sweep->terms->terms->len;
    g_autofree TermId *rivals = SCRATCH_NEW(TermId, count);
    g_autofree unsigned *sides = SCRATCH_NEW(unsigned, count);
    sweep->sides = sides;
    for (TermId id = 0; id < count; id++) {
        sweep->proved[id] = (Multiple){NO_TERM, ball_exact(1)};
        if (is_live[id]) {
            classify(sweep, id, rivals);
        }
    }
    sweep->sides = NULL;
    bool is_closed = true;
    for (TermId id = 0; id < count; id++) {
        const Term *term = term_at(sweep->terms, id);
        is_closed &= !is_live[id] ||
                     ((term->form != TERM_DELAY || assumption_holds(sweep, term->operands[0])) &&
                      (!term->timing.clock || term->op == OP_LITERAL ||
                       assumption_holds(sweep, *term->timing.clock)));
    }
    return is_closed;
}

// What a sweep has left of the assumptions is assumed in the next.
Multiple *confirm_guesses(const Terms *terms, const bool *is_live, const Multiple *guesses) {
    size_t size = terms->terms->len * sizeof(Multiple);
    g_autofree Multiple *assumed = g_memdup2(guesses, size);
    for (TermId id = 0; id < terms->terms->len; id++) {
        assumed[id].scale.radius =
            fabsl(assumed[id].scale.middle) == 1
                ? 0
                : 4 * constant_unit(terms->precision) * fabsl(assumed[id].scale.middle);
    }
    Sweep sweep = {terms, guesses, assumed, g_malloc(size), NULL, SWEEP_BUDGET};
    for (int i = 0; i < MOST_SWEEPS && sweep.budget > 0; i++) {
        if (sweep_once(&sweep, is_live)) {
            return sweep.proved;
        }
        memcpy(assumed, sweep.proved, size);
    }
    g_free(sweep.proved);
    return NULL;
}
