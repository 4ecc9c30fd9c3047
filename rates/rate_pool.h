// Positive rationals, kept once each: equal rates are the same pointer.
#pragma once

#include "semantics/signal/graph.h"

typedef struct {
    Context *context;
    GHashTable *rates;
    mpq_srcptr one;
    mpq_ptr scratch;
} RatePool;

// The context owns the pool. A rate of thousands of digits is reported as a `limit` error, and
// comes back as 1.
RatePool *rate_pool_new(Context *context);
mpq_srcptr rate_of(RatePool *pool, mpq_srcptr value);
mpq_srcptr rate_whole(RatePool *pool, int64_t value);
mpq_srcptr rate_times(RatePool *pool, mpq_srcptr a, mpq_srcptr b);
mpq_srcptr rate_over(RatePool *pool, mpq_srcptr a, mpq_srcptr b);
// The least rate that is a whole multiple of both, and the greatest of which both are.
mpq_srcptr rate_lcm(RatePool *pool, mpq_srcptr a, mpq_srcptr b);
mpq_srcptr rate_gcd(RatePool *pool, mpq_srcptr a, mpq_srcptr b);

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
