#include "typing/shapes/causality.h"

#include "semantics/signal/tidy.h"
#include "semantics/signal/traversal.h"
#include "typing/types.h"

#include <string.h>

static bool edge_is_undelayed(const Graph *graph, NodeId user, size_t operand, const void *data) {
    const int64_t *delays = data;
    return !operand_is_delayed(graph_node(graph, user), operand) || (delays && delays[user] < 1);
}

// "`x` depends on itself", if the loop has a name.
static const char *subject(const Graph *graph, const Components *loops, NodeId member) {
    for (size_t i = 0; i < graph->names->len; i++) {
        const NamedSignal *signal = graph_name(graph, i);
        if (loops->of_node[signal->node] == loops->of_node[member]) {
            return arena_printf(graph->context->arena, "`%s`", signal->name);
        }
    }
    return "this signal";
}

static bool on_loop(const Components *loops, NodeId user, NodeId operand) {
    return loops->of_node[user] == loops->of_node[operand];
}

bool check_loops_have_delays(const Graph *graph) {
    g_autoptr(Arena) scratch = arena_new();
    const bool *live = graph_live_nodes(scratch, graph);
    Components instant = graph_components(scratch, graph, edge_is_undelayed, NULL);
    Components loops = graph_components(scratch, graph, NULL, NULL);
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        if (live[id] && operand_is_generator(node, 0) && on_loop(&loops, id, node->operands[0])) {
            report_error_at(graph->context, ERROR_CAUSALITY, node->origin,
                            "this table is filled from its own contents");
            return false;
        }
        if (live[id] && instant.is_loop[instant.of_node[id]]) {
            report_error_at(graph->context, ERROR_CAUSALITY, node->origin,
                            "%s depends on itself at the same time: a loop needs a delay of at "
                            "least 1",
                            subject(graph, &instant, id));
            return false;
        }
    }
    return true;
}

static int64_t *literal_delays(Arena *arena, const Graph *graph) {
    int64_t *delays = ARENA_NEW(arena, int64_t, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        if (node->op == OP_DELAY) {
            const Node *amount = graph_operand(graph, node, 1);
            bool is_literal = amount->constancy == CONSTANCY_LITERAL;
            delays[id] = is_literal ? MAX(0, saturate(amount->value)) : 0;
        } else {
            delays[id] = node->op == OP_MEM || node->op == OP_PREFIX;
        }
    }
    return delays;
}

static bool is_delay_on_loop(const Graph *graph, const Components *loops, NodeId id) {
    const Node *node = graph_node(graph, id);
    return node->op == OP_DELAY && on_loop(loops, id, node->operands[0]);
}

// Intervals take time, so they are asked only of the variable delays on `loops`.
static void bound_variable_delays(const Graph *graph, const Components *loops, int64_t *delays) {
    g_autoptr(Arena) scratch = arena_new();
    GArray *amounts = arena_array(scratch, sizeof(NodeId));
    for (NodeId id = 0; id < graph->count; id++) {
        if (is_delay_on_loop(graph, loops, id) && delays[id] == 0) {
            g_array_append_val(amounts, graph_node(graph, id)->operands[1]);
        }
    }
    if (amounts->len == 0) {
        return;
    }
    const Interval *intervals =
        infer_intervals(scratch, graph, &g_array_index(amounts, NodeId, 0), amounts->len);
    for (NodeId id = 0; id < graph->count; id++) {
        if (is_delay_on_loop(graph, loops, id) && delays[id] == 0) {
            delays[id] = MAX(0, saturate(intervals[graph_node(graph, id)->operands[1]].low));
        }
    }
}

int64_t *least_delays(Arena *arena, const Graph *graph) {
    g_autoptr(Arena) scratch = arena_new();
    int64_t *delays = literal_delays(arena, graph);
    Components loops = graph_components(scratch, graph, NULL, NULL);
    bound_variable_delays(graph, &loops, delays);
    return delays;
}

static void put_present_operands_first(Graph *graph, const int64_t *delays) {
    bool out_of_order = false;
    for (NodeId id = 0; id < graph->count; id++) {
        Node *node = graph_node(graph, id);
        node->may_not_delay = node->op == OP_DELAY && delays[id] < 1;
        out_of_order |= node->may_not_delay && node->operands[0] >= id;
    }
    if (out_of_order) {
        graph_tidy(graph, false);
    }
}

bool check_delays_are_positive(Graph *graph) {
    g_autoptr(Arena) scratch = arena_new();
    int64_t *delays = literal_delays(scratch, graph);
    Components suspects = graph_components(scratch, graph, edge_is_undelayed, delays);
    if (memchr(suspects.is_loop, true, suspects.count)) {
        bound_variable_delays(graph, &suspects, delays);
        suspects = graph_components(scratch, graph, edge_is_undelayed, delays);
    }
    for (NodeId id = 0; id < graph->count; id++) {
        if (is_delay_on_loop(graph, &suspects, id) && delays[id] < 1) {
            report_error_at(graph->context, ERROR_CAUSALITY, graph_node(graph, id)->origin,
                            "this delay can be 0, and then %s depends on itself at the same time",
                            subject(graph, &suspects, id));
            return false;
        }
    }
    put_present_operands_first(graph, delays);
    return true;
}
