#include "typing/intervals/order.h"

#include "typing/intervals/rounding.h"

enum { DEPTH = 4 };

// A signal, or its negative.
typedef struct {
    NodeId id;
    bool is_negated;
} Signed;

static Interval values_of(const Typing *typing, Signed x) {
    return x.is_negated ? interval_negated(typing->intervals[x.id]) : typing->intervals[x.id];
}

static Signed negated(Signed x) {
    return (Signed){x.id, !x.is_negated};
}

// Looks through -x, 0 - x and -1 * x.
static Signed plain(const Typing *typing, Signed x) {
    const Node *node = typing_node(typing, x.id);
    for (size_t i = 0; node->kind == KIND_FLOAT && i < node->arity; i++) {
        Interval other = typing_operand(typing, node, node->arity - 1 - i);
        if (node->op == OP_NEG || (node->op == OP_SUB && i == 1 && interval_within(other, 0, 0)) ||
            (node->op == OP_MUL && interval_within(other, -1, -1))) {
            return (Signed){node->operands[i], !x.is_negated};
        }
    }
    return x;
}

static bool is_at_most(const Typing *typing, Signed a, Signed b, int depth);

// By the form of a alone. `min` and `max` drop a NaN, so an operand that may be one bounds nothing.
static bool form_is_at_most(const Typing *typing, Signed a, Signed b, int depth) {
    const Node *node = typing_node(typing, a.id);
    if (node->op != OP_MIN && node->op != OP_MAX && node->op != OP_ABS) {
        return false;
    }
    Signed first = {node->operands[0], a.is_negated};
    Signed second = node->op == OP_ABS ? negated(first) : (Signed){node->operands[1], a.is_negated};
    if ((node->op == OP_MIN) == a.is_negated) {
        return is_at_most(typing, first, b, depth) && is_at_most(typing, second, b, depth);
    }
    return (!values_of(typing, first).may_be_nan && is_at_most(typing, first, b, depth)) ||
           (!values_of(typing, second).may_be_nan && is_at_most(typing, second, b, depth));
}

// Whether a <= b wherever both are numbers.
static bool is_at_most(const Typing *typing, Signed a, Signed b, int depth) {
    a = plain(typing, a);
    b = plain(typing, b);
    if ((a.id == b.id && a.is_negated == b.is_negated) ||
        values_of(typing, a).high <= values_of(typing, b).low) {
        return true;
    }
    return depth > 0 && (form_is_at_most(typing, a, b, depth - 1) ||
                         form_is_at_most(typing, negated(b), negated(a), depth - 1));
}

static bool is_clamp(const Typing *typing, NodeId id) {
    Op op = typing_node(typing, id)->op;
    return op == OP_MIN || op == OP_MAX || op == OP_ABS;
}

// With few bits, even `min` rounds its result.
Interval rule_order(const Typing *typing, const Node *node) {
    Interval result = interval_any(node->kind);
    bool applies = node->kind == KIND_FLOAT &&
                   (node->op == OP_ADD || node->op == OP_SUB || node->op == OP_DIV) &&
                   !has_few_bits(typing->settings);
    if (!applies ||
        (!is_clamp(typing, node->operands[0]) && !is_clamp(typing, node->operands[1]))) {
        return result;
    }
    Signed a = {node->operands[0], false};
    Signed b = {node->operands[1], node->op == OP_ADD};
    if (node->op == OP_DIV) {
        bool is_share = is_at_most(typing, a, b, DEPTH) && is_at_most(typing, negated(a), b, DEPTH);
        return is_share ? interval_clipped(result, -1, 1) : result;
    }
    return interval_clipped(result, is_at_most(typing, b, a, DEPTH) ? 0 : -INFINITY,
                            is_at_most(typing, a, b, DEPTH) ? 0 : INFINITY);
}
