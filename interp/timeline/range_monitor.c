#include "interp/timeline/range_monitor.h"

#include "interp/stream/stream.h"
#include "interp/timeline/subnormals.h"
#include "semantics/base/number_text.h"
#include "typing/intervals/rounding.h"

#include <inttypes.h>

enum { BLOCK = 256 };

struct RangeMonitor {
    Arena *arena;
    const Program *program;
    const GArray *signals;
    const StimulusSpec *spec;
    size_t signal; // the first that was not finite, or SIZE_MAX
    double value;
    bool is_tainted;
    mpq_ptr time;
    int64_t underflow_ticks; // the end of the last window that underflowed
    int64_t ticks;           // the end of the last window
};

static NamedSignal signal_at(const RangeMonitor *monitor, size_t i) {
    return g_array_index(monitor->signals, NamedSignal, i);
}

static const Node *node_at(const RangeMonitor *monitor, size_t i) {
    return graph_node(monitor->program->graph, signal_at(monitor, i).node);
}

RangeMonitor *range_monitor_new(Arena *arena, const Program *program, const GArray *signals,
                                const StimulusSpec *spec) {
    RangeMonitor monitor = {arena, program, signals, spec, SIZE_MAX, .time = rational_new(arena)};
    return ARENA_COPY(arena, monitor);
}

// ---- Inputs

typedef struct {
    InputFeed feed;
    const Graph *graph;
    size_t index;
    int64_t count;
    bool has_warned;
} WatchedFeed;

static bool read_watched(void *state, size_t count, double *samples) {
    WatchedFeed *own = state;
    Context *context = own->graph->context;
    const Input *input = graph_input(own->graph, own->index);
    double low = MAX(context->settings.input_low, -largest_float(&context->settings));
    double high = MIN(context->settings.input_high, largest_float(&context->settings));
    bool is_read = own->feed.read(own->feed.state, count, samples);
    for (size_t i = 0; is_read && !own->has_warned && i < count; i++) {
        if (!(samples[i] >= low && samples[i] <= high)) {
            own->has_warned = true;
            report(context, SEVERITY_WARNING, "input", (Span){0},
                   "sample %" PRId64
                   " of `%s` is %s, which is %s; what `check` says does not hold for it",
                   own->count + (int64_t)i, input->name, number_text(samples[i]).text,
                   isfinite(round_to(context->settings.precision, samples[i]))
                       ? "outside --input-range"
                       : "not finite");
        }
    }
    own->count += (int64_t)count;
    return is_read;
}

// A value outside a declared range is an error already.
void range_monitor_watch_inputs(RangeMonitor *monitor, Stimulus *stimulus) {
    const Graph *graph = monitor->program->graph;
    for (size_t i = 0; i < graph->inputs->len; i++) {
        WatchedFeed watched = {stimulus->feeds[i], graph, i, 0,
                               graph_input(graph, i)->has_range ||
                                   graph_input(graph, i)->kind == KIND_INT};
        stimulus->feeds[i] = (InputFeed){read_watched, ARENA_COPY(monitor->arena, watched)};
    }
}

// ---- The run itself

// A result that is exact raises no flag.
static bool has_a_subnormal(const RangeMonitor *monitor, const Window *window) {
    double tiny = smallest_normal(&monitor->program->context->settings);
    bool is_subnormal = false;
    for (size_t signal = 0; signal < monitor->signals->len; signal++) {
        const Stretch *stretch = &window->stretches[signal];
        size_t count = stretch->count * (size_t)shape_width(node_at(monitor, signal)->shape);
        for (size_t i = 0; i < count; i++) {
            is_subnormal |= fabs(stretch->values[i]) < tiny && stretch->values[i] != 0;
        }
    }
    return is_subnormal;
}

void range_monitor_scan(RangeMonitor *monitor, const Window *window, bool has_underflowed) {
    monitor->ticks = tick_ceiling(window->end, graph_tick_rate(monitor->program->graph));
    if (has_underflowed || has_a_subnormal(monitor, window)) {
        monitor->underflow_ticks = monitor->ticks;
    }
    bool is_known = monitor->signal != SIZE_MAX;
    for (size_t signal = 0; !is_known && signal < monitor->signals->len; signal++) {
        const Stretch *stretch = &window->stretches[signal];
        size_t width = (size_t)shape_width(node_at(monitor, signal)->shape);
        size_t i = 0;
        while (i < stretch->count * width && isfinite(stretch->values[i])) {
            i++;
        }
        mpq_ptr time = i < stretch->count * width ? rational_new(monitor->arena) : NULL;
        if (time) {
            stretch_time(stretch, node_at(monitor, signal), i / width, time);
        }
        if (time && (monitor->signal == SIZE_MAX || mpq_cmp(time, monitor->time) < 0)) {
            monitor->signal = signal;
            monitor->value = stretch->values[i];
            monitor->is_tainted = stretch->taints && stretch->taints[i];
            monitor->time = time;
        }
    }
}

// ---- The second run

// The first sample of a node that is not finite.
typedef struct {
    double tick; // roughly, in the run's; INFINITY if there is none
    int64_t sample;
    bool is_undefined; // by the node's own operation
} Event;

static bool reads_a_pipe(const StimulusSpec *spec) {
    bool is_pipe = false;
    for (const char *const *input = spec->inputs; input && *input; input++) {
        is_pipe |= g_str_equal(*input, "-") || (g_file_test(*input, G_FILE_TEST_EXISTS) &&
                                                !g_file_test(*input, G_FILE_TEST_IS_REGULAR));
    }
    return is_pipe;
}

// NULL if it can be.
static const char *why_not_repeatable(const RangeMonitor *monitor) {
    return reads_a_pipe(monitor->spec) ? "an input is a pipe, so the run cannot be repeated"
                                       : why_no_float_signals(monitor->program);
}

static void find_event(const Graph *graph, NodeId id, const Block *block, int64_t tick,
                       Event *event) {
    size_t width = (size_t)shape_width(graph_node(graph, id)->shape);
    for (size_t i = 0; isinf(event->tick) && i < block->count * width; i++) {
        if (!isfinite(block->values[i])) {
            size_t sample = i / width;
            *event =
                (Event){(double)tick + BLOCK * (double)sample / (double)block->count,
                        event->sample + (int64_t)sample,
                        block->taints && block->taints[i] && taint_node(block->taints[i]) == id};
        }
    }
    event->sample += isinf(event->tick) ? (int64_t)block->count : 0;
}

// By node. NULL if the run cannot be made again.
static const Event *run_again(Arena *arena, const RangeMonitor *monitor, const GArray *taps,
                              int64_t ticks) {
    Graph graph = *monitor->program->graph;
    if (why_not_repeatable(monitor)) {
        return NULL;
    }
    graph.context = context_in(arena, &graph.context->settings);
    Run run = run_of_nodes(&graph, stimulus_open(arena, &graph, monitor->spec), taps);
    g_autoptr(Engine) engine = run.stimulus ? stream_open(&run) : NULL;
    Block *blocks = ARENA_NEW(arena, Block, taps->len);
    Event *events = ARENA_NEW(arena, Event, graph.count);
    for (NodeId id = 0; id < graph.count; id++) {
        events[id].tick = INFINITY;
    }
    for (int64_t tick = 0; tick < ticks; tick += BLOCK) {
        if (!engine || (double)tick * graph.count > MOST_RERUN_WORK ||
            !engine->advance(engine, BLOCK, blocks)) {
            return NULL;
        }
        for (guint i = 0; i < taps->len; i++) {
            find_event(&graph, run.taps[i], &blocks[i], tick, &events[run.taps[i]]);
        }
    }
    return events;
}

// Goes back through the operand that was the last to stop being finite before its user did.
static NodeId origin_of(Arena *arena, const Graph *graph, const Event *events, NodeId id) {
    bool *is_visited = ARENA_NEW(arena, bool, graph->count);
    for (NodeId next = id; next != NO_NODE;) {
        const Node *node = graph_node(graph, id = next);
        is_visited[id] = true;
        next = NO_NODE;
        for (size_t i = 0; i < node->arity; i++) {
            NodeId operand = node->operands[i];
            if (!is_visited[operand] && events[operand].tick <= events[id].tick &&
                (next == NO_NODE || events[operand].tick > events[next].tick)) {
                next = operand;
            }
        }
    }
    return id;
}

int64_t range_monitor_ticks_to_overflow(const RangeMonitor *monitor) {
    return monitor->signal == SIZE_MAX
               ? 0
               : tick_floor(monitor->time, graph_tick_rate(monitor->program->graph)) + 1;
}

Diagnostic *range_monitor_warn_of_overflow(const RangeMonitor *monitor) {
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = monitor->program->graph;
    NodeId output = signal_at(monitor, monitor->signal).node;
    const bool *is_read = graph_cone(arena, graph, &output, 1, edge_is_sampled, NULL);
    GArray *taps = arena_array(arena, sizeof(NodeId));
    for (NodeId id = 0; id < graph->count; id++) {
        if (is_read[id] && graph_node(graph, id)->kind == KIND_FLOAT) {
            g_array_append_val(taps, id);
        }
    }
    const Event *events = run_again(arena, monitor, taps, range_monitor_ticks_to_overflow(monitor));
    const char *arrival =
        arena_printf(arena, "%s is %s at time %s", signal_at(monitor, monitor->signal).name,
                     number_text(monitor->value).text, rational_text(arena, monitor->time));
    if (!events || isinf(events[output].tick)) {
        return monitor->is_tainted
                   ? NULL
                   : report(graph->context, SEVERITY_WARNING, "overflow",
                            origin_in_user_code(graph_node(graph, output)->origin)->span,
                            "%s; the run cannot be repeated to find where that arose", arrival);
    }
    NodeId id = origin_of(arena, graph, events, output);
    const Node *node = graph_node(graph, id);
    // An input, an undefined operation and an infinity that was written speak for themselves.
    bool is_told = node->op == OP_INPUT ||
                   (monitor->is_tainted && (events[id].is_undefined || !op_is_numeric(node->op))) ||
                   (node->op == OP_LITERAL && !isfinite(node->value));
    if (is_told) {
        return NULL;
    }
    Diagnostic *warning = report(graph->context, SEVERITY_WARNING, "overflow", node->origin->span,
                                 "this `%s` overflows %s; %s", operator_of(node->op)->name,
                                 sample_moment(arena, node, events[id].sample), arrival);
    note_origin(graph->context, warning, node->origin);
    return warning;
}

// Returns why it could not look, or NULL.
static const char *warn_of_subnormals(const RangeMonitor *monitor, int64_t ticks) {
    g_autoptr(Arena) arena = arena_new();
    const Program *program = monitor->program;
    const GArray *states = loop_states(arena, program->graph, monitor->signals);
    if (!states->len && !program->why_no_signals) {
        return NULL;
    }
    if (why_not_repeatable(monitor)) {
        return why_not_repeatable(monitor);
    }
    Decay decay = find_decay(program->graph, states, monitor->spec, ticks);
    if (decay.node != NO_NODE) {
        warn_of_decay(program->graph, decay);
    }
    return decay.is_cut_short
               ? arena_printf(program->context->arena,
                              "the run could be repeated for only %" PRId64 " ticks", decay.ticks)
               : NULL;
}

void range_monitor_conclude(const RangeMonitor *monitor, bool denies_denormal) {
    if (monitor->signal != SIZE_MAX) {
        range_monitor_warn_of_overflow(monitor);
    }
    int64_t ticks = denies_denormal ? monitor->ticks : monitor->underflow_ticks;
    const char *obstacle = ticks > 0 ? warn_of_subnormals(monitor, ticks) : NULL;
    if (obstacle && denies_denormal) {
        warn_unchecked(monitor->program->context, "denormal", obstacle);
    }
}
