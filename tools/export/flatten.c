#include "tools/export/flatten.h"

#include "tools/export/ordering.h"
#include "tools/export/translation.h"

static bool is_faust(const Node *node) {
    return !node->shape && node->clock == BASE_CLOCK && !op_has(node->op, OF_RATES | OF_CLOCKS) &&
           node->op != OP_PIN && node->op != OP_FOREIGN;
}

static bool is_all_faust(const Graph *graph, const Schedule *schedule) {
    for (NodeId id = 0; id < graph->count; id++) {
        if (!is_faust(graph_node(graph, id)) || schedule->beats[id].period > 1) {
            return false;
        }
    }
    return true;
}

static bool is_not_mem(const Graph *graph, NodeId user, size_t operand G_GNUC_UNUSED,
                       const void *data G_GNUC_UNUSED) {
    return graph_node(graph, user)->op != OP_MEM;
}

// Faust's `~` has a `mem` in it, so on a loop that has none, a delay gives up one sample to be it.
// Look-ahead may use up the `mem` that a loop has.
static bool *find_closing_delays(Arena *arena, const Graph *graph) {
    bool looks_ahead = graph->context->settings.vectorize == VECTORIZE_LOOKAHEAD;
    Components components = graph_components(arena, graph, looks_ahead ? NULL : is_not_mem, NULL);
    bool *closes_loop = ARENA_NEW(arena, bool, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        for (size_t i = 0; i < node->arity; i++) {
            closes_loop[id] |= operand_is_delayed(node, i) &&
                               components.of_node[node->operands[i]] == components.of_node[id];
        }
    }
    return closes_loop;
}

static void add_inputs(Circuit *circuit) {
    for (size_t i = 0; i < circuit->source->inputs->len; i++) {
        Input channel = {graph_input(circuit->source, i)->name, .kind = KIND_FLOAT};
        for (size_t lane = 0; lane < circuit->layout->inputs[i].lanes; lane++) {
            graph_add_input(circuit->graph, channel, circuit->origin);
        }
    }
}

static void add_flags(Circuit *circuit, const Port *ports, size_t count) {
    for (const Port *port = ports; port < ports + count; port++) {
        for (int64_t lane = 0; port->is_clocked && lane < (int64_t)port->lanes; lane++) {
            graph_add_output(circuit->graph,
                             is_due(circuit, circuit->schedule->beats[port->node], lane));
        }
    }
}

static void add_outputs(Circuit *circuit) {
    const Layout *layout = circuit->layout;
    size_t count = circuit->source->outputs->len;
    for (const Port *port = layout->outputs; port < layout->outputs + count; port++) {
        for (size_t i = 0; i < port->lanes * port->width; i++) {
            if (context_failed(circuit->source->context)) {
                return;
            }
            Spot spot = {port->node, (int64_t)(i / port->width), (int64_t)(i % port->width)};
            graph_add_output(circuit->graph, latched(circuit, spot));
        }
    }
    add_flags(circuit, layout->outputs, count);
    add_flags(circuit, layout->inputs, circuit->source->inputs->len);
}

// The source's names come first, so that they win over those of the bookkeeping.
static void add_names(Circuit *circuit) {
    const Graph *source = circuit->source;
    for (size_t i = 0; i < source->names->len; i++) {
        const NamedSignal *signal = graph_name(source, i);
        const Node *node = graph_node(source, signal->node);
        if (!node->shape && circuit->schedule->beats[signal->node].timeline->lanes == 1) {
            NodeId wire =
                circuit_asked(circuit, sample_request(circuit, (Spot){signal->node, 0, 0}));
            if (wire != NO_NODE) {
                graph_add_name(circuit->graph, signal->name, wire, false);
            }
        }
    }
    g_array_append_vals(circuit->graph->names, circuit->hints->data, circuit->hints->len);
}

Graph *flatten(Arena *arena, const Layout *layout, bool is_guarded) {
    const Graph *source = layout->graph;
    Circuit circuit = {.arena = arena,
                       .source = source,
                       .schedule = layout->schedule,
                       .layout = layout,
                       .is_guarded = is_guarded || !is_all_faust(source, layout->schedule),
                       .define_sample = translate_node,
                       .closes_loop = find_closing_delays(arena, source)};
    circuit_start(&circuit);
    g_array_append_vals(circuit.graph->controls, source->controls->data, source->controls->len);
    start_timelines(&circuit);
    if (!context_failed(source->context)) {
        add_inputs(&circuit);
        add_outputs(&circuit);
    }
    if (!circuit_finish(&circuit)) {
        return NULL;
    }
    add_names(&circuit);
    return order_circuit(arena, circuit.graph);
}
