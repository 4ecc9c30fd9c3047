#include "semantics/faust/constant.h"

// Single precision holds every whole number up to this.
static const double EXACT_IN_SINGLE = 1 << 24;

Constant constant_of(Number number) {
    bool is_int = number.kind == KIND_INT;
    return (Constant){number.value, number.kind, true, is_int, is_int};
}

static bool keeps_int_likeness(Op op, double b) {
    return result_letter(op) == 'n' || op == OP_DIV || (op == OP_POW && b >= 0);
}

static bool survives_single(Constant constant) {
    return constant.exact && fabs(constant.value) <= EXACT_IN_SINGLE;
}

static Constant apply_numeric(Op op, Constant a, Constant b) {
    if (!a.known || !b.known) {
        return (Constant){0};
    }
    Number operands[] = {{a.kind, a.value}, {b.kind, b.value}};
    Constant result = constant_of(operator_fold(op, operands, PRECISION_DOUBLE));
    bool on_ints = a.kind == KIND_INT && b.kind == KIND_INT && result.kind == KIND_INT &&
                   operand_letter(op, 0) != 'f';
    bool is_whole = result.value == saturate(result.value);
    result.int_like |= a.int_like && b.int_like && is_whole && keeps_int_likeness(op, b.value);
    result.exact = result.int_like && a.exact && b.exact;
    result.exact &= !operator_is_undefined(op, a.value, b.value);
    result.exact &=
        on_ints || (survives_single(a) && survives_single(b) && survives_single(result));
    return result;
}

// The choice is known even if the others are not, but then its kind is not: it is never exact.
static Constant apply_selector(Op op, const Constant *operands) {
    Constant choice = operands[chosen_operand(op, operands[0].value)];
    choice.known &= operands[0].known;
    for (unsigned i = 0; i < operator_of(op)->arity; i++) {
        choice.exact &= operands[i].known && operands[i].exact && operands[i].kind == KIND_INT;
    }
    return choice;
}

Constant constant_apply(Op op, const Constant *operands) {
    if (op_is_numeric(op)) {
        return apply_numeric(op, operands[0], operands[operator_of(op)->arity - 1]);
    }
    return op == OP_SELECT2 || op == OP_SELECT3 ? apply_selector(op, operands) : (Constant){0};
}

bool constant_matches(Constant pattern, Constant argument) {
    return argument.known && pattern.int_like == argument.int_like &&
           pattern.value == argument.value;
}
