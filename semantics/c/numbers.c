// C's arithmetic, in C's own types. A graph has one float type, so the other may only hold a
// constant, or be the double that a float is widened to for a comparison.
#include "semantics/base/number_text.h"
#include "semantics/c/library.h"
#include "semantics/c/machine.h"

#include <float.h>
#include <string.h>

Type type_of(CType type) {
    return type.stars                         ? TYPE_POINTER
           : g_str_equal(type.base, "int")    ? TYPE_INT
           : g_str_equal(type.base, "float")  ? TYPE_FLOAT
           : g_str_equal(type.base, "double") ? TYPE_DOUBLE
                                              : TYPE_NONE;
}

static Value real_constant(Machine *machine, Type type, double value) {
    return (Value){.type = type,
                   .node =
                       constant(machine, KIND_FLOAT,
                                type == TYPE_FLOAT ? round_to(PRECISION_SINGLE, value) : value)};
}

static Value long_constant(Machine *machine, int64_t value) {
    return (Value){.type = TYPE_LONG,
                   .node = constant(machine, KIND_INT, (int32_t)(uint32_t)value),
                   .exact = constant(machine, KIND_FLOAT, (double)value)};
}

// Of the two doubles round a decimal, the odd one: it rounds to the float that the decimal does.
static double rounded_to_odd(const char *text) {
    MPFR_DECL_INIT(number, DBL_MANT_DIG);
    bool is_exact = mpfr_strtofr(number, text, NULL, 10, MPFR_RNDZ) == 0;
    if (!is_exact && mpfr_min_prec(number) < DBL_MANT_DIG) {
        mpfr_nextabove(number);
    }
    return mpfr_get_d(number, MPFR_RNDN);
}

Value number_value(Machine *machine, const char *text) {
    int64_t whole = 0;
    if ((text[0] != '0' || !text[1]) && parse_integer(text, 0, UINT32_MAX, &whole)) {
        return whole > INT32_MAX ? long_constant(machine, whole)
                                 : int_value(constant(machine, KIND_INT, (double)whole));
    }
    char *end = NULL;
    double value = g_ascii_strtod(text, &end);
    if (!strpbrk(text, ".eE") || strpbrk(text, "xX") || (*end && strcmp(end, "f") != 0)) {
        return int_value(unsupported(machine, "the number %.40s", text));
    }
    return *end ? real_constant(machine, TYPE_FLOAT, rounded_to_odd(text))
                : real_constant(machine, TYPE_DOUBLE, value);
}

Value converted(Machine *machine, Value value, Type type) {
    if (!type_is_number(value.type) || !type_is_number(type)) {
        return int_value(unsupported(machine, "this use of what is no number"));
    }
    if (type == value.type || (type == TYPE_INT && value.type == TYPE_LONG)) {
        value.type = type;
        return value;
    }
    if (type == TYPE_INT) {
        const Node *node = node_at(machine, value.node);
        return int_value(node->op == OP_LITERAL && fits_int(node->value)
                             ? constant(machine, KIND_INT, saturate(node->value))
                             : operate(machine, OP_INT, value.node, NO_NODE));
    }
    // Folded by the graph, the constant would be rounded to its precision.
    if (type == TYPE_LONG && node_at(machine, value.node)->op == OP_LITERAL) {
        return long_constant(machine, (int64_t)node_at(machine, value.node)->value);
    }
    if (type == TYPE_LONG) {
        return (Value){.type = type,
                       .node = value.node,
                       .exact = operate(machine, OP_FLOAT, value.node, NO_NODE)};
    }
    NodeId id = value.type == TYPE_LONG ? value.exact : value.node;
    if (id != NO_NODE && node_at(machine, id)->op == OP_LITERAL) {
        return real_constant(machine, type, node_at(machine, id)->value);
    }
    bool is_widened = value.type == TYPE_FLOAT;
    if (id == NO_NODE || (type != machine->real && !is_widened)) {
        return int_value(unsupported(machine, "mixing these types"));
    }
    return (Value){.type = type,
                   .node = value.type == TYPE_INT ? operate(machine, OP_FLOAT, id, NO_NODE) : id};
}

Value negated(Machine *machine, Value value) {
    NodeId id = value.type == TYPE_LONG ? value.exact : value.node;
    const Node *node = id == NO_NODE ? NULL : node_at(machine, id);
    if (value.type != TYPE_INT && type_is_number(value.type) && node && node->op == OP_LITERAL) {
        return value.type == TYPE_LONG ? long_constant(machine, -(int64_t)node->value)
                                       : real_constant(machine, value.type, -node->value);
    }
    // Unlike a difference from 0, the product turns the sign of a zero.
    Value factor = int_value(constant(machine, KIND_INT, value.type == TYPE_INT ? 0 : -1));
    return combined(machine, value.type == TYPE_INT ? "-" : "*", factor, value);
}

static NodeId on_ints(Machine *machine, Op op, NodeId a, NodeId b) {
    NodeId id = operate(machine, op, a, b);
    note_of(machine, id)->is_signed |= op_can_wrap(node_at(machine, id)->op);
    return id;
}

// An int, or a constant long: the sum of two is exact in a double, and a product is rounded once.
static bool is_small(const Machine *machine, Value value) {
    return value.exact != NO_NODE && (node_at(machine, value.exact)->op == OP_LITERAL ||
                                      node_at(machine, value.exact)->op == OP_FLOAT);
}

static Value combined_longs(Machine *machine, Op op, Value a, Value b) {
    bool is_exact = machine->real == TYPE_DOUBLE && is_small(machine, a) && is_small(machine, b);
    if (op_is_comparison(op) && is_exact) {
        return int_value(operate(machine, op, a.exact, b.exact));
    }
    // The product of two constants may not fit in a long.
    is_exact = is_exact && !(op == OP_MUL && node_at(machine, a.exact)->op == OP_LITERAL &&
                             node_at(machine, b.exact)->op == OP_LITERAL);
    bool is_ring_operation = op == OP_ADD || op == OP_SUB || op == OP_MUL;
    if (!is_ring_operation && op != OP_AND && op != OP_OR && op != OP_XOR) {
        return int_value(unsupported(machine, "`%s` on a long", operator_of(op)->name));
    }
    // Its low bits do not show whether a long overflows.
    machine->graph->had_unseen_wrap |= is_ring_operation && !is_exact;
    return (Value){.type = TYPE_LONG,
                   .node = operate(machine, op, a.node, b.node),
                   .exact = is_exact && is_ring_operation ? operate(machine, op, a.exact, b.exact)
                                                          : NO_NODE};
}

static bool fits_the_graph(const Machine *machine, Value value) {
    const Node *node = node_at(machine, value.node);
    return node->op != OP_LITERAL ||
           round_to(machine->graph->context->settings.precision, node->value) == node->value;
}

Value combined(Machine *machine, const char *symbol, Value a, Value b) {
    Op op = operator_named(g_str_equal(symbol, "^") ? "xor" : symbol);
    Type type = MAX(a.type, b.type);
    a = converted(machine, a, type);
    b = converted(machine, b, type);
    if (type == TYPE_LONG) {
        return combined_longs(machine, op, a, b);
    }
    bool is_known = type == TYPE_INT ? op != OP_DIV
                    : op_is_comparison(op)
                        ? fits_the_graph(machine, a) && fits_the_graph(machine, b)
                        : type == machine->real && op_is_arithmetic(op);
    if (!is_known) {
        return int_value(unsupported(machine, "`%s` on these types", symbol));
    }
    NodeId id = (type == TYPE_INT ? on_ints : operate)(machine, op, a.node, b.node);
    const Node *divisor = node_at(machine, b.node);
    if (op == OP_MOD && (divisor->op != OP_LITERAL || divisor->value <= 0)) {
        guard(machine, id, machine->scope);
    }
    return (Value){.type = op_is_comparison(op) ? TYPE_INT : type, .node = id};
}

// A long that varies can only become a real of the graph, so its constants are rounded to that.
static NodeId exact_of_branch(Machine *machine, NodeId condition, Value value) {
    const Node *exact = node_at(machine, value.exact);
    return exact->op == OP_LITERAL && node_at(machine, condition)->op != OP_LITERAL
               ? real_constant(machine, machine->real, exact->value).node
               : value.exact;
}

Value chosen(Machine *machine, NodeId condition, Value then, Value otherwise) {
    Type type = MAX(then.type, otherwise.type);
    then = converted(machine, then, type);
    otherwise = converted(machine, otherwise, type);
    const Node *test = node_at(machine, condition);
    if (type == TYPE_INT && (test->op == OP_LT || test->op == OP_GT) &&
        bare(machine, test->operands[0]) == bare(machine, then.node) &&
        bare(machine, test->operands[1]) == bare(machine, otherwise.node)) {
        return int_value(
            operate(machine, test->op == OP_LT ? OP_MIN : OP_MAX, then.node, otherwise.node));
    }
    if (type != TYPE_INT && type != TYPE_LONG &&
        !(fits_the_graph(machine, then) && fits_the_graph(machine, otherwise))) {
        return int_value(unsupported(machine, "mixing these types"));
    }
    bool is_exact = type == TYPE_LONG && then.exact != NO_NODE && otherwise.exact != NO_NODE;
    if (is_exact) {
        then.exact = exact_of_branch(machine, condition, then);
        otherwise.exact = exact_of_branch(machine, condition, otherwise);
    }
    return (Value){.type = type,
                   .node = select_between(machine, condition, then.node, otherwise.node),
                   .exact = is_exact
                                ? select_between(machine, condition, then.exact, otherwise.exact)
                                : NO_NODE};
}

NodeId truth_of(Machine *machine, Value value) {
    if (value.type == TYPE_INT && op_is_comparison(node_at(machine, value.node)->op)) {
        return value.node;
    }
    return combined(machine, "!=", value, int_value(constant(machine, KIND_INT, 0))).node;
}

static bool is_as_int(const Machine *machine, Value value) {
    const Node *exact =
        value.type == TYPE_LONG && value.exact != NO_NODE ? node_at(machine, value.exact) : NULL;
    return value.type == TYPE_INT || (exact && exact->op == OP_LITERAL && fits_int(exact->value));
}

Value library_call(Machine *machine, const char *name, const Value *arguments, size_t count) {
    if (count == 1 && g_str_equal(name, "abs")) {
        return int_value(
            on_ints(machine, OP_ABS, converted(machine, arguments[0], TYPE_INT).node, NO_NODE));
    }
    // A host may define these for ints alone, which would cut a long short.
    if (count == 2 && is_as_int(machine, arguments[0]) && is_as_int(machine, arguments[1]) &&
        (g_str_equal(name, "min") || g_str_equal(name, "max"))) {
        Value test =
            combined(machine, g_str_equal(name, "min") ? "<" : ">", arguments[0], arguments[1]);
        return chosen(machine, test.node, arguments[0], arguments[1]);
    }
    bool is_single = false;
    Op op = c_math_operator(name, &is_single);
    Type type = op == OP_ISNAN ? machine->real : is_single ? TYPE_FLOAT : TYPE_DOUBLE;
    if (op == OP_COUNT || count != operator_of(op)->arity || type != machine->real) {
        return int_value(unsupported(machine, "a call of `%s`", name));
    }
    NodeId operands[] = {NO_NODE, NO_NODE};
    for (size_t i = 0; i < count; i++) {
        operands[i] =
            converted(machine, arguments[i], operand_letter(op, i) == 'i' ? TYPE_INT : type).node;
    }
    return (Value){.type = result_letter(op) == 'i' ? TYPE_INT : type,
                   .node = operate(machine, op, operands[0], operands[1])};
}
