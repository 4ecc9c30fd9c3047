#include "interp/direct/evaluator.h"

#include <string.h>

// A generator's nodes may run faster than the table is filled, by about this much.
enum { GENERATOR_SLACK = 64 };

static void free_signals(void *data) {
    Evaluator *e = data;
    for (NodeId id = 0; id < e->graph->count; id++) {
        g_free(e->signals[id].ring);
        g_free(e->signals[id].written_cells);
        g_free(e->signals[id].is_written);
    }
}

// Bounds a generator that waits for a clock that never runs.
static int64_t generator_allowance(const Graph *graph) {
    double cells = 0;
    double numbers = 0;
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        cells = fmax(cells, operand_is_generator(node, 0) ? (double)node->size : 0);
        numbers += node->in_generator ? (double)shape_width(node->shape) : 0;
    }
    return context_limit(graph->context, LIMIT_WORK) +
           (int64_t)fmin(GENERATOR_SLACK * cells * numbers, 1e18);
}

Evaluator *evaluator_new(Arena *arena, const Run *run, const NodeId *roots, size_t root_count) {
    const Graph *graph = run->graph;
    Evaluator *e = ARENA_NEW(arena, Evaluator, 1);
    *e = (Evaluator){.graph = graph,
                     .stimulus = run->stimulus,
                     .arena = arena,
                     .arithmetic = arithmetic_new(arena, run),
                     .signals = ARENA_NEW(arena, Signal, graph->count),
                     .tick_rate = graph_tick_rate(graph),
                     .now = rational_new(arena),
                     .then = rational_new(arena),
                     .demands = arena_array(arena, sizeof(Demand)),
                     .users = graph_users(arena, graph),
                     .allowance = {0, generator_allowance(graph)}};
    const bool *needed = graph_cone(arena, graph, roots, root_count, NULL, NULL);
    size_t widest = 1;
    for (NodeId id = 0; id < graph->count; id++) {
        size_t width = (size_t)shape_width(graph_node(graph, id)->shape);
        e->signals[id] = (Signal){.width = width, .needed = needed[id], .unread = INT64_MAX};
        widest = MAX(widest, width);
    }
    if (evaluator_reserve(e, (int64_t)(widest * e->arithmetic->cell_size))) {
        e->zeros = arena_alloc(arena, widest * e->arithmetic->cell_size);
    }
    return arena_own(arena, e, free_signals);
}

void evaluator_exceed(Evaluator *e, Limit limit, const char *what) {
    if (!e->failed) {
        const Origin *origin = origin_in_user_code(graph_node(e->graph, e->id)->origin);
        report_limit(e->graph->context, limit, origin->span, what);
    }
    e->failed = true;
}

bool evaluator_reserve(Evaluator *e, int64_t bytes) {
    e->memory += bytes;
    if (e->memory > context_limit(e->graph->context, LIMIT_MEMORY)) {
        evaluator_exceed(e, LIMIT_MEMORY, "the memory that the direct engine needs here");
    }
    return !e->failed;
}

static void demand(Evaluator *e, NodeId id, int64_t tick) {
    e->missing = true;
    if (e->signals[id].waiting && !e->failed) {
        report_error_at(e->graph->context, ERROR_CAUSALITY, graph_node(e->graph, id)->origin,
                        "a sample of this signal depends on itself");
        e->failed = true;
    }
    Demand added = {id, tick};
    g_array_append_val(e->demands, added);
}

Value at(Evaluator *e, NodeId id, Time t) {
    const Signal *signal = &e->signals[id];
    int64_t tick = 0;
    if (!tick_of_time(t, graph_node(e->graph, id)->rate, &tick)) {
        return NULL;
    }
    if (tick < 0 || e->blind) {
        return e->zeros;
    }
    if (tick >= signal->count) {
        demand(e, id, tick);
        return e->zeros;
    }
    return history_sample(e, signal, tick);
}

static void remember(Evaluator *e, Signal *signal, Value value) {
    if (value != e->result) {
        memcpy(e->result, value, signal->width * e->arithmetic->cell_size);
    }
    for (size_t i = 0; e->steering && i < signal->width; i++) {
        Cell *cell = cell_at(e, e->result, i);
        cell->taint = taint_merge(cell->taint, e->steering);
    }
    signal->count++;
    signal->waiting = false;
}

// Tries the equation of a signal for its next sample.
static void attempt(Evaluator *e, NodeId id) {
    Signal *signal = &e->signals[id];
    const Node *node = graph_node(e->graph, id);
    e->id = id;
    if (!history_make_room(e, id)) {
        return;
    }
    e->tick = signal->count;
    e->result = history_sample(e, signal, e->tick);
    e->steering = 0;
    e->missing = e->blind = false;
    signal->waiting = true;
    time_of_tick(e->now, e->tick, node->rate);
    Value value = equation(e, node, e->now);
    if (e->missing || e->failed) {
        return;
    }
    remember(e, signal, value);
    if ((e->allowance[node->in_generator] -= (int64_t)signal->width) < 0) {
        evaluator_exceed(e, LIMIT_WORK, "the work of this signal");
    }
}

bool evaluator_meet(Evaluator *e, NodeId id, int64_t tick) {
    enum { ATTEMPTS_A_POLL = 1024 };
    demand(e, id, tick);
    while (e->demands->len && !e->failed) {
        Demand top = g_array_index(e->demands, Demand, e->demands->len - 1);
        if (top.tick < e->signals[top.id].count) {
            e->demands->len--;
        } else {
            attempt(e, top.id);
            // One sample may need a whole table, or many runs of a clock.
            if (++e->attempts % ATTEMPTS_A_POLL == 0 && !e->failed) {
                e->failed = !check_deadline(e->graph->context);
            }
        }
    }
    return !e->failed;
}
