#include "interp/compare/judging/divergence.h"

#include "interp/compare/judging/levels.h"

enum { WHOLE_RUNS = 8 }; // the later ones stop after the window in doubt

static double greatest_slack(const Residual *residual) {
    double most = 0;
    for (size_t i = 0; residual->samples[THEIRS].slack && i < residual->count; i++) {
        most = MAX(most, residual->samples[THEIRS].slack[i]);
    }
    return most;
}

// A run that is held to the reference's jumps is no honest run once it has strayed far, so here
// only the constants are held.
static void add_free_run(const Residual *residual, size_t side, uint64_t run, int64_t ticks,
                         Levels *levels) {
    g_autoptr(Arena) arena = arena_new();
    const Evidence *evidence = residual->sides[side];
    const Graph *graph = evidence->playback->program->graph;
    bool *released = ARENA_NEW(arena, bool, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        released[id] = evidence->released[id] || !node_is_constant(graph_node(graph, id));
    }
    Variation variation = moved_variation(evidence, run, true);
    variation.released = released;
    const Samples *samples = run_variation(arena, evidence->playback, &variation,
                                           &(Inquiry){&residual->output, 1, ticks});
    if (samples) {
        levels_add(levels, samples->values, samples->count);
    }
}

bool levels_fit(const Residual *residual, int runs, size_t *first, size_t *end) {
    g_autoptr(Arena) arena = arena_new();
    double ceiling = levels_ceiling(residual->samples[OURS].values, residual->count);
    double slack = greatest_slack(residual);
    Levels *levels[SIDES];
    for (size_t side = 0; side < SIDES; side++) {
        levels[side] = levels_new(arena, residual->count, ceiling);
        levels_add(levels[side], residual->samples[side].values, residual->count);
    }
    for (int run = 0;
         !levels_agree(levels[OURS], levels[THEIRS], slack, residual->start, first, end); run++) {
        if (run == runs || g_get_monotonic_time() > residual->request->deadline) {
            return false;
        }
        int64_t ticks = run < WHOLE_RUNS ? residual->request->playback->ticks
                                         : residual_ticks_through(residual, *end - 1);
        for (size_t side = 0; side < SIDES && residual->sides[side]; side++) {
            add_free_run(residual, side, (uint64_t)run, ticks, levels[side]);
        }
    }
    return true;
}
