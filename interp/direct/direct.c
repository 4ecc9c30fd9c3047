// Records the taps tick by tick, asking the evaluator for each sample that has happened.

#include "interp/direct/direct.h"
#include "semantics/signal/foreign.h"

#include "interp/direct/evaluator.h"

// A signal that is read to the end of each tick: a tap, an input, or the clock of one.
typedef struct Reader {
    NodeId id;
    const struct Reader *clock; // NULL on the base clock
    bool is_clock;
    int64_t runs;            // of a clock, so far
    mpq_ptr elapsed;         // of a clock: the inner time that its runs make
    GArray *values, *taints; // of a tap, in this block
    bool tainted;
} Reader;

typedef struct {
    Engine engine;
    Arena *arena;
    Run run;
    Evaluator *evaluator;
    Reader **by_node;
    GPtrArray *readers; // a clock comes before the signals on it
    int64_t ticks;
    mpq_ptr elapsed;
    size_t recorded; // bytes in this block
} Direct;

static Reader *reader_for(Direct *direct, NodeId id) {
    const Graph *graph = direct->run.graph;
    g_autoptr(GArray) inward = g_array_new(FALSE, FALSE, sizeof(NodeId));
    for (NodeId at = id; at != BASE_CLOCK && !direct->by_node[at];
         at = graph_node(graph, at)->clock) {
        g_array_append_val(inward, at);
    }
    while (inward->len) {
        Reader *reader = ARENA_NEW(direct->arena, Reader, 1);
        reader->id = g_array_index(inward, NodeId, --inward->len);
        NodeId clock = graph_node(graph, reader->id)->clock;
        Reader *outer = clock == BASE_CLOCK ? NULL : direct->by_node[clock];
        if (outer && !outer->is_clock) {
            outer->is_clock = true;
            outer->elapsed = rational_new(direct->arena);
        }
        reader->clock = outer;
        direct->by_node[reader->id] = reader;
        g_ptr_array_add(direct->readers, reader);
    }
    return direct->by_node[id];
}

static void record(Direct *direct, Reader *reader, Value value) {
    Evaluator *e = direct->evaluator;
    size_t width = e->signals[reader->id].width;
    for (size_t j = 0; j < width; j++) {
        const Cell *cell = cell_at(e, value, j);
        g_array_append_val(reader->values, cell->value);
        g_array_append_val(reader->taints, cell->taint);
        reader->tainted |= cell->taint != 0;
    }
    direct->recorded += width * sizeof(Cell);
    evaluator_reserve(e, (int64_t)(width * sizeof(Cell)));
}

static bool catch_up(Direct *direct, Reader *reader) {
    Evaluator *e = direct->evaluator;
    Signal *signal = &e->signals[reader->id];
    mpq_srcptr rate = graph_node(e->graph, reader->id)->rate;
    int64_t end = tick_ceiling(reader->clock ? reader->clock->elapsed : direct->elapsed, rate);
    for (; signal->unread < end && evaluator_meet(e, reader->id, signal->unread);
         signal->unread++) {
        Value value = history_sample(e, signal, signal->unread);
        if (reader->values) {
            record(direct, reader, value);
        }
        reader->runs += reader->is_clock ? MAX(0, (int64_t)value->value) : 0;
    }
    if (reader->is_clock) {
        time_of_tick(reader->elapsed, reader->runs, rate);
    }
    return !e->failed;
}

static bool run_tick(Direct *direct) {
    Evaluator *e = direct->evaluator;
    // Unused allowance is kept, since a signal that nothing asked for catches up later.
    e->allowance[0] =
        MIN(e->allowance[0], INT64_MAX / 2) + context_limit(e->graph->context, LIMIT_WORK);
    time_of_tick(direct->elapsed, ++direct->ticks, e->tick_rate);
    for (size_t i = 0; i < direct->readers->len; i++) {
        if (!catch_up(direct, g_ptr_array_index(direct->readers, i))) {
            return false;
        }
    }
    return true;
}

static bool advance(Engine *engine, int64_t ticks, Block *blocks) {
    Direct *direct = (Direct *)engine;
    Evaluator *e = direct->evaluator;
    e->memory -= (int64_t)direct->recorded;
    direct->recorded = 0;
    for (size_t i = 0; i < direct->run.tap_count; i++) {
        Reader *tap = direct->by_node[direct->run.taps[i]];
        tap->values->len = tap->taints->len = 0;
        tap->tainted = false;
    }
    while (ticks-- > 0 && run_tick(direct)) {
    }
    for (size_t i = 0; i < direct->run.tap_count; i++) {
        const Reader *tap = direct->by_node[direct->run.taps[i]];
        blocks[i] =
            (Block){tap->values->len / e->signals[tap->id].width, (const double *)tap->values->data,
                    tap->tainted ? (const Taint *)tap->taints->data : NULL};
    }
    e->failed = e->failed || !check_foreign_calls(e->graph) || !check_deadline(e->graph->context);
    return !e->failed;
}

static void close_direct(Engine *engine) {
    arena_free(((Direct *)engine)->arena);
}

static void add_readers(Direct *direct) {
    const Run *run = &direct->run;
    for (size_t i = 0; i < run->graph->inputs->len; i++) {
        reader_for(direct, graph_input(run->graph, i)->node);
    }
    for (size_t i = 0; i < run->tap_count; i++) {
        Reader *tap = reader_for(direct, run->taps[i]);
        if (!tap->values) {
            tap->values = arena_array(direct->arena, sizeof(double));
            tap->taints = arena_array(direct->arena, sizeof(Taint));
        }
    }
}

Engine *direct_open(const Run *run) {
    Arena *arena = arena_new();
    Direct *direct = ARENA_NEW(arena, Direct, 1);
    *direct = (Direct){.engine = {advance, close_direct},
                       .arena = arena,
                       .run = *run,
                       .by_node = ARENA_NEW(arena, Reader *, run->graph->count),
                       .readers = arena_pointers(arena),
                       .elapsed = rational_new(arena)};
    add_readers(direct);
    size_t count = direct->readers->len;
    NodeId *roots = ARENA_NEW(arena, NodeId, count);
    for (size_t i = 0; i < count; i++) {
        roots[i] = ((const Reader *)g_ptr_array_index(direct->readers, i))->id;
    }
    direct->evaluator = evaluator_new(arena, run, roots, count);
    for (size_t i = 0; i < count; i++) {
        direct->evaluator->signals[roots[i]].unread = 0;
    }
    if (direct->evaluator->failed) {
        arena_free(arena);
        return NULL;
    }
    return &direct->engine;
}
