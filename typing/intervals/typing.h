// The environment Γ: what is known of each node while the rules are applied.
#pragma once

#include "semantics/signal/graph.h"
#include "typing/intervals/interval.h"

typedef struct {
    const Graph *graph;
    const Settings *settings;
    Interval *intervals; // by NodeId
} Typing;

static inline const Node *typing_node(const Typing *typing, NodeId id) {
    return graph_node(typing->graph, id);
}

static inline Interval typing_operand(const Typing *typing, const Node *node, size_t index) {
    return typing->intervals[node->operands[index]];
}

static inline bool node_is_choice(const Node *node) {
    return node->op == OP_SELECT2 || node->op == OP_SELECT3;
}

// Each of its numbers depends on the operands' numbers at the same time and place, and no others.
static inline bool node_is_pointwise(const Node *node) {
    return op_is_numeric(node->op) || node_is_choice(node);
}

static inline bool node_is_source(const Node *node) {
    return node->op == OP_INPUT || node->op == OP_CONTROL;
}
