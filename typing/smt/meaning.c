#include "typing/smt/meaning.h"

#include <inttypes.h>

typedef struct {
    GHashTable *expanded;  // the terms whose meaning is given
    const TermId *nonzero; // by base
    bool takes_cases;      // conditions are read through their real twins, which have the claims
} Scope;

const char *smt_multiple(Obligation *o, Multiple multiple) {
    return multiple.base == TERM_ONE
               ? smt_number(o, multiple.scale)
               : smt_scaled(o, multiple.scale, smt_variable(o, (Sample){multiple.base, 0}));
}

static const Term *term_of(const Obligation *o, TermId id) {
    return term_at(o->proof->terms, id);
}

static const char *given(Obligation *o, TermId id) {
    return smt_multiple(o, obligation_given(o, id));
}

// ---- Operations

static const char *int_operator(Op op) {
    switch (op) {
    case OP_ADD: return "bvadd";
    case OP_SUB: return "bvsub";
    case OP_MUL: return "bvmul";
    case OP_AND: return "bvand";
    case OP_OR: return "bvor";
    case OP_XOR: return "bvxor";
    default: return NULL;
    }
}

static const char *binary(Obligation *o, const char *name, const Term *term) {
    const char *a = given(o, term->operands[0]);
    return SMT(o, "(%s %s %s)", name, a, given(o, term->operands[1]));
}

// All that tells one operation from another, as text.
static const char *operation_key(const Obligation *o, const Term *term) {
    GString *key = arena_string(o->arena);
    g_string_printf(key, "%d %d %d %" PRId64, term->op, term->kind, term->is_vector, term->size);
    for (size_t i = 0; i < term->arity; i++) {
        g_string_append_printf(key, " %d", term_of(o, term->operands[i])->kind);
    }
    for (int64_t i = 0; term->data && i < term->size; i++) {
        double value = term->kind == KIND_INT ? term->data[i]
                                              : round_to(o->proof->terms->precision, term->data[i]);
        g_string_append_printf(key, " %a", value == 0 ? 0 : value);
    }
    return key->str;
}

// If the operation has a memory, its arguments stand for the operands' whole past.
static const char *uninterpreted(Obligation *o, const Term *term) {
    const char *name = smt_function(o, operation_key(o, term), term->arity);
    GString *call = g_string_append(arena_string(o->arena), name);
    for (size_t i = 0; i < term->arity; i++) {
        g_string_append_printf(call, " %s", given(o, term->operands[i]));
    }
    if (op_commutes(term->op)) {
        obligation_assume(o, SMT(o, "(= (%s) (%s %s %s))", call->str, name,
                                 given(o, term->operands[1]), given(o, term->operands[0])));
    }
    return term->arity ? SMT(o, "(%s)", call->str) : name;
}

static const char *zero_or_one(Obligation *o, const char *value) {
    obligation_assume(o, SMT(o, "(or (= %s 0.0) (= %s 1.0))", value, value));
    return value;
}

static const char *is_true(Obligation *o, TermId condition) {
    const Scope *scope = o->data;
    const Term *term = term_of(o, condition);
    return SMT(o, "(distinct %s 0.0)",
               scope->takes_cases && term->is_boolean ? zero_or_one(o, given(o, term->twin))
                                                      : given(o, condition));
}

// The formula of an int that is 0 or 1 by its operation; NULL for any other.
static const char *formula_of(Obligation *o, const Term *term) {
    static const char *const NAMES[OP_COUNT] = {
        [OP_LT] = "<",        [OP_LE] = "<=",   [OP_GT] = ">",  [OP_GE] = ">=",  [OP_EQ] = "=",
        [OP_NE] = "distinct", [OP_AND] = "and", [OP_OR] = "or", [OP_XOR] = "xor"};
    if (!NAMES[term->op] || term->is_vector) {
        return NULL;
    }
    if (op_is_comparison(term->op)) {
        return binary(o, NAMES[term->op], term);
    }
    if (!term_of(o, term->operands[0])->is_boolean || !term_of(o, term->operands[1])->is_boolean) {
        return NULL;
    }
    const char *a = is_true(o, term->operands[0]);
    return SMT(o, "(%s %s %s)", NAMES[term->op], a, is_true(o, term->operands[1]));
}

static const char *cast(Obligation *o, TermId whole) {
    const Scope *scope = o->data;
    const Term *term = term_of(o, whole);
    if (!scope->takes_cases || obligation_given(o, whole).base == TERM_ONE) {
        return given(o, whole);
    }
    const char *formula = formula_of(o, term);
    return formula            ? SMT(o, "(ite %s 1.0 0.0)", formula)
           : term->is_boolean ? zero_or_one(o, given(o, whole))
                              : given(o, whole);
}

// It stays a free variable, of which this is known.
static void assume_reciprocal(Obligation *o, TermId id) {
    const Scope *scope = o->data;
    TermId divisor = term_of(o, id)->operands[0];
    const char *x = given(o, divisor);
    const char *r = smt_variable(o, (Sample){id, 0});
    TermId nonzero = scope->nonzero[obligation_given(o, divisor).base];
    obligation_assume(o, SMT(o, "(ite (= %s 0.0) (= %s 0.0) (= (* %s %s) 1.0))", x, r, x, r));
    if (scope->takes_cases && nonzero < o->limit) {
        obligation_assume(o, SMT(o, "(distinct %s 0.0)", given(o, nonzero)));
    }
}

static const char *atom(Obligation *o, const Term *term) {
    const char *formula = formula_of(o, term);
    if (formula) {
        return SMT(o, "(ite %s 1.0 0.0)", formula);
    }
    if (term->op == OP_MIN || term->op == OP_MAX) {
        const char *test = binary(o, term->op == OP_MIN ? "<" : ">", term);
        return SMT(o, "(ite %s %s %s)", test, given(o, term->operands[0]),
                   given(o, term->operands[1]));
    }
    if (term->op == OP_ABS && term->kind == KIND_FLOAT) {
        const char *x = given(o, term->operands[0]);
        return SMT(o, "(ite (< %s 0.0) (- %s) %s)", x, x, x);
    }
    if (term->op == OP_SELECT2) {
        const char *test = is_true(o, term->operands[0]);
        const char *otherwise = given(o, term->operands[2]);
        return SMT(o, "(ite %s %s %s)", test, otherwise, given(o, term->operands[1]));
    }
    return term->op == OP_FLOAT ? cast(o, term->operands[0]) : uninterpreted(o, term);
}

static const char *meaning_of(Obligation *o, Sample sample) {
    const Scope *scope = o->data;
    const Term *term = term_of(o, sample.id);
    if (term->form == TERM_CONSTANT) {
        return smt_number(o, term->value.exact);
    }
    if (term->form == TERM_DELAY ||
        !g_hash_table_contains(scope->expanded, GUINT_TO_POINTER(sample.id))) {
        return NULL;
    }
    if (o->is_modular) {
        return int_operator(term->op) && !term->is_vector ? binary(o, int_operator(term->op), term)
                                                          : NULL;
    }
    if (term_is_reciprocal(term)) {
        assume_reciprocal(o, sample.id);
        return NULL;
    }
    if (term->form == TERM_ARITHMETIC) {
        return term->kind == KIND_FLOAT ? binary(o, operator_of(term->op)->name, term) : NULL;
    }
    return term->is_vector ? uninterpreted(o, term) : atom(o, term);
}

const char *goal_of_operation(Obligation *o, const TermId *nonzero) {
    TermId id = o->limit;
    const Step *step = &o->proof->steps[id];
    const Term *term = term_of(o, id);
    Scope scope = {arena_table(o->arena, NULL, NULL), nonzero, step->rule == RULE_ALGEBRA};
    o->data = ARENA_COPY(o->arena, scope);
    o->meaning = meaning_of;
    o->is_modular = term->kind == KIND_INT && !term->is_vector &&
                    (step->rule == RULE_ALGEBRA || int_operator(term->op));
    const char *value = smt_variable(o, (Sample){id, 0});
    for (size_t i = 0; step->rule == RULE_ALGEBRA && i < step->expansion_count; i++) {
        g_hash_table_add(scope.expanded, GUINT_TO_POINTER(step->expansions[i]));
    }
    if (step->rule == RULE_CONGRUENCE) {
        g_hash_table_add(scope.expanded, GUINT_TO_POINTER(id));
        g_hash_table_add(scope.expanded, GUINT_TO_POINTER(step->other));
    }
    if (step->rule == RULE_CONGRUENCE && obligation_given(o, step->other).base != step->other) {
        const char *other = smt_variable(o, (Sample){step->other, 0});
        obligation_assume(o, SMT(o, "(= %s %s)", other, given(o, step->other)));
    }
    return SMT(o, "(= %s %s)", value, smt_multiple(o, step->claim));
}

// ---- Delays

static const char *sample_at(Obligation *o, TermId id, const char *tick) {
    return term_of(o, id)->form == TERM_CONSTANT
               ? smt_number(o, term_of(o, id)->value.exact)
               : SMT(o, "(%s %s)", smt_function(o, SMT(o, "past %u", id), 1), tick);
}

// Its value at the tick n. The claim of its source is the induction's hypothesis: it holds before
// n, and at n only if the source is an earlier term.
static const char *delay_value(Obligation *o, TermId id) {
    const Term *term = term_of(o, id);
    if (term->form != TERM_DELAY) {
        return smt_variable(o, (Sample){id, 0});
    }
    TermId source = term->operands[0];
    const char *amount = given(o, term->operands[1]);
    Multiple ticks = obligation_given(o, term->operands[1]);
    const char *tick = ticks.base == TERM_ONE && mpq_sgn(ticks.scale) >= 0
                           ? SMT(o, "(- n %s)", amount)
                           : SMT(o, "(ite (< %s 0.0) n (- n %s))", amount, amount);
    const char *read = sample_at(o, source, tick);
    Multiple claim = o->proof->steps[source].claim;
    if (term->surely_delays && ticks.base != TERM_ONE) {
        obligation_assume(o, SMT(o, "(>= %s 1.0)", amount));
    }
    if (term_of(o, source)->form != TERM_CONSTANT &&
        (claim.base != source || !rational_is_one(claim.scale))) {
        const char *claimed = smt_scaled(o, claim.scale, sample_at(o, claim.base, tick));
        obligation_assume(o, SMT(o, "(=> (and (<= 0.0 %s) (%s %s n)) (= %s %s))", tick,
                                 source < o->limit ? "<=" : "<", tick, read, claimed));
    }
    return SMT(o, "(ite (< %s 0.0) 0.0 %s)", tick, read);
}

const char *goal_of_delay(Obligation *o) {
    const Step *step = &o->proof->steps[o->limit];
    smt_free_real(o, "n");
    const char *value = delay_value(o, o->limit);
    if (step->rule == RULE_CONGRUENCE) {
        const char *other = delay_value(o, step->other);
        obligation_assume(o, SMT(o, "(= %s %s)", other, given(o, step->other)));
    }
    return SMT(o, "(= %s %s)", value, smt_multiple(o, step->claim));
}
