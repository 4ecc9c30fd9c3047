#include "interp/stream/stream.h"

#include "interp/stream/running/controls.h"
#include "interp/stream/running/machine.h"
#include "interp/stream/running/tables.h"
#include "semantics/signal/foreign.h"

typedef struct {
    Engine engine;
    Shared shared;
    Machine *machine;
} Stream;

static bool advance(Engine *engine, int64_t ticks, Block *blocks) {
    Stream *stream = (Stream *)engine;
    return machine_advance(stream->machine, ticks, blocks) &&
           check_foreign_calls(stream->shared.graph);
}

static void close_stream(Engine *engine) {
    Stream *stream = (Stream *)engine;
    machine_close(stream->machine);
    arena_free(stream->shared.arena);
}

// The inputs are read whether or not a tap needs them.
static Job job_of(Arena *arena, const Run *run) {
    size_t inputs = run->graph->inputs->len;
    NodeId *roots = ARENA_NEW(arena, NodeId, run->tap_count + inputs);
    for (size_t i = 0; i < run->tap_count + inputs; i++) {
        roots[i] =
            i < run->tap_count ? run->taps[i] : graph_input(run->graph, i - run->tap_count)->node;
    }
    return (Job){roots, run->tap_count + inputs, run->tap_count, run->stimulus,
                 graph_tick_rate(run->graph)};
}

Engine *stream_open(const Run *run) {
    const Graph *graph = run->graph;
    Arena *arena = arena_new();
    Stream *stream = ARENA_NEW(arena, Stream, 1);
    *stream =
        (Stream){.engine = {advance, close_stream},
                 .shared = {.graph = graph,
                            .arena = arena,
                            .memory_left = context_limit(graph->context, LIMIT_MEMORY),
                            .controls = controls_open(arena, graph, run->stimulus),
                            .values = ARENA_NEW(arena, Signal *, graph->count),
                            .taints = ARENA_NEW(arena, Signal *, graph->count),
                            .is_untainted = run->is_untainted,
                            .jitters = run->jitters,
                            .chains = ARENA_NEW(arena, Signal *, run->jitters ? graph->count : 0),
                            .visited = ARENA_NEW(arena, bool, graph->count)}};
    Job job = job_of(arena, run);
    if (tables_fill(&stream->shared, job.roots, job.root_count)) {
        stream->machine = machine_open(&stream->shared, &job);
    }
    if (!stream->machine) {
        arena_free(arena);
        return NULL;
    }
    return &stream->engine;
}
