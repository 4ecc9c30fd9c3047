#include "typing/intervals/arithmetic.h"

#include "typing/intervals/float_arithmetic.h"
#include "typing/intervals/int_arithmetic.h"

static MonotoneRanges first_pieces(const Operation *operation) {
    return operation->first == KIND_INT
               ? monotone_ranges_of_ints(operation->a)
               : monotone_ranges_of_floats(operation->a, op_turns_at_units(operation->op));
}

static MonotoneRanges second_pieces(const Operation *operation) {
    if (operator_of(operation->op)->arity == 1) {
        return (MonotoneRanges){.items = {{0, 0}}, .count = 1};
    }
    char letter = operand_letter(operation->op, 1);
    return letter == 'i' || (letter == 'n' && operation->first == KIND_INT)
               ? monotone_ranges_of_ints(operation->b)
               : monotone_ranges_of_floats(operation->b, false);
}

// A comparison, a cast or a test of a float: exact, and monotone but for equality.
static Interval rule_exact(Op op, MonotoneRange a, MonotoneRange b) {
    Interval corners = interval_empty();
    for (unsigned corner = 0; corner < 4; corner++) {
        double value =
            operator_apply(op, KIND_FLOAT, range_end(a, corner & 1), range_end(b, corner & 2));
        corners = interval_join(corners, interval_point(value));
    }
    if ((op == OP_EQ || op == OP_NE) && a.low <= b.high && b.low <= a.high) {
        corners = interval_join(corners, interval_point(op == OP_EQ));
    }
    return interval_whole(corners.low, corners.high);
}

static Interval result_on_pieces(const Settings *settings, const Operation *operation,
                                 MonotoneRange a, MonotoneRange b) {
    Op op = operation->op;
    char letter = result_letter(op);
    if (letter == 'f' || (letter == 'n' && operation->first == KIND_FLOAT)) {
        return float_result(settings, op, a, b, operation->b.whole);
    }
    return operation->first == KIND_FLOAT || op_is_comparison(op) ? rule_exact(op, a, b)
                                                                  : int_result(op, a, b);
}

// Rounding never gives a whole number a fractional part.
static bool result_is_whole(const Operation *operation) {
    switch (operation->op) {
    case OP_FLOAT:
    case OP_NEG:
    case OP_ABS: return operation->a.whole;
    case OP_ADD:
    case OP_SUB:
    case OP_MUL:
    case OP_MOD:
    case OP_FMOD:
    case OP_MIN:
    case OP_MAX: return operation->a.whole && operation->b.whole;
    default: return op_has(operation->op, TO_WHOLE);
    }
}

bool operation_gives_any_int(const Settings *settings, const Operation *operation) {
    Op op = operation->op;
    return settings->is_c_code && (op == OP_INT || op == OP_SHL || op == OP_SHR) &&
           operation_may_be_undefined(operation);
}

Interval operation_result(const Settings *settings, const Operation *operation) {
    if (operation_gives_any_int(settings, operation)) {
        return interval_any(KIND_INT);
    }
    MonotoneRanges a = first_pieces(operation);
    MonotoneRanges b = second_pieces(operation);
    Interval result = interval_empty();
    for (size_t i = 0; i < a.count; i++) {
        for (size_t j = 0; j < b.count; j++) {
            result = interval_join(result,
                                   result_on_pieces(settings, operation, a.items[i], b.items[j]));
        }
    }
    result.whole |= result_is_whole(operation);
    return interval_normal(result);
}

// The undefined cases that lie between the corners.
static bool undefined_inside(const Operation *operation, MonotoneRange a, MonotoneRange b) {
    switch (operation->op) {
    case OP_POW: return a.low < 0 && !operation->b.whole && !range_is_point(b);
    case OP_TGAMMA:
    case OP_LGAMMA: return a.low < 0 && ceil(a.low) <= a.high;
    default: return false;
    }
}

static bool undefined_on_pieces(const Operation *operation, MonotoneRange a, MonotoneRange b) {
    bool found = undefined_inside(operation, a, b);
    for (unsigned corner = 0; corner < 4; corner++) {
        found |= operator_is_undefined(operation->op, range_end(a, corner & 1),
                                       range_end(b, corner & 2));
    }
    return found;
}

bool operation_may_be_undefined(const Operation *operation) {
    MonotoneRanges a = first_pieces(operation);
    MonotoneRanges b = second_pieces(operation);
    for (size_t i = 0; i < a.count; i++) {
        for (size_t j = 0; j < b.count; j++) {
            if (undefined_on_pieces(operation, a.items[i], b.items[j])) {
                return true;
            }
        }
    }
    return false;
}
