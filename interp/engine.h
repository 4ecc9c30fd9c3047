// What all interpreters have in common: they run a program block by block and record its taps.
#pragma once

#include "interp/stimulus.h"
#include "semantics/signal/traversal.h"

// The samples of one tap that the last call produced; the engine owns them until the next.
typedef struct {
    size_t count;
    const double *values; // count * width numbers
    const Taint *taints;  // one for each number, or NULL when none is tainted
} Block;

typedef struct Engine Engine;
struct Engine {
    // Advances by `ticks` ticks of graph_tick_rate, and sets a block for each tap to its samples
    // in that span. On a clock h of rate r, a tap has the samples of inner time before R / r, R
    // being the runs of h's samples so far. Every input is read up to the end of the span; under
    // look-ahead, as much further as any input is needed. Returns false after reporting an error,
    // for good.
    bool (*advance)(Engine *engine, int64_t ticks, Block *blocks);
    void (*close)(Engine *engine);
};

// How one node's result is moved, to show how far another way of rounding could move the outputs.
typedef struct {
    double epsilon;   // of the precision, negative for the opposite errors; 0 moves nothing
    double steady;    // the part of the error that is the same at every tick, in [-1/2, 1/2]
    bool tries_edges; // may also flip the sign of a zero, and overflow a little early
} Jitter;

// The arguments of an engine's constructor, which returns NULL after reporting an error. All that
// is pointed to must outlive the engine.
typedef struct {
    const Graph *graph; // elaborated; its context has the settings and takes the errors
    const Stimulus *stimulus;
    const NodeId *taps; // the nodes to record
    size_t tap_count;
    const Jitter *jitters; // by node, for the stream engine; may be NULL
    bool is_untainted;     // the stream engine may leave the taints out
} Run;

static inline Run run_of_outputs(Arena *arena, const Graph *graph, const Stimulus *stimulus) {
    return (Run){graph, stimulus, output_nodes(arena, graph), .tap_count = graph->outputs->len};
}

// `nodes` is an array of NodeId.
static inline Run run_of_nodes(const Graph *graph, const Stimulus *stimulus, const GArray *nodes) {
    return (Run){graph, stimulus, (const NodeId *)nodes->data, .tap_count = nodes->len};
}

typedef Engine *(*EngineOpener)(const Run *run);

static inline void engine_close(Engine *engine) {
    if (engine) {
        engine->close(engine);
    }
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Engine, engine_close)
