#include "rates/rules.h"

mpq_srcptr rate_factor(RatePool *pool, const Graph *graph, const Node *node) {
    switch (node->op) {
    case OP_UP: return rate_whole(pool, node->size);
    case OP_SERIALIZE: return rate_whole(pool, graph_operand(graph, node, 0)->shape->length);
    case OP_DOWN:
    case OP_VECTORIZE: return rate_over(pool, pool->one, rate_whole(pool, node->size));
    default: return pool->one;
    }
}

mpq_srcptr operand_rate(RatePool *pool, const Graph *graph, const Node *node) {
    return rate_over(pool, node->rate, rate_factor(pool, graph, node));
}
