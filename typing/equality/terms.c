// Making terms, with one spelling for what has several.
#include "typing/equality/terms.h"

enum { MOST_EXPANDED_POWER = 64 };

static TermId append(Terms *terms, Term term) {
    term.operands =
        term.arity ? arena_copy(terms->arena, term.operands, term.arity * sizeof(TermId)) : NULL;
    term.timing = terms->timing;
    term.side = terms->side;
    term.origin = terms->origin;
    term.twin = term.lemma = NO_TERM;
    g_array_append_val(terms->terms, term);
    return terms->terms->len - 1;
}

Terms terms_new(Arena *arena, Precision precision) {
    Terms terms = {.arena = arena,
                   .terms = arena_array(arena, sizeof(Term)),
                   .precision = precision,
                   .domains = arena_table(arena, g_str_hash, g_str_equal)};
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
    twin.operands = operands;
    return twin;
}

TermId term_add(Terms *terms, Term term) {
    TermId id = append(terms, term);
    if (term.kind == KIND_INT) {
        TermId operands[3];
        TermId twin = append(terms, real_twin(terms, &id, operands));
        term_at(terms, id)->twin = twin;
        term_at(terms, twin)->twin = id;
    }
    return id;
}

TermId term_real(const Terms *terms, TermId id) {
    return term_at(terms, id)->kind == KIND_INT ? term_at(terms, id)->twin : id;
}

// `spread` is what the rounding of other constants has added. A small whole number is exact.
static TermId constant_within(Terms *terms, Kind kind, double value, double spread) {
    if (!isfinite(value)) {
        return term_add(terms, (Term){.form = TERM_ATOM,
                                      .op = OP_LITERAL,
                                      .kind = kind,
                                      .size = isnan(value) ? 0
                                              : value > 0  ? 1
                                                           : -1,
                                      .value.middle = value});
    }
    double unit = constant_unit(terms->precision);
    double most = fmax(fabs(value) * terms_most_doubt(terms), 16 * unit);
    bool is_exact = value == floor(value) && fabs(value) < 0.25 / unit;
    double radius = kind == KIND_INT ? 0 : fmin(spread, most) + (is_exact ? 0 : unit * fabs(value));
    return term_add(
        terms,
        (Term){.form = TERM_CONSTANT, .op = OP_LITERAL, .kind = kind, .value = {value, radius}});
}

TermId term_number(Terms *terms, Kind kind, double value) {
    return constant_within(terms, kind, value, 0);
}

bool term_value(const Terms *terms, TermId id, double *value) {
    *value = (double)term_at(terms, id)->value.middle;
    return term_at(terms, id)->op == OP_LITERAL;
}

static bool is_number(const Terms *terms, TermId id, double number) {
    double value = 0;
    return id != NO_TERM && term_value(terms, id, &value) && value == number;
}

// A constant is what the program's own arithmetic makes of it, so a cast that falls short by a
// rounding error gives another constant.
static TermId folded(Terms *terms, Op op, const Term *a, const Term *b) {
    double x = (double)a->value.middle;
    double y = (double)b->value.middle;
    Number result = operator_fold(op, (Number[]){{a->kind, x}, {b->kind, y}}, terms->precision);
    double exact = operator_apply(op, a->kind, x, y);
    double spread = 0;
    bool is_smooth = result.kind == KIND_FLOAT && !op_has(op, TO_WHOLE);
    for (int corner = 0; is_smooth && corner < 4; corner++) {
        double moved =
            operator_apply(op, a->kind, x + (corner & 1 ? 1 : -1) * (double)a->value.radius,
                           y + (corner & 2 ? 1 : -1) * (double)b->value.radius);
        spread = fmax(spread, fabs(moved - exact));
    }
    return constant_within(terms, result.kind, result.value,
                           fmax(spread, fabs(exact - result.value)));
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
        return op == OP_POW && is_number(terms, a, 10)
                   ? term_apply(terms, OP_EXP10, b, NO_TERM, false)
                   : NO_TERM;
    }
    if (exponent == 0.5 || exponent == 0.25) {
        TermId root = term_apply(terms, OP_SQRT, a, NO_TERM, false);
        return exponent == 0.5 ? root : term_apply(terms, OP_SQRT, root, NO_TERM, false);
    }
    return exponent == floor(exponent) && fabs(exponent) <= MOST_EXPANDED_POWER
               ? power(terms, a, (int64_t)exponent, never_wraps)
               : NO_TERM;
}

// `x op y` where y leaves x as it is.
static bool is_neutral(const Terms *terms, Op op, TermId x, TermId y) {
    bool is_idempotent = op == OP_AND || op == OP_OR || op == OP_MIN || op == OP_MAX;
    return (is_idempotent && x == y) ||
           (op == OP_AND && (is_number(terms, y, -1) ||
                             (is_number(terms, y, 1) && term_at(terms, x)->is_boolean))) ||
           ((op == OP_OR || op == OP_XOR || op == OP_SHL || op == OP_SHR) &&
            is_number(terms, y, 0));
}

static TermId respelled(Terms *terms, Op op, TermId a, TermId b, bool never_wraps) {
    Term x = *term_at(terms, a);
    TermId whole = x.kind == KIND_INT ? a : x.twin;
    switch (op) {
    case OP_FLOAT: return term_real(terms, a);
    case OP_INT: return whole;
    case OP_FLOOR:
    case OP_CEIL:
    case OP_RINT: return whole == NO_TERM ? NO_TERM : a;
    case OP_NEG: return term_apply(terms, OP_SUB, term_number(terms, x.kind, 0), a, never_wraps);
    case OP_GT:
    case OP_GE: return term_apply(terms, op == OP_GT ? OP_LT : OP_LE, b, a, false);
    case OP_NE:
        return whole != NO_TERM && term_at(terms, whole)->is_boolean && is_number(terms, b, 0)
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

TermId term_apply(Terms *terms, Op op, TermId a, TermId b, bool never_wraps) {
    Term x = *term_at(terms, a);
    Term y = *term_at(terms, b == NO_TERM ? a : b);
    if (x.op == OP_LITERAL && y.op == OP_LITERAL) {
        return folded(terms, op, &x, &y);
    }
    TermId known = respelled(terms, op, a, b, never_wraps);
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
                      .operands = (TermId[]){compares ? term_real(terms, a) : a,
                                             compares ? term_real(terms, b) : b},
                      .never_wraps = never_wraps,
                      .is_boolean = compares || ((op == OP_AND || op == OP_OR || op == OP_XOR) &&
                                                 x.is_boolean && y.is_boolean)});
}

TermId term_select(Terms *terms, TermId condition, TermId if_zero, TermId otherwise) {
    condition = term_apply(terms, OP_NE, condition, term_number(terms, KIND_INT, 0), false);
    double value = 0;
    if (term_value(terms, condition, &value) || if_zero == otherwise) {
        return value == 0 ? if_zero : otherwise;
    }
    return term_add(terms, (Term){.form = TERM_ATOM,
                                  .op = OP_SELECT2,
                                  .kind = term_at(terms, if_zero)->kind,
                                  .arity = 3,
                                  .operands = (TermId[]){condition, if_zero, otherwise}});
}
