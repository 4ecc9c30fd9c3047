#include "typing/smt/frequency.h"

#include "typing/equality/constants.h"
#include "typing/smt/recurrence.h"

// Past MOST_ORDER, only sums of coefficients are used, as in the kernel.
enum { MOST_ORDER = 64, OCTAVES = 30 };

// top / bottom, in z.
typedef struct {
    Polynomial top, bottom;
} Transfer;

static int64_t order_of(Polynomial p) {
    int64_t order = 0;
    for (size_t i = 0; i < p.count; i++) {
        order = MAX(order, power_of_z(&p.monomials[i]));
    }
    return order;
}

static bool is_long(Transfer transfer) {
    return MAX(order_of(transfer.top), order_of(transfer.bottom)) > MOST_ORDER;
}

static mpq_srcptr coefficient_at(Arena *arena, Polynomial p, int64_t lag) {
    for (size_t i = 0; i < p.count; i++) {
        if (power_of_z(&p.monomials[i]) == lag) {
            return p.monomials[i].coefficient;
        }
    }
    return rational_new(arena);
}

// The monomials of a linear form that have this term.
static Polynomial part_of(Arena *arena, Polynomial form, TermId id) {
    Monomial *own = ARENA_NEW(arena, Monomial, form.count);
    size_t count = 0;
    for (size_t i = 0; i < form.count; i++) {
        if (linear_term_of(&form.monomials[i]) == id) {
            own[count++] = form.monomials[i];
        }
    }
    return (Polynomial){count, own};
}

// ---- Expressions

static const char *square(Obligation *o, const char *x) {
    const char *name = smt_define(o, x);
    return SMT(o, "(* %s %s)", name, name);
}

// Of the coefficients' magnitudes, or of their squares.
static const char *norm(Obligation *o, Polynomial p, bool squares) {
    GPtrArray *addends = arena_pointers(o->arena);
    for (size_t i = 0; i < p.count; i++) {
        const char *c = smt_number(o, p.monomials[i].coefficient);
        smt_addend(addends, squares ? square(o, c) : SMT(o, "(abs %s)", c));
    }
    return smt_sum(o, addends);
}

// The magnitude is at least this, on and inside the unit circle.
static const char *least_magnitude(Obligation *o, Polynomial p) {
    const char *constant = smt_number(o, coefficient_at(o->arena, p, 0));
    return smt_define(o, SMT(o, "(- (* 2.0 (abs %s)) %s)", constant, norm(o, p, false)));
}

// |p|² at z = c + i s on the unit circle. By Horner's rule, p = a + i s b.
static const char *power_at(Obligation *o, Polynomial p, const char *c) {
    const char *s2 = smt_define(o, SMT(o, "(- 1.0 (* %s %s))", c, c));
    const char *a = smt_number(o, coefficient_at(o->arena, p, order_of(p)));
    const char *b = "0.0";
    for (int64_t lag = order_of(p); lag-- > 0;) {
        const char *next = smt_define(o, SMT(o, "(+ (- (* %s %s) (* %s %s)) %s)", c, a, s2, b,
                                             smt_number(o, coefficient_at(o->arena, p, lag))));
        b = smt_define(o, SMT(o, "(+ %s (* %s %s))", a, c, b));
        a = next;
    }
    return smt_define(o, SMT(o, "(+ (* %s %s) (* %s %s %s))", a, a, s2, b, b));
}

static const char *greater(Obligation *o, const char *a, const char *b) {
    return smt_define(o, SMT(o, "(ite (> %s %s) %s %s)", a, b, a, b));
}

// The square of a gain that the filter reaches: its mean, or its value at one of some frequencies
// half an octave apart.
static const char *gain_reached(Obligation *o, Transfer filter) {
    const char *energy = norm(o, filter.top, true);
    const char *best =
        smt_define(o, SMT(o, "(/ %s %s)", energy, square(o, norm(o, filter.bottom, false))));
    for (int i = 0; i < OCTAVES && !is_long(filter); i++) {
        const char *c = smt_define(o, SMT(o, "(- 1.0 (/ 2.0 %ld.0))", 1L << i));
        const char *top = power_at(o, filter.top, c);
        const char *bottom = power_at(o, filter.bottom, c);
        best = greater(
            o, best, smt_define(o, SMT(o, "(ite (= %s 0.0) 0.0 (/ %s %s))", bottom, top, bottom)));
    }
    return best;
}

// ---- Goals

// No zero on or inside the unit circle, by Schur and Cohn: each reflection coefficient is below 1.
static const char *is_stable(Obligation *o, Polynomial p) {
    size_t order = (size_t)order_of(p);
    if (order > MOST_ORDER || order == 0) {
        return SMT(o, "(> %s 0.0)", least_magnitude(o, p));
    }
    const char **d = ARENA_NEW(o->arena, const char *, order + 1);
    for (size_t i = 0; i <= order; i++) {
        d[i] = smt_number(o, coefficient_at(o->arena, p, (int64_t)i));
    }
    GString *goal = arena_string(o->arena);
    g_string_printf(goal, "(and (distinct %s 0.0)", d[0]);
    for (; order > 0; order--) {
        const char *k = smt_define(o, SMT(o, "(/ %s %s)", d[order], d[0]));
        const char **next = ARENA_NEW(o->arena, const char *, order);
        g_string_append_printf(goal, " (< (abs %s) 1.0)", k);
        for (size_t i = 0; i < order; i++) {
            next[i] = smt_define(o, SMT(o, "(- %s (* %s %s))", d[i], k, d[order - i]));
        }
        d = next;
    }
    return g_string_append_c(goal, ')')->str;
}

// `share` is the part of the bound that falls to this source, which the first output has by
// `signal`.
static const char *is_small(Obligation *o, Transfer error, Transfer signal, mpq_srcptr share) {
    mpq_ptr rounding = rational_new(o->arena);
    mpq_set_d(rounding, literal_tolerance(o->proof->terms->precision));
    bool is_gain = signal.top.count == 1 && signal.bottom.count == 1;
    const char *limit =
        square(o, smt_number(o, is_gain && mpq_cmp(rounding, share) < 0 ? rounding : share));
    const char *reached = gain_reached(o, signal);
    const char *most =
        smt_define(o, SMT(o, "(* %s (ite (< %s 1.0) %s 1.0))", limit, reached, reached));
    if (is_long(error)) {
        const char *least = least_magnitude(o, error.bottom);
        return SMT(o, "(and (> %s 0.0) (<= %s (* %s %s %s)))", least,
                   square(o, norm(o, error.top, false)), most, least, least);
    }
    const char *c = smt_free_real(o, "cosine");
    const char *top = power_at(o, error.top, c);
    obligation_assume(o, SMT(o, "(<= (- 1.0) %s 1.0)", c));
    return SMT(o, "(<= %s (* %s %s))", top, most, power_at(o, error.bottom, c));
}

// ---- The bound

// The kernel's residue is only a hint: the obligation shows that it is right.
static Polynomial add_residue(Arena *arena, SmtScript *script, const AcceptedProof *proof,
                              TermId id, Multiple less, const Filter *filter, const char *name) {
    TermId count = terms_count(proof->terms);
    Multiple *claims = ARENA_NEW(arena, Multiple, count);
    for (TermId i = 0; i < count; i++) {
        claims[i] = proof->is_live[i] ? proof->steps[i].claim : (Multiple){NO_TERM, NULL};
    }
    Known known = known_new(arena, proof->terms, claims, claims);
    Ring ring = known_open_ring(&known, arena, KIND_FLOAT);
    LinearPart part = linear_part_new(&ring, &known, count);
    Polynomial form = polynomial_difference(&ring, term_as_variable(&ring, id),
                                            multiple_as_polynomial(&ring, less));
    Polynomial residue = {0};
    filter_residue(&part, form, filter, &residue);
    Obligation o = obligation_new(arena, proof, count);
    obligation_finish(&o, goal_of_residue(&o, id, less, filter, residue), script,
                      SMT(&o, "transfer functions: those of %s", name), false);
    return residue;
}

static GArray *sources_of(Arena *arena, Polynomial form) {
    GArray *sources = arena_array(arena, sizeof(TermId));
    GHashTable *known = arena_table(arena, NULL, NULL);
    for (size_t i = 0; i < form.count; i++) {
        TermId id = linear_term_of(&form.monomials[i]);
        if (g_hash_table_add(known, GUINT_TO_POINTER(id))) {
            g_array_append_val(sources, id);
        }
    }
    return sources;
}

void add_gain_bound(SmtScript *script, const AcceptedProof *proof, size_t output) {
    g_autoptr(Arena) arena = arena_new();
    const GainBound *bound = proof->bounds[output];
    TermId first = proof->outputs[0][output];
    const char *name = arena_printf(arena, "the difference at out%zu", output);
    Polynomial error =
        add_residue(arena, script, proof, proof->outputs[1][output],
                    (Multiple){first, rational_of(arena, 1, 1)}, bound->difference, name);
    Polynomial signal =
        add_residue(arena, script, proof, first, (Multiple){TERM_ONE, rational_new(arena)},
                    bound->first, arena_printf(arena, "the first side's out%zu", output));
    const GArray *sources = sources_of(arena, error);
    mpq_ptr share = rational_of(arena, 1, MAX(sources->len, 1));
    mpq_div_2exp(share, share, (mp_bitcnt_t)bound->exponent);
    for (guint i = 0; i < sources->len; i++) {
        TermId id = g_array_index(sources, TermId, i);
        Obligation o = obligation_new(arena, proof, 0);
        obligation_finish(&o, is_stable(&o, bound->difference->divisor), script,
                          SMT(&o, "stability: of %s", name), false);
        o = obligation_new(arena, proof, 0);
        const char *goal =
            is_small(&o, (Transfer){part_of(arena, error, id), bound->difference->divisor},
                     (Transfer){part_of(arena, signal, id), bound->first->divisor}, share);
        obligation_finish(&o, goal, script,
                          SMT(&o, "gain: from t%u to %s, at most 2^-%d / %u", id, name,
                              bound->exponent, sources->len),
                          false);
    }
}
