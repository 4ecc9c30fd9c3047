#include "interp/pipeline.h"

#include "rates/clocks.h"
#include "rates/coerce.h"
#include "rates/flexible.h"
#include "rates/strict.h"
#include "rates/timed_causality.h"
#include "semantics/signal/tidy.h"
#include "typing/shapes/causality.h"
#include "typing/shapes/shapes.h"
#include "typing/types.h"

// Turns `lowest` and `highest` into literals.
static void resolve_bounds(Graph *graph) {
    g_autoptr(Arena) scratch = arena_new();
    GArray *bounds = arena_array(scratch, sizeof(NodeId));
    for (NodeId id = 0; id < graph->count; id++) {
        if (graph->nodes[id].op == OP_LOWEST || graph->nodes[id].op == OP_HIGHEST) {
            g_array_append_val(bounds, id);
        }
    }
    if (bounds->len == 0) {
        return;
    }
    const NodeId *ids = &g_array_index(bounds, NodeId, 0);
    const Interval *intervals = infer_intervals(scratch, graph, ids, bounds->len);
    for (size_t i = 0; i < bounds->len; i++) {
        Node *node = graph_node(graph, ids[i]);
        Interval interval = intervals[node->operands[0]];
        node->value = node->op == OP_LOWEST ? interval.low : interval.high;
        node->op = OP_LITERAL;
        node->arity = 0;
    }
    graph_tidy(graph, false);
}

bool elaborate_types(Graph *raw) {
    graph_skip_aliases(raw);
    if (!check_loops_have_delays(raw)) {
        return false;
    }
    graph_tidy(raw, true);
    if (!infer_shapes(raw)) {
        return false;
    }
    graph_tidy(raw, false);
    if (!check_delays_are_positive(raw)) {
        return false;
    }
    resolve_bounds(raw);
    return graph_separate_generators(raw);
}

static bool infer_rates(RatePool *pool, Graph *graph) {
    switch (graph->context->settings.rates) {
    case RATES_STRICT: return infer_strict_rates(pool, graph, FIGURE_5_CORRECTED);
    case RATES_COERCE: return infer_coerced_rates(pool, graph);
    default: return infer_flexible_rates(pool, graph, false);
    }
}

// Most programs have one rate and no clock, and then no constant needs a second copy.
static bool give_all_the_one_rate(RatePool *pool, Graph *graph) {
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        if (node_crosses_clock(node) || (node->rate && node->rate != pool->one) ||
            rate_factor(pool, graph, node) != pool->one) {
            return false;
        }
    }
    for (NodeId id = 0; id < graph->count; id++) {
        graph_node(graph, id)->rate = pool->one;
    }
    return true;
}

static bool place_in_time(RatePool *pool, Graph *graph) {
    g_autoptr(Arena) scratch = arena_new();
    Instances *instances = instances_new(scratch, pool, graph);
    if (infer_clocks(instances, graph)) {
        instantiate_constants(instances);
    }
    if (context_failed(graph->context)) {
        return false;
    }
    graph_tidy(graph, false);
    return check_timed_causality(pool, graph);
}

Graph *elaborate(Graph *raw) {
    RatePool *pool = rate_pool_new(raw->context);
    bool accepted = elaborate_types(raw) && infer_rates(pool, raw) &&
                    (give_all_the_one_rate(pool, raw) || place_in_time(pool, raw));
    return accepted && !context_failed(raw->context) ? raw : NULL;
}
