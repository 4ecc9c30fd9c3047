#include "tools/diff/judging/evidence.h"

#include "interp/direct/direct.h"
#include "interp/recording.h"
#include "tools/diff/judging/jitter.h"

enum { PRECISE_BITS = 256 };
// New seeds say more about small errors than mirrors do, so a few come before their mirrors.
enum { SEEDS_IN_A_ROW = 4 };

struct Evidence {
    uint64_t jittered_runs;
    Spread *spreads; // by output; each is made when first asked for
};

static Evidence *evidence_of(Playback *playback) {
    if (!playback->evidence) {
        playback->evidence = ARENA_NEW(playback->arena, Evidence, 1);
        playback->evidence->spreads =
            ARENA_NEW(playback->arena, Spread, playback->program->graph->outputs->len);
    }
    return playback->evidence;
}

double output_peak(const Playback *playback, size_t output) {
    const Block *block = &playback->outputs[output];
    double peak = 0;
    for (size_t i = 0, count = playback_numbers(playback, output); i < count; i++) {
        double value = fabs(block->values[i]);
        peak = value > peak && isfinite(value) && !taint_excuses(block->taints[i]) ? value : peak;
    }
    return peak;
}

double gross_part(double difference, double peak) {
    static const double SMALL_SHARE = 1.0 / 64;
    return isnan(difference)
               ? 0
               : copysign(CLAMP(fabs(difference) - SMALL_SHARE * peak, 0, peak), difference);
}

const Spread *evidence_spread(Playback *playback, size_t output) {
    Spread *spread = &evidence_of(playback)->spreads[output];
    if (!spread->farthest) {
        spread->farthest = ARENA_NEW(playback->arena, double, playback_numbers(playback, output));
        spread->next = ARENA_NEW(playback->arena, double, playback_numbers(playback, output));
        spread->drift = ARENA_NEW(playback->arena, double, playback_numbers(playback, output));
        spread->peak = output_peak(playback, output);
    }
    return spread;
}

// A run that fails, say past a limit, is no evidence, and no fault of the program.
static const Block *run_directly(Arena *arena, const Playback *playback, const Inquiry *inquiry,
                                 Jitter *jitter) {
    const Graph *graph = playback->program->graph;
    NodeId *taps = ARENA_NEW(arena, NodeId, inquiry->output_count);
    for (size_t i = 0; i < inquiry->output_count; i++) {
        taps[i] = graph_output(graph, inquiry->outputs[i])->node;
    }
    Run run = {.graph = graph,
               .stimulus = playback_stimulus(arena, playback),
               .taps = taps,
               .tap_count = inquiry->output_count,
               .rounder = jitter ? jitter_round : NULL,
               .rounder_state = jitter};
    Context *context = graph->context;
    Context before = *context;
    guint diagnostic_count = context->diagnostics->len;
    context->settings.bits = jitter ? 0 : MAX(PRECISE_BITS, 2 * before.settings.bits);
    context->settings.precision = jitter ? before.settings.precision : PRECISION_DOUBLE;
    const Block *blocks = record_run(arena, direct_open, &run, inquiry->ticks);
    *context = before;
    g_ptr_array_set_size(context->diagnostics, (int)diagnostic_count);
    return blocks;
}

static void widen(Playback *playback, size_t output, const Block *block) {
    const Spread *spread = evidence_spread(playback, output);
    size_t count = block->count * output_width(playback->program->graph, output);
    for (size_t i = 0; i < MIN(count, playback_numbers(playback, output)); i++) {
        double gap = distance(block->values[i], playback->outputs[output].values[i]);
        spread->next[i] = MAX(spread->next[i], MIN(gap, spread->farthest[i]));
        spread->farthest[i] = MAX(spread->farthest[i], gap);
    }
}

// Where a run has no finite number, any drift is possible.
static void widen_drift(Playback *playback, size_t output, const Block *block) {
    const Spread *spread = evidence_spread(playback, output);
    const double *recorded = playback->outputs[output].values;
    size_t count = block->count * output_width(playback->program->graph, output);
    double sum = 0;
    double most = 0;
    for (size_t i = 0, end = playback_numbers(playback, output); i < end; i++) {
        if (i < count) {
            sum += gross_part(block->values[i] - recorded[i], spread->peak);
            most = MAX(most, fabs(sum)) +
                   (isinf(distance(block->values[i], recorded[i])) ? spread->peak : 0);
        }
        spread->drift[i] = MAX(spread->drift[i], most);
    }
}

static void add_run(Arena *arena, Playback *playback, const Inquiry *inquiry, Jitter *jitter) {
    const Block *blocks =
        playback->program->why_no_signals ? NULL : run_directly(arena, playback, inquiry, jitter);
    for (size_t i = 0; blocks && i < inquiry->output_count; i++) {
        widen(playback, inquiry->outputs[i], &blocks[i]);
        widen_drift(playback, inquiry->outputs[i], &blocks[i]);
    }
}

void evidence_add_jittered(Playback *playback, const Inquiry *inquiry) {
    g_autoptr(Arena) arena = arena_new();
    uint64_t run = evidence_of(playback)->jittered_runs++;
    uint64_t row = run / SEEDS_IN_A_ROW;
    uint64_t seed = row / 2 * SEEDS_IN_A_ROW + run % SEEDS_IN_A_ROW;
    add_run(arena, playback, inquiry, jitter_new(arena, playback->program->graph, seed, row % 2));
}

void evidence_add_precise(Playback *playback, const Inquiry *inquiry) {
    g_autoptr(Arena) arena = arena_new();
    add_run(arena, playback, inquiry, NULL);
}

bool evidence_true_value(const Playback *playback, size_t output, size_t index, double *value) {
    g_autoptr(Arena) arena = arena_new();
    Inquiry inquiry = {&output, 1, playback_ticks_through(playback, output, index)};
    const Block *block =
        playback->program->why_no_signals ? NULL : run_directly(arena, playback, &inquiry, NULL);
    if (!block || index >= block->count * output_width(playback->program->graph, output)) {
        return false;
    }
    *value = block->values[index];
    return true;
}
