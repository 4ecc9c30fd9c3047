#include "interp/work.h"

double node_work(const Node *node, mpq_srcptr tick_rate) {
    double samples = 1;
    if (node->rate != tick_rate) {
        mpq_t ratio;
        mpq_init(ratio);
        mpq_div(ratio, node->rate, tick_rate);
        bool huge = mpq_cmp_si(ratio, INT64_MAX, 1) > 0;
        samples = huge ? (double)INT64_MAX : mpq_get_d(ratio);
        mpq_clear(ratio);
    }
    return samples * (double)shape_width(node->shape);
}

bool check_work(const Run *run) {
    const Graph *graph = run->graph;
    g_autoptr(Arena) scratch = arena_new();
    const bool *needed =
        graph_cone(scratch, graph, run->taps, run->tap_count, edge_is_sampled, NULL);
    mpq_srcptr tick_rate = graph_tick_rate(graph);
    double total = 0;
    double most = 0;
    const Origin *busiest = NULL;
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        double work = needed[id] || node->op == OP_INPUT ? node_work(node, tick_rate) : 0;
        total += work;
        if (work > most) {
            most = work;
            busiest = node->origin;
        }
    }
    if (busiest && total > (double)context_limit(graph->context, LIMIT_WORK)) {
        report_limit(graph->context, LIMIT_WORK, origin_in_user_code(busiest)->span,
                     "the work at this signal's rate");
        return false;
    }
    return true;
}
