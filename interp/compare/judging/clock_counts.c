#include "interp/compare/judging/clock_counts.h"

#include "interp/compare/judging/variant.h"

// As for a sample: so many runs must fail, and the other side may stray twice as far as they do.
enum { RUNS = 24, MARGIN = 2, TICKS_AT_ONCE = 4096 };

static size_t count_between(size_t a, size_t b) {
    return MAX(a, b) - MIN(a, b);
}

// How far the count of a run in which every operation may jump is from the recorded one. A run that
// fails is no evidence.
static size_t count_strayed(const Playback *playback, size_t output, uint64_t run) {
    if (!playback || playback->program->why_no_signals) {
        return 0;
    }
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = playback->program->graph;
    const Stimulus *stimulus = playback_stimulus(arena, playback);
    Variant variant = variant_new(
        arena, graph, &(Variation){.is_moved = true, .seed = run / 2, .is_mirrored = run % 2});
    Engine *engine =
        variant_open(arena, &variant, stimulus, &graph_output(variant.graph, output)->node, 1);
    size_t count = 0;
    for (int64_t left = playback->ticks; left > 0; left -= TICKS_AT_ONCE) {
        Block block;
        if (!engine || !engine->advance(engine, MIN(left, TICKS_AT_ONCE), &block)) {
            return 0;
        }
        count += block.count * output_width(graph, output);
    }
    return count_between(count, playback_numbers(playback, output));
}

bool rounding_explains_count(const Playback *playback, const Playback *other, size_t output,
                             size_t count) {
    size_t gap = count_between(count, playback_numbers(playback, output));
    for (uint64_t run = 0; run < RUNS; run++) {
        if (gap <=
            MARGIN * (count_strayed(playback, output, run) + count_strayed(other, output, run))) {
            return true;
        }
    }
    return false;
}
