#include "interp/compare/judging/divergence.h"

#include "interp/compare/judging/levels.h"

enum { WHOLE_RUNS = 8 }; // the later ones stop after the window in doubt

// A level counts a number only up to the ceiling, and so the error of its format.
static double greatest_slack(const Residual *residual, Passage passage, double ceiling) {
    Samples theirs = residual->samples[THEIRS];
    double most = 0;
    for (size_t i = passage.first; theirs.slack && i < passage.end; i++) {
        most = fmax(most, theirs.slack[i] - fmax(fabs(theirs.values[i]) - ceiling, 0));
    }
    return most;
}

// Above full scale it is that of the numbers that differ, so that loud ones that agree hide none.
static double ceiling_of(const Residual *residual, Passage passage) {
    const double *ours = residual->samples[OURS].values;
    double ceiling = levels_ceiling(ours + passage.first, passage.end - passage.first);
    g_autoptr(GArray) sizes = g_array_new(false, false, sizeof(double));
    for (size_t i = passage.first; ceiling > 1 && i < passage.end; i++) {
        if (residual_is_gross(residual, i)) {
            double size = fmax(fabs(ours[i]), fabs(residual->samples[THEIRS].values[i]));
            g_array_append_val(sizes, size);
        }
    }
    return sizes->len
               ? CLAMP(levels_ceiling((const double *)(void *)sizes->data, sizes->len), 1, ceiling)
               : ceiling;
}

static void add_passage(Passage passage, Samples samples, Levels *levels) {
    if (samples.count > passage.first) {
        levels_add(levels, (LevelRun){.count = samples.count - passage.first,
                                      .values = samples.values + passage.first});
    }
}

// Overflow may begin at any tick between that of an early run and that of the others, and so may
// its NaNs. No run has the step that this makes, so there a side counts as the other one.
static void add_side(const Residual *residual, Passage passage, size_t side, Levels *levels) {
    size_t count = passage.end - passage.first;
    const Spread *spread = residual->spreads[SIDES - 1 - side];
    const double *other = residual->samples[SIDES - 1 - side].values;
    const double *own = residual->samples[side].values;
    g_autoptr(Arena) arena = arena_new();
    double *stand_ins = ARENA_NEW(arena, double, count);
    for (size_t i = passage.first; i < passage.end; i++) {
        bool is_early = isfinite(other[i])
                            ? spread && spread->may_overflow[i] && !spread->needs_no_edges[i]
                            : side == THEIRS;
        stand_ins[i - passage.first] = is_early ? other[i] : own[i];
    }
    levels_add(levels, (LevelRun){count, own + passage.first, stand_ins, side == OURS});
}

// A run that is held to the reference's jumps is no honest run once it has strayed far, so here
// only the constants are held.
static void add_free_run(const Residual *residual, Passage passage, size_t side, uint64_t run,
                         int64_t ticks, Levels *levels) {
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
        add_passage(passage, *samples, levels);
    }
}

// Ours may overflow where a compiler's digits do not, and then no moved run has a level.
static void add_precise_run(const Residual *residual, Passage passage, Levels *levels) {
    g_autoptr(Arena) arena = arena_new();
    Inquiry inquiry = {&residual->output, 1, residual_ticks_through(residual, passage.end - 1)};
    const Samples *samples = run_precisely(arena, residual->request->playback, &inquiry, false);
    if (samples) {
        add_passage(passage, *samples, levels);
    }
}

// The reference as it would be if it overflowed no sooner than the other side.
static void add_late_run(const Residual *residual, Passage passage, Levels *levels) {
    size_t count = passage.end - passage.first;
    g_autoptr(Arena) arena = arena_new();
    double *values = ARENA_NEW(arena, double, count);
    bool is_new = false;
    for (size_t i = passage.first; i < passage.end; i++) {
        bool is_late = residual_overflows_late(residual, i);
        values[i - passage.first] = is_late ? g_array_index(residual->true_values, double, i)
                                            : residual->samples[OURS].values[i];
        is_new |= is_late;
    }
    if (is_new) {
        levels_add(levels, (LevelRun){.count = count, .values = values});
    }
}

bool levels_fit(const Residual *residual, Passage passage, int runs, Passage *misfit) {
    g_autoptr(Arena) arena = arena_new();
    double ceiling = ceiling_of(residual, passage);
    double slack = greatest_slack(residual, passage, ceiling);
    Levels *levels[SIDES];
    for (size_t side = 0; side < SIDES; side++) {
        levels[side] = levels_new(arena, passage.end - passage.first, ceiling);
        add_side(residual, passage, side, levels[side]);
    }
    add_late_run(residual, passage, levels[OURS]);
    if (residual->counts_precise) {
        add_precise_run(residual, passage, levels[OURS]);
    }
    size_t first = 0;
    size_t end = 0;
    for (int run = 0; !levels_agree(levels[OURS], levels[THEIRS], slack, &first, &end); run++) {
        *misfit = (Passage){passage.first + first, passage.first + end};
        if (run == runs || g_get_monotonic_time() > residual->request->deadline) {
            return false;
        }
        int64_t ticks =
            residual_ticks_through(residual, (run < WHOLE_RUNS ? passage.end : misfit->end) - 1);
        for (size_t side = 0; side < SIDES && residual->sides[side]; side++) {
            add_free_run(residual, passage, side, (uint64_t)run, ticks, levels[side]);
        }
    }
    return true;
}
