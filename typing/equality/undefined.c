#include "typing/equality/undefined.h"

#include "typing/intervals/arithmetic.h"

const bool *find_reached(Arena *arena, const Graph *graph, const Components *loops,
                         const bool *is_at_risk) {
    bool *by_component = ARENA_NEW(arena, bool, loops->count);
    bool *is_reached = ARENA_NEW(arena, bool, graph->count);
    for (NodeId i = 0; i < graph->count; i++) {
        NodeId id = loops->order[i];
        const Node *node = graph_node(graph, id);
        by_component[loops->of_node[id]] |= is_at_risk[id];
        for (size_t j = 0; j < node->arity; j++) {
            by_component[loops->of_node[id]] |= by_component[loops->of_node[node->operands[j]]];
        }
    }
    for (NodeId id = 0; id < graph->count; id++) {
        is_reached[id] = by_component[loops->of_node[id]];
    }
    return is_reached;
}

static bool may_fail_premise(const Typing *typing, NodeId id) {
    Premises premises = premises_of(typing->graph, id);
    bool may_fail = false;
    for (size_t i = 0; i < premises.count; i++) {
        may_fail |= risk_remains(typing, &(Facts){0}, &premises.risks[i]);
    }
    return may_fail;
}

// What is guarded is undefined only up to its guard, which comes before any delay.
const bool *find_undefined(Arena *arena, const Typing *typing, const bool *is_reached) {
    const Graph *graph = typing->graph;
    bool *is_undefined = arena_copy(arena, is_reached, graph->count * sizeof(bool));
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        is_undefined[id] |= may_fail_premise(typing, id);
        for (size_t i = node->op == OP_MEM || node->op == OP_DELAY; i < node->arity; i++) {
            is_undefined[id] |= is_undefined[node->operands[i]];
        }
    }
    return is_undefined;
}

// The room is more than levels.h lets a cancellation lose.
static Interval widened(const Typing *typing, Interval x) {
    double room = (typing->settings->precision == PRECISION_SINGLE ? 0x1p-11 : 0x1p-24) *
                  interval_magnitude(x);
    return interval_with_nan(interval_between(x.low - room, x.high + room), x.may_be_nan);
}

bool has_margin(const Typing *typing, const Node *node) {
    if (!op_is_numeric(node->op) || operator_of(node->op)->hazard == HAZARD_NONE) {
        return false;
    }
    Interval a = typing_operand(typing, node, 0);
    Interval b = typing_operand(typing, node, node->arity - 1);
    Operation operation = {node->op, graph_operand(typing->graph, node, 0)->kind,
                           widened(typing, a), widened(typing, b)};
    return operation.first == KIND_FLOAT && interval_is_finite(b) &&
           (node->op == OP_DIV || interval_is_finite(a)) && !operation_may_be_undefined(&operation);
}

bool may_overflow_first(const Typing *typing, const Interval *usual, NodeId id) {
    const Node *node = typing_node(typing, id);
    bool is_first = interval_magnitude(usual[id]) == INFINITY;
    for (size_t i = 0; is_first && i < node->arity; i++) {
        is_first = interval_magnitude(usual[node->operands[i]]) < INFINITY;
    }
    return is_first && !may_fail_premise(typing, id);
}
