#include "interp/stream/planning/delay_bounds.h"

enum { CELLS_KEPT_FREELY = 2048 };

// The intervals must hold for this run: so they assume nothing that the run does not check, and
// they may use the values that it gives to the controls.
static const Interval *amount_intervals(Shared *shared) {
    Context context = *shared->graph->context;
    context.settings.input_low = -INFINITY;
    context.settings.input_high = INFINITY;
    g_autoptr(GArray) controls = g_array_copy(shared->graph->controls);
    Graph graph = *shared->graph;
    graph.context = &context;
    graph.controls = controls;
    for (guint i = 0; i < controls->len; i++) {
        Control *control = graph_control(&graph, i);
        control->widget = WIDGET_SLIDER;
        control->init = control->min = shared->controls[i].low;
        control->max = shared->controls[i].high;
    }
    g_autoptr(GArray) amounts = g_array_new(FALSE, FALSE, sizeof(NodeId));
    for (NodeId id = 0; id < graph.count; id++) {
        if (graph.nodes[id].op == OP_DELAY) {
            g_array_append_val(amounts, graph.nodes[id].operands[1]);
        }
    }
    return infer_intervals(shared->arena, &graph, (NodeId *)(void *)amounts->data, amounts->len);
}

static bool varies(const Signal *signal) {
    return signal->action == ACTION_DELAY && signal->operands[1].signal->pace != PACE_ONCE;
}

static void bound(Shared *shared, Signal *delay) {
    shared->intervals = shared->intervals ? shared->intervals : amount_intervals(shared);
    double high = shared->intervals[graph_node(shared->graph, delay->node)->operands[1]].high;
    // A jittered amount may pass its interval.
    high = shared->jitters ? 2 * high + 1 : high;
    delay->size = high < INT32_MAX ? (int64_t)MAX(high, 0) : INT32_MAX;
}

bool delays_try_bounding(Network *network, const GPtrArray *live) {
    bool any_varies = false;
    bool any_is_long = false;
    for (guint i = 0; i < live->len; i++) {
        const Signal *signal = live->pdata[i];
        any_varies |= varies(signal);
        any_is_long |= varies(signal) && signal->count * signal->width > CELLS_KEPT_FREELY;
    }
    for (guint id = 0; any_is_long && id < network->signals->len; id++) {
        if (varies(network_signal(network, id))) {
            bound(network->shared, network_signal(network, id));
        }
    }
    return any_is_long || !any_varies;
}
