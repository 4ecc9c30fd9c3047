#include "interp/response/state_monitor.h"

#include "semantics/signal/constancy.h"
#include "semantics/signal/traversal.h"
#include "typing/types.h"

// Of each signal's own size, so that no gain after it matters.
static const double NEGLIGIBLE = 1e-9;
// Stands for a difference that is not finite, and compares equal to itself.
static const double OVERFLOWED = 1e300;

// One number of a signal, which may be a vector.
typedef struct {
    double anchor;                // its value when it last moved
    double peak, recent, earlier; // magnitudes: ever, since the last check, and in the span before
} Element;

typedef struct {
    size_t tap;
    Element *elements;
    int64_t samples;
    double moved, heard; // the tick after it last changed, and was last not zero; 0 for never
    double greatest;     // of its values, for the amount of a delay
} Probe;

struct StateMonitor {
    Arena *arena;
    const Graph *graph;
    MonitorMode mode;
    int64_t now;
    GArray *taps; // of NodeId
    Components components;
    const bool *matters;       // by node, like the rest: whether it can change an output
    const double *constants;   // NaN for what varies
    const Interval *intervals; // of the amounts of delays, where something moves
    Probe **probes;
    const Node *decimator; // on the input's path, or NULL: it counts ticks, even in silence
    double **cells;        // of a rwtable where something moves: what the impulse has left in each
};

// ---- What is stored, and for how long ----

static double *constant_values(Arena *arena, const Graph *graph, const Stimulus *stimulus) {
    double *controls = ARENA_NEW(arena, double, graph->controls->len);
    for (size_t i = 0; i < graph->controls->len; i++) {
        controls[i] = graph_control(graph, i)->init;
    }
    for (size_t i = 0; i < stimulus->change_count; i++) {
        const ControlChange *change = &stimulus->changes[i];
        controls[change->control] = change->tick ? NAN : change->value;
    }
    double *values = ARENA_NEW(arena, double, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        bool is_known = node_is_constant(node);
        for (size_t i = 0; is_known && i < node->arity; i++) {
            is_known = !isnan(values[node->operands[i]]);
        }
        values[id] = node->op == OP_CONTROL
                         ? round_to(graph->context->settings.precision, controls[node->size])
                     : is_known ? pointwise_value(graph, id, values)
                                : NAN;
    }
    return values;
}

// Not into a meter, nor into a branch that the controls have switched off.
static bool edge_matters(const Graph *graph, NodeId user, size_t operand, const void *data) {
    const double *constants = data;
    const Node *node = graph_node(graph, user);
    double first = node->arity ? constants[node->operands[0]] : NAN;
    switch (node->op) {
    case OP_ATTACH: return operand == 0;
    case OP_MUL: return constants[node->operands[1 - operand]] != 0;
    case OP_SELECT2: return isnan(first) || operand == (first == 0 ? 1U : 2U);
    default: return edge_is_sampled(graph, user, operand, NULL);
    }
}

// The signal whose past decides a node's future, or NO_NODE. Two operators count time themselves.
static NodeId stored_signal(const Graph *graph, NodeId id) {
    const Node *node = graph_node(graph, id);
    switch (node->op) {
    case OP_WAVEFORM:
    case OP_EVERY: return id;
    case OP_PREFIX: return node->operands[1];
    case OP_RWTABLE: return node->operands[2];
    case OP_INPUT:
    case OP_PIN:
    case OP_FOREIGN: return NO_NODE;
    default: return operator_of(node->op)->traits & TIMED ? node->operands[0] : NO_NODE;
    }
}

// The operand that says how many samples of that past, or NO_NODE.
static NodeId amount_of(const Node *node) {
    return node->op == OP_DELAY || node->op == OP_EVERY ? node->operands[node->arity - 1] : NO_NODE;
}

static double stored_samples(const StateMonitor *monitor, const Node *node) {
    NodeId amount = amount_of(node);
    if (amount == NO_NODE) {
        return node->op == OP_RWTABLE && monitor->mode != MONITOR_IMPULSE_MOVING
                   ? 1
                   : (double)MAX(node->size, 1);
    }
    return !isnan(monitor->constants[amount]) ? fabs(monitor->constants[amount])
           : monitor->intervals               ? fmax(monitor->intervals[amount].high, 0)
                                              : monitor->probes[amount]->greatest;
}

static double stored_ticks(const StateMonitor *monitor, NodeId id) {
    const Graph *graph = monitor->graph;
    NodeId stored = monitor->matters[id] ? stored_signal(graph, id) : NO_NODE;
    if (stored == NO_NODE) {
        return 0;
    }
    const Node *signal = graph_node(graph, stored);
    double period = signal->clock == BASE_CLOCK
                        ? mpq_get_d(graph_tick_rate(graph)) / mpq_get_d(signal->rate)
                        : (double)monitor->now / (double)MAX(monitor->probes[stored]->samples, 1);
    return period * stored_samples(monitor, graph_node(graph, id));
}

// By component: the longest that a change can take to reach an output, once through each delay.
static const double *latencies(Arena *arena, const StateMonitor *monitor) {
    const Graph *graph = monitor->graph;
    const Components *components = &monitor->components;
    double *latency = ARENA_NEW(arena, double, components->count);
    for (uint32_t c = components->count; c-- > 0;) {
        const NodeId *first = components->order + components->starts[c];
        const NodeId *end = components->order + components->starts[c + 1];
        bool holds_itself = components->is_loop[c] || stored_signal(graph, *first) == *first;
        for (const NodeId *id = first; holds_itself && id < end; id++) {
            latency[c] += stored_ticks(monitor, *id);
        }
        for (const NodeId *id = first; id < end && monitor->matters[*id]; id++) {
            const Node *node = graph_node(graph, *id);
            for (size_t i = 0; i < node->arity; i++) {
                bool is_stored = !holds_itself && node->operands[i] == stored_signal(graph, *id);
                double *before = &latency[components->of_node[node->operands[i]]];
                *before = fmax(*before, latency[c] + (is_stored ? stored_ticks(monitor, *id) : 0));
            }
        }
    }
    return latency;
}

// ---- Probes ----

static void add_probe(StateMonitor *monitor, NodeId id) {
    if (id == NO_NODE || monitor->probes[id]) {
        return;
    }
    int64_t width = shape_width(graph_node(monitor->graph, id)->shape);
    Probe *probe = monitor->probes[id] = ARENA_NEW(monitor->arena, Probe, 1);
    *probe = (Probe){.tap = monitor->taps->len, ARENA_NEW(monitor->arena, Element, width)};
    for (int64_t i = 0; i < width; i++) {
        probe->elements[i].earlier = INFINITY;
    }
    g_array_append_val(monitor->taps, id);
}

// Whether a node stands at the border of a rate at which some ticks have no sample.
static bool skips_ticks(const Graph *graph, const Node *node) {
    const Node *slower = node->op == OP_UP ? graph_operand(graph, node, 0) : node;
    return (node->op == OP_UP || node->op == OP_DOWN) &&
           mpq_cmp(slower->rate, graph_tick_rate(graph)) < 0;
}

// What meets the input's path from outside it: a gate may open long after its counter has started.
static void probe_coefficients(StateMonitor *monitor) {
    const Graph *graph = monitor->graph;
    const Components *components = &monitor->components;
    bool *is_fed = ARENA_NEW(monitor->arena, bool, components->count);
    for (uint32_t place = 0; place < graph->count; place++) {
        const Node *node = graph_node(graph, components->order[place]);
        bool *fed = &is_fed[components->of_node[components->order[place]]];
        *fed |= node->op == OP_INPUT;
        for (size_t i = 0; i < node->arity; i++) {
            *fed |= is_fed[components->of_node[node->operands[i]]];
        }
    }
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        bool is_on_path = monitor->matters[id] && is_fed[components->of_node[id]];
        monitor->decimator = is_on_path && skips_ticks(graph, node) ? node : monitor->decimator;
        for (size_t i = 0; is_on_path && i < node->arity; i++) {
            NodeId operand = node->operands[i];
            if (monitor->matters[operand] && !is_fed[components->of_node[operand]] &&
                !node_is_constant(graph_node(graph, operand))) {
                add_probe(monitor, operand);
            }
        }
    }
}

static void probe_stores(StateMonitor *monitor) {
    const Graph *graph = monitor->graph;
    bool is_moving = monitor->mode == MONITOR_IMPULSE_MOVING;
    GArray *amounts = arena_array(monitor->arena, sizeof(NodeId));
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        if (!monitor->matters[id]) {
            continue;
        }
        add_probe(monitor, stored_signal(graph, id));
        NodeId amount = amount_of(node);
        if (amount != NO_NODE && isnan(monitor->constants[amount])) {
            add_probe(monitor, amount);
            g_array_append_val(amounts, amount);
        }
        if (node->op == OP_RWTABLE && is_moving) {
            add_probe(monitor, node->operands[1]);
            monitor->cells[id] = ARENA_NEW(monitor->arena, double, node->size);
        }
    }
    if (is_moving && amounts->len) {
        monitor->intervals =
            infer_intervals(monitor->arena, graph, (NodeId *)(void *)amounts->data, amounts->len);
    }
}

StateMonitor *monitor_new(Arena *arena, const Program *program, const Stimulus *stimulus,
                          MonitorMode mode) {
    const Graph *graph = program->graph;
    StateMonitor *monitor = ARENA_NEW(arena, StateMonitor, 1);
    const double *constants = constant_values(arena, graph, stimulus);
    Components components = graph_components(arena, graph, edge_matters, constants);
    *monitor = (StateMonitor){.arena = arena,
                              .graph = graph,
                              .mode = mode,
                              .taps = arena_array(arena, sizeof(NodeId)),
                              .components = components,
                              .constants = constants,
                              .probes = ARENA_NEW(arena, Probe *, graph->count),
                              .cells = ARENA_NEW(arena, double *, graph->count)};
    // Two outputs may be one node, and still have a tap each.
    for (guint i = 0; i < graph->outputs->len; i++) {
        add_probe(monitor, graph_output(graph, i)->node);
        if (monitor->taps->len == i) {
            g_array_append_val(monitor->taps, graph_output(graph, i)->node);
        }
    }
    monitor->matters =
        graph_cone(arena, graph, (NodeId *)(void *)monitor->taps->data,
                   program->why_no_signals ? 0 : monitor->taps->len, edge_matters, constants);
    probe_stores(monitor);
    if (mode == MONITOR_SILENCE) {
        probe_coefficients(monitor);
    }
    return monitor;
}

Run monitor_run(const StateMonitor *monitor) {
    return (Run){.graph = monitor->graph,
                 .taps = (NodeId *)(void *)monitor->taps->data,
                 .tap_count = monitor->taps->len,
                 .is_untainted = true};
}

// ---- Watching ----

static double difference(double value, double base) {
    return isfinite(value - base)                           ? value - base
           : value == base || (isnan(value) && isnan(base)) ? 0
                                                            : OVERFLOWED;
}

// Silence is held to its present size: a decay towards zero may yet cross any threshold.
static void add_block(const StateMonitor *monitor, Probe *probe, size_t width, const Block *block,
                      const Block *silence, int64_t ticks) {
    size_t count = silence ? MIN(block->count, silence->count) : block->count;
    size_t moved = 0;
    size_t heard = 0;
    for (size_t i = 0; i < width; i++) {
        Element element = probe->elements[i];
        double greatest = probe->greatest;
        for (size_t k = 0; k < count; k++) {
            double sample = block->values[k * width + i];
            double value = difference(sample, silence ? silence->values[k * width + i] : 0);
            greatest = MAX(fabs(sample), greatest);
            element.recent = MAX(element.recent, fabs(value));
            element.peak = MAX(element.peak, fabs(value));
            double least = NEGLIGIBLE * (silence ? element.peak : fabs(value));
            heard = fabs(value) > least ? MAX(heard, k + 1) : heard;
            if (fabs(value - element.anchor) > least) {
                element.anchor = value;
                moved = MAX(moved, k + 1);
            }
        }
        probe->elements[i] = element;
        probe->greatest = greatest;
    }
    double period = (double)ticks / (double)MAX(count, 1);
    probe->moved = moved ? (double)monitor->now + (double)moved * period : probe->moved;
    probe->heard = heard ? (double)monitor->now + (double)heard * period : probe->heard;
    if (silence && block->count != silence->count) { // the impulse has changed a clock
        probe->moved = probe->heard = (double)(monitor->now + ticks);
    }
    probe->samples += (int64_t)count;
}

static void write_cells(const StateMonitor *monitor, NodeId id, const Block *blocks,
                        const Block *silence) {
    const Node *table = graph_node(monitor->graph, id);
    const double *places = blocks[monitor->probes[table->operands[1]]->tap].values;
    size_t tap = monitor->probes[table->operands[2]]->tap;
    for (size_t k = 0; k < MIN(blocks[tap].count, silence[tap].count); k++) {
        monitor->cells[id][CLAMP((int64_t)places[k], 0, table->size - 1)] =
            difference(blocks[tap].values[k], silence[tap].values[k]);
    }
}

void monitor_add(StateMonitor *monitor, const Block *blocks, const Block *silence, int64_t ticks) {
    for (NodeId id = 0; id < monitor->graph->count; id++) {
        Probe *probe = monitor->probes[id];
        if (probe) {
            add_block(monitor, probe, (size_t)shape_width(graph_node(monitor->graph, id)->shape),
                      &blocks[probe->tap], silence ? &silence[probe->tap] : NULL, ticks);
        }
        if (silence && monitor->cells[id]) {
            write_cells(monitor, id, blocks, silence);
        }
    }
    monitor->now += ticks;
}

static bool table_holds_impulse(const StateMonitor *monitor, NodeId id) {
    const Node *table = graph_node(monitor->graph, id);
    double least = NEGLIGIBLE * monitor->probes[table->operands[2]]->elements->peak;
    bool holds = false;
    for (int64_t i = 0; i < table->size; i++) {
        holds |= fabs(monitor->cells[id][i]) > least;
    }
    return holds;
}

// Since the last check. An unstable mode may start far below what is negligible.
static bool has_grown(Probe *probe, int64_t width) {
    bool grew = false;
    for (Element *element = probe->elements; element < probe->elements + width; element++) {
        grew |= element->recent > 1.001 * element->earlier;
        element->earlier = element->recent;
        element->recent = 0;
    }
    return grew;
}

Activity monitor_check(StateMonitor *monitor) {
    g_autoptr(Arena) scratch = arena_new();
    const Graph *graph = monitor->graph;
    const double *latency = latencies(scratch, monitor);
    bool has_impulse = monitor->mode != MONITOR_SILENCE;
    Activity activity = {monitor->decimator, 0};
    for (NodeId id = graph->count; id-- > 0;) {
        Probe *probe = monitor->probes[id];
        bool is_active = monitor->cells[id] && table_holds_impulse(monitor, id);
        if (probe) {
            bool must_vanish = monitor->mode == MONITOR_IMPULSE_MOVING ||
                               (has_impulse && probe->tap < graph->outputs->len &&
                                probe->elements->peak < OVERFLOWED);
            double since = must_vanish ? probe->heard : probe->moved;
            double wait = since != 0 ? latency[monitor->components.of_node[id]] : 0;
            is_active |= has_impulse && has_grown(probe, shape_width(graph_node(graph, id)->shape));
            is_active |= (double)monitor->now - since < fmax(wait, (double)monitor->now / 8);
            activity.quiet_from = MAX(activity.quiet_from, is_active ? 0 : (int64_t)(since + wait));
        }
        activity.active = is_active ? graph_node(graph, id) : activity.active;
    }
    return activity;
}
