// Making terms, with one spelling for what has several.
#include "typing/equality/terms.h"

#include "typing/equality/constants.h"

enum { MOST_EXPANDED_POWER = 64, MOST_FACTOR_DEPTH = 8 };

static TermId append(Terms *terms, Term term) {
    term.operands =
        term.arity ? arena_copy(terms->arena, term.operands, term.arity * sizeof(TermId)) : NULL;
    term.timing = terms->timing;
    term.side = terms->side;
    term.origin = terms->origin;
    term.has_margin = terms->has_margin;
    term.magnitude = INFINITY;
    term.overflows = terms->overflows && term.op != OP_LITERAL;
    term.twin = NO_TERM;
    g_array_append_val(terms->terms, term);
    return terms->terms->len - 1;
}

Terms terms_new(Arena *arena, Precision precision) {
    Terms terms = {.arena = arena,
                   .terms = arena_array(arena, sizeof(Term)),
                   .precision = precision,
                   .domains = arena_table(arena, g_str_hash, g_str_equal),
                   .spellings = arena_table(arena, g_str_hash, g_str_equal)};
    term_number(&terms, KIND_FLOAT, 1);
    return terms;
}

// The cast of an int goes inside whatever commutes with it.
static Term real_twin(const Terms *terms, const TermId *id, TermId *operands) {
    Term twin = *term_at(terms, *id);
    bool is_choice = twin.form == TERM_ATOM && !twin.is_vector &&
                     (twin.op == OP_SELECT2 || twin.op == OP_MIN || twin.op == OP_MAX);
    if (twin.form != TERM_CONSTANT && !is_choice &&
        !(twin.form == TERM_ARITHMETIC && twin.never_wraps)) {
        operands[0] = *id;
        return (Term){.form = TERM_ATOM,
                      .op = OP_FLOAT,
                      .kind = KIND_FLOAT,
                      .arity = 1,
                      .operands = operands,
                      .is_vector = twin.is_vector};
    }
    for (size_t i = 0; i < twin.arity; i++) {
        operands[i] =
            twin.op == OP_SELECT2 && i == 0 ? twin.operands[0] : term_real(terms, twin.operands[i]);
    }
    twin.kind = KIND_FLOAT;
    twin.value.executed = round_to(terms->precision, twin.value.executed);
    twin.operands = operands;
    return twin;
}

TermId term_add(Terms *terms, Term term) {
    TermId id = append(terms, term);
    if (term.kind == KIND_INT) {
        TermId operands[3];
        TermId twin = append(terms, real_twin(terms, &id, operands));
        term_to_change(terms, id)->twin = twin;
        term_to_change(terms, twin)->twin = id;
    }
    return id;
}

TermId term_real(const Terms *terms, TermId id) {
    return term_at(terms, id)->kind == KIND_INT ? term_at(terms, id)->twin : id;
}

TermId term_of_constant(Terms *terms, Kind kind, Constant value) {
    terms->has_infinity |= !value.exact;
    return term_add(terms,
                    (Term){.form = value.exact ? TERM_CONSTANT : TERM_ATOM,
                           .op = OP_LITERAL,
                           .kind = kind,
                           .size = value.exact ? 0 : (value.executed > 0) - (value.executed < 0),
                           .value = value});
}

TermId term_number(Terms *terms, Kind kind, double value) {
    Constant constant = constant_of_literal(terms, kind, value, false);
    return term_of_constant(terms, kind, constant);
}

bool term_value(const Terms *terms, TermId id, double *value) {
    *value = term_at(terms, id)->value.executed;
    return term_at(terms, id)->op == OP_LITERAL;
}

bool term_is_number(const Terms *terms, TermId id, double number) {
    const Term *term = id == NO_TERM ? NULL : term_at(terms, id);
    return term && term->form == TERM_CONSTANT && term->value.executed == number &&
           mpq_get_d(term->value.exact) == number &&
           mpz_popcount(mpq_denref(term->value.exact)) == 1 &&
           mpz_sizeinbase(mpq_numref(term->value.exact), 2) <= 32;
}

TermId term_scale(Terms *terms, Op op, TermId a, TermId b) {
    mpq_srcptr exact = (op == OP_DIV ? rational_quotient : rational_product)(
        terms->arena, term_at(terms, a)->value.exact, term_at(terms, b)->value.exact);
    return term_of_constant(terms, KIND_FLOAT, (Constant){exact, mpq_get_d(exact), NAN});
}

static void set_nonzero(Terms *terms, TermId id, int depth) {
    Term *term = term_to_change(terms, id);
    bool has_factors =
        !term->is_nonzero && depth > 0 && !term->is_vector &&
        ((term->op == OP_MUL && term->kind == KIND_FLOAT) || term_is_reciprocal(term));
    term->is_nonzero = true;
    for (size_t i = 0; has_factors && i < term->arity; i++) {
        set_nonzero(terms, term->operands[i], depth - 1);
    }
}

void term_set_nonzero(Terms *terms, TermId id) {
    set_nonzero(terms, term_real(terms, id), MOST_FACTOR_DEPTH);
}

// It goes through products. 1/(1/x) is x, but the second side must keep what may be undefined.
static TermId reciprocal(Terms *terms, TermId id, int depth) {
    Term term = *term_at(terms, id);
    if (term.form == TERM_CONSTANT && mpq_sgn(term.value.exact) != 0) {
        return term_scale(terms, OP_DIV, TERM_ONE, id);
    }
    if (term_is_reciprocal(&term) && (terms->side == 0 || !term.is_at_risk) && !term.overflows) {
        return term.operands[0];
    }
    bool is_product =
        term.form == TERM_ARITHMETIC && term.op == OP_MUL && !term.overflows && depth > 0;
    TermId operands[] = {id, NO_TERM};
    for (size_t i = 0; is_product && i < 2; i++) {
        operands[i] = reciprocal(terms, term.operands[i], depth - 1);
    }
    return term_add(terms, (Term){.form = is_product ? TERM_ARITHMETIC : TERM_ATOM,
                                  .op = is_product ? OP_MUL : OP_DIV,
                                  .kind = KIND_FLOAT,
                                  .arity = 1 + is_product,
                                  .operands = operands,
                                  .is_at_risk = !is_product && terms->is_at_risk});
}

static TermId power(Terms *terms, TermId base, int64_t exponent, bool never_wraps) {
    if (exponent <= 1) {
        TermId one = term_number(terms, term_at(terms, base)->kind, 1);
        return exponent == 1 ? base
               : exponent == 0
                   ? one
                   : term_apply(terms, OP_DIV, one, power(terms, base, -exponent, false), false);
    }
    TermId half = power(terms, base, exponent / 2, never_wraps);
    TermId square = term_apply(terms, OP_MUL, half, half, never_wraps);
    return exponent % 2 ? term_apply(terms, OP_MUL, square, base, never_wraps) : square;
}

static TermId respelled_power(Terms *terms, Op op, TermId a, TermId b, bool never_wraps) {
    double exponent = 0;
    if (!term_value(terms, b, &exponent)) {
        return op == OP_POW && term_is_number(terms, a, 10)
                   ? term_apply(terms, OP_EXP10, b, NO_TERM, false)
                   : NO_TERM;
    }
    if (!term_is_number(terms, b, exponent)) {
        return NO_TERM;
    }
    if (exponent == 0.5 || exponent == 0.25) {
        TermId root = term_apply(terms, OP_SQRT, a, NO_TERM, false);
        return exponent == 0.5 ? root : term_apply(terms, OP_SQRT, root, NO_TERM, false);
    }
    // x^0 would drop what may be undefined in x.
    return exponent == floor(exponent) && fabs(exponent) <= MOST_EXPANDED_POWER &&
                   (exponent != 0 || terms->side == 0)
               ? power(terms, a, (int64_t)exponent, never_wraps)
               : NO_TERM;
}

// `x op y` where y leaves x as it is.
static bool is_neutral(const Terms *terms, Op op, TermId x, TermId y) {
    bool is_idempotent = op == OP_AND || op == OP_OR || op == OP_MIN || op == OP_MAX;
    return (is_idempotent && x == y) ||
           (op == OP_AND && (term_is_number(terms, y, -1) ||
                             (term_is_number(terms, y, 1) && term_at(terms, x)->is_boolean))) ||
           ((op == OP_OR || op == OP_XOR || op == OP_SHL || op == OP_SHR) &&
            term_is_number(terms, y, 0));
}

static TermId respelled(Terms *terms, Op op, TermId a, TermId b, bool never_wraps) {
    Term x = *term_at(terms, a);
    TermId whole = x.kind == KIND_INT ? a : x.twin;
    switch (op) {
    case OP_FLOAT: return term_real(terms, a);
    case OP_INT: return never_wraps || x.kind == KIND_INT ? whole : NO_TERM;
    case OP_DIV:
        return term_apply(terms, OP_MUL, a, reciprocal(terms, b, MOST_FACTOR_DEPTH), false);
    case OP_FLOOR:
    case OP_CEIL:
    case OP_RINT: return whole == NO_TERM ? NO_TERM : a;
    case OP_NEG: return term_apply(terms, OP_SUB, term_number(terms, x.kind, 0), a, never_wraps);
    case OP_GT:
    case OP_GE: return term_apply(terms, op == OP_GT ? OP_LT : OP_LE, b, a, false);
    case OP_NE:
        return whole != NO_TERM && term_at(terms, whole)->is_boolean && term_is_number(terms, b, 0)
                   ? whole
                   : NO_TERM;
    case OP_MOD: return x.kind == KIND_FLOAT ? term_apply(terms, OP_FMOD, a, b, false) : NO_TERM;
    case OP_POW:
    case OP_INT_POW: return respelled_power(terms, op, a, b, never_wraps);
    default:
        return is_neutral(terms, op, a, b)                      ? a
               : op_commutes(op) && is_neutral(terms, op, b, a) ? b
                                                                : NO_TERM;
    }
}

// Only one level of a choice or a product, which is as far as people move a function.
static TermId spread(Terms *terms, Op op, TermId a, TermId b, bool never_wraps) {
    TermId operands[] = {a, b};
    size_t which = b != NO_TERM && term_at(terms, a)->op != OP_SELECT2;
    Term inner = *term_at(terms, operands[which]);
    bool is_choice = inner.op == OP_SELECT2 && !op_is_arithmetic(op) && !op_is_comparison(op) &&
                     op != OP_MIN && op != OP_MAX && op != OP_ABS;
    bool is_product = op == OP_ABS && inner.op == OP_MUL && inner.kind == KIND_FLOAT;
    if (inner.is_vector || inner.overflows || (!is_choice && !is_product)) {
        return NO_TERM;
    }
    TermId parts[2];
    terms->spreads_choices = false;
    for (size_t i = 0; i < 2; i++) {
        operands[which] = inner.operands[i + is_choice];
        parts[i] = term_apply(terms, op, operands[0], operands[1], never_wraps);
    }
    terms->spreads_choices = true;
    return is_choice ? term_select(terms, inner.operands[0], parts[0], parts[1])
                     : term_apply(terms, OP_MUL, parts[0], parts[1], false);
}

TermId term_off_tie(Terms *terms, TermId id) {
    const Term *term = id == NO_TERM ? NULL : term_at(terms, id);
    return term && term->form == TERM_CONSTANT && rational_is_whole(term->value.exact) &&
                   term->value.executed != floor(term->value.executed)
               ? term_of_constant(terms, KIND_FLOAT,
                                  constant_as_executed(terms->arena, term->value.executed))
               : id;
}

TermId term_apply(Terms *terms, Op op, TermId a, TermId b, bool never_wraps) {
    Term x = *term_at(terms, a);
    Term y = *term_at(terms, b == NO_TERM ? a : b);
    if (x.op == OP_LITERAL && y.op == OP_LITERAL &&
        !(op_reads_sign_of_zero(op) && terms->spelling)) {
        return term_of_constant(terms, kind_for(result_letter(op), x.kind, KIND_FLOAT),
                                constant_result(terms, op, &x, &y));
    }
    if (op != OP_MUL && op != OP_DIV) {
        a = term_off_tie(terms, a);
        b = term_off_tie(terms, b);
    }
    TermId known = respelled(terms, op, a, b, never_wraps);
    known = known == NO_TERM && terms->spreads_choices && !terms->is_at_risk
                ? spread(terms, op, a, b, never_wraps)
                : known;
    if (known != NO_TERM) {
        return known;
    }
    bool compares = op_is_comparison(op);
    bool has_infinity =
        (x.op == OP_LITERAL && x.form == TERM_ATOM) || (y.op == OP_LITERAL && y.form == TERM_ATOM);
    return term_add(
        terms, (Term){.form = op_is_arithmetic(op) && !has_infinity ? TERM_ARITHMETIC : TERM_ATOM,
                      .op = op,
                      .kind = kind_for(result_letter(op), x.kind, KIND_FLOAT),
                      .arity = b == NO_TERM ? 1 : 2,
                      .size = op_reads_sign_of_zero(op) ? terms->spelling : 0,
                      .operands = (TermId[]){compares ? term_real(terms, a) : a,
                                             compares ? term_real(terms, b) : b},
                      .never_wraps = never_wraps,
                      .is_at_risk = terms->is_at_risk && operator_of(op)->hazard != HAZARD_NONE,
                      .is_boolean = compares || ((op == OP_AND || op == OP_OR || op == OP_XOR) &&
                                                 x.is_boolean && y.is_boolean)});
}

TermId term_select(Terms *terms, TermId condition, TermId if_zero, TermId otherwise) {
    condition = term_apply(terms, OP_NE, condition, term_number(terms, KIND_INT, 0), false);
    double value = 0;
    if (term_value(terms, condition, &value) || (if_zero == otherwise && terms->side == 0)) {
        return value == 0 ? if_zero : otherwise;
    }
    if_zero = term_off_tie(terms, if_zero);
    otherwise = term_off_tie(terms, otherwise);
    return term_add(terms, (Term){.form = TERM_ATOM,
                                  .op = OP_SELECT2,
                                  .kind = term_at(terms, if_zero)->kind,
                                  .arity = 3,
                                  .operands = (TermId[]){condition, if_zero, otherwise}});
}

void terms_mark_cone(const Terms *terms, TermId root, bool *marks) {
    g_autoptr(GArray) pending = g_array_new(false, false, sizeof(TermId));
    g_array_append_val(pending, root);
    while (pending->len) {
        TermId id = g_array_index(pending, TermId, --pending->len);
        if (id == NO_TERM || marks[id]) {
            continue;
        }
        const Term *term = term_at(terms, id);
        marks[id] = true;
        g_array_append_vals(pending, term->operands, term->arity);
        for (const Timing *timing = term->op == OP_LITERAL ? NULL : &term->timing;
             timing && timing->clock; timing = timing->outer) {
            g_array_append_val(pending, *timing->clock);
        }
        if (term->is_boolean) {
            g_array_append_val(pending, term->twin);
        }
    }
}

void terms_mark_users(const Terms *terms, bool *marks) {
    g_autofree TermId *firsts = SCRATCH_NEW(TermId, terms_count(terms));     // of the edges, from 1
    g_autoptr(GArray) edges = g_array_new(false, false, 2 * sizeof(TermId)); // a user, the next
    g_autoptr(GArray) pending = g_array_new(false, false, sizeof(TermId));
    for (TermId id = 0; id < terms_count(terms); id++) {
        const Term *term = term_at(terms, id);
        for (size_t i = 0; i < term->arity; i++) {
            g_array_append_vals(edges, (TermId[]){id, firsts[term->operands[i]]}, 1);
            firsts[term->operands[i]] = edges->len;
        }
        if (marks[id]) {
            g_array_append_val(pending, id);
        }
    }
    while (pending->len) {
        for (TermId next = firsts[g_array_index(pending, TermId, --pending->len)]; next;) {
            const TermId *edge = &g_array_index(edges, TermId, 2 * (size_t)(next - 1));
            if (!marks[edge[0]]) {
                marks[edge[0]] = true;
                g_array_append_val(pending, edge[0]);
            }
            next = edge[1];
        }
    }
}
