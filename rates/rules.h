// What the rate rules of the 2016 paper say of one node.
#pragma once

#include "semantics/signal/graph.h"
#include "semantics/signal/rate_pool.h"

// A node's rate over its operands': n for (Up) and (Serialize), 1/n for (Down) and (Vectorize),
// and 1 for every other rule.
mpq_srcptr rate_factor(RatePool *pool, const Graph *graph, const Node *node);
// The rate at which a node with a rate reads its operands.
mpq_srcptr operand_rate(RatePool *pool, const Graph *graph, const Node *node);

// Whether this operand's rate and clock are tied to its user's. A constant expression fits any, and
// a generator has its own time.
static inline bool operand_is_tied(const Graph *graph, const Node *node, size_t index) {
    return !operand_is_generator(node, index) &&
           !node_is_constant(graph_operand(graph, node, index));
}
