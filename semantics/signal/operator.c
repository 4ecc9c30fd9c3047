#include "semantics/signal/operator.h"

#include <string.h>

#define NUMERIC_ROW(id, name, signature, traits, on_floats, on_ints, hazard, ...)                  \
    {name, signature, sizeof(signature) - 3, traits, HAZARD_##hazard, #on_floats},
#define STRUCTURAL_ROW(id, name, signature, traits, meaning)                                       \
    {name, signature, sizeof(signature) - 3, traits, HAZARD_NONE, meaning},

static const Operator OPERATORS[OP_COUNT] = {NUMERIC_OPERATORS(NUMERIC_ROW)
                                                 STRUCTURAL_OPERATORS(STRUCTURAL_ROW)};

const Operator *operator_of(Op op) {
    return &OPERATORS[op];
}

bool op_has(Op op, unsigned traits) {
    return op != OP_COUNT && OPERATORS[op].traits & traits;
}

Op operator_named(const char *name) {
    for (Op op = 0; op < OP_COUNT; op++) {
        if (strcmp(OPERATORS[op].name, name) == 0 && !op_has(op, HOMONYM)) {
            return op;
        }
    }
    return OP_COUNT;
}

char operand_letter(Op op, size_t operand) {
    return OPERATORS[op].signature[OPERATORS[op].traits & VARIADIC ? 0 : operand];
}

char result_letter(Op op) {
    return OPERATORS[op].signature[OPERATORS[op].arity + 1];
}

int infix_priority(Op op) {
    static const unsigned char PRIORITIES[OP_COUNT] = {
        [OP_LT] = 5,  [OP_LE] = 5,  [OP_GT] = 5,      [OP_GE] = 5,   [OP_EQ] = 5,
        [OP_NE] = 5,  [OP_ADD] = 6, [OP_SUB] = 6,     [OP_OR] = 6,   [OP_MUL] = 7,
        [OP_DIV] = 7, [OP_MOD] = 7, [OP_AND] = 7,     [OP_XOR] = 7,  [OP_SHL] = 7,
        [OP_SHR] = 7, [OP_POW] = 8, [OP_INT_POW] = 8, [OP_DELAY] = 9};
    return PRIORITIES[op];
}

// Many rows of the table have the same entry in a column.
// NOLINTBEGIN(bugprone-branch-clone)

#define CASE_ON_FLOATS(id, name, signature, traits, on_floats, ...)                                \
    case OP_##id:                                                                                  \
        return (on_floats);
#define CASE_ON_INTS(id, name, signature, traits, on_floats, on_ints, ...)                         \
    case OP_##id:                                                                                  \
        return (on_ints);
#define CASE_UNDEFINED(id, name, signature, traits, on_floats, on_ints, hazard, undefined, ...)    \
    case OP_##id:                                                                                  \
        return (undefined);
#define CASE_IN_MPFR(id, name, signature, traits, on_floats, on_ints, hazard, undefined, in_mpfr)  \
    case OP_##id: (void)(in_mpfr); break;

double operator_apply(Op op, Kind first, double a, double b) {
    int32_t i = saturate(a);
    int32_t j = saturate(b);
    if (first == KIND_INT && result_letter(op) != 'f') {
        switch (op) {
            NUMERIC_OPERATORS(CASE_ON_INTS)
        default: return 0;
        }
    }
    switch (op) {
        NUMERIC_OPERATORS(CASE_ON_FLOATS)
    default: return 0;
    }
}

bool operator_is_undefined(Op op, double a, double b) {
    switch (op) {
        NUMERIC_OPERATORS(CASE_UNDEFINED)
    default: return false;
    }
}

void operator_apply_mpfr(Op op, mpfr_ptr r, mpfr_srcptr x, mpfr_srcptr y, mpfr_rnd_t m) {
    double a = mpfr_get_d(x, MPFR_RNDN);
    double b = OPERATORS[op].arity > 1 ? mpfr_get_d(y, MPFR_RNDN) : 0;
    int32_t i = saturate(a);
    int32_t j = saturate(b);
    switch (op) {
        NUMERIC_OPERATORS(CASE_IN_MPFR)
    default: break;
    }
}

// NOLINTEND(bugprone-branch-clone)

unsigned chosen_operand(Op op, double selector) {
    double value = op == OP_SELECT2 ? saturate(selector) != 0 : selector;
    return value == 0 ? 1 : value == 1 ? 2 : 3;
}

Kind kind_for(char letter, Kind join, Kind own) {
    return letter == 'i' ? KIND_INT : letter == 'f' ? KIND_FLOAT : letter == 'n' ? join : own;
}

static double convert(double value, Kind kind, Precision precision) {
    return kind == KIND_INT ? saturate(value) : round_to(precision, value);
}

Number operator_fold(Op op, const Number *operands, Precision precision) {
    Number a = operands[0];
    Number b = OPERATORS[op].arity > 1 ? operands[1] : a;
    if (op == OP_POW && a.kind == KIND_INT && is_int_exponent(b)) {
        op = OP_INT_POW;
    }
    Kind join = kind_join(a.kind, b.kind);
    Kind first = kind_for(operand_letter(op, 0), join, a.kind);
    Kind second = kind_for(operand_letter(op, OPERATORS[op].arity - 1), join, b.kind);
    Kind kind = kind_for(result_letter(op), join, join);
    double x = convert(round_to(a.kind == KIND_INT ? PRECISION_DOUBLE : precision, a.value), first,
                       precision);
    double y = convert(round_to(b.kind == KIND_INT ? PRECISION_DOUBLE : precision, b.value), second,
                       precision);
    return (Number){kind, convert(operator_apply(op, first, x, y), kind, precision)};
}
