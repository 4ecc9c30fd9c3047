// The environment Γ: what is known of each node while the rules are applied.
#pragma once

#include "semantics/signal/graph.h"
#include "typing/intervals/interval.h"

typedef struct {
    const Graph *graph;
    const Settings *settings;
    const Interval *intervals; // by NodeId
} Typing;

// The same with the right to change it, which no search is given.
typedef struct {
    Typing typing;
    Interval *intervals; // those of `typing`
} WritableTyping;

static inline WritableTyping writable_typing(const Typing *typing, Interval *intervals) {
    return (WritableTyping){{typing->graph, typing->settings, intervals}, intervals};
}

static inline const Node *typing_node(const Typing *typing, NodeId id) {
    return graph_node(typing->graph, id);
}

static inline Interval typing_operand(const Typing *typing, const Node *node, size_t index) {
    return typing->intervals[node->operands[index]];
}

// The values that its delay may have; anything if it is no delay.
static inline Interval node_delay(const Node *node, const Interval *intervals) {
    return node->op == OP_MEM     ? interval_point(1)
           : node->op == OP_DELAY ? intervals[node->operands[1]]
                                  : interval_any(KIND_INT);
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
