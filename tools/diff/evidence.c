#include "tools/diff/evidence.h"

#include "interp/direct/direct.h"
#include "interp/recording.h"
#include "tools/diff/jitter.h"

enum { PRECISE_BITS = 256 };
// New seeds say more about small errors than mirrors do, so a few come before their mirrors.
enum { SEEDS_IN_A_ROW = 4 };

struct Evidence {
    uint64_t jittered_runs;
    Spread *spreads; // by output; each is made when first asked for
};

static Evidence *evidence_of(Trial *trial) {
    if (!trial->evidence) {
        trial->evidence = ARENA_NEW(trial->arena, Evidence, 1);
        trial->evidence->spreads =
            ARENA_NEW(trial->arena, Spread, trial->program->graph->outputs->len);
    }
    return trial->evidence;
}

double output_peak(const Trial *trial, size_t output) {
    const Block *block = &trial->outputs[output];
    double peak = 0;
    for (size_t i = 0, count = trial_numbers(trial, output); i < count; i++) {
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

const Spread *evidence_spread(Trial *trial, size_t output) {
    Spread *spread = &evidence_of(trial)->spreads[output];
    if (!spread->farthest) {
        spread->farthest = ARENA_NEW(trial->arena, double, trial_numbers(trial, output));
        spread->next = ARENA_NEW(trial->arena, double, trial_numbers(trial, output));
        spread->drift = ARENA_NEW(trial->arena, double, trial_numbers(trial, output));
        spread->peak = output_peak(trial, output);
    }
    return spread;
}

// A run that fails, say past a limit, is no evidence, and no fault of the program.
static const Block *run_directly(Arena *arena, const Trial *trial, const Inquiry *inquiry,
                                 Jitter *jitter) {
    const Graph *graph = trial->program->graph;
    NodeId *taps = ARENA_NEW(arena, NodeId, inquiry->output_count);
    for (size_t i = 0; i < inquiry->output_count; i++) {
        taps[i] = graph_output(graph, inquiry->outputs[i])->node;
    }
    Run run = {.graph = graph,
               .stimulus = trial_stimulus(arena, trial),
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

static void widen(Trial *trial, size_t output, const Block *block) {
    const Spread *spread = evidence_spread(trial, output);
    size_t count = block->count * output_width(trial->program->graph, output);
    for (size_t i = 0; i < MIN(count, trial_numbers(trial, output)); i++) {
        double gap = distance(block->values[i], trial->outputs[output].values[i]);
        spread->next[i] = MAX(spread->next[i], MIN(gap, spread->farthest[i]));
        spread->farthest[i] = MAX(spread->farthest[i], gap);
    }
}

// Where a run has no finite number, any drift is possible.
static void widen_drift(Trial *trial, size_t output, const Block *block) {
    const Spread *spread = evidence_spread(trial, output);
    const double *recorded = trial->outputs[output].values;
    size_t count = block->count * output_width(trial->program->graph, output);
    double sum = 0;
    double most = 0;
    for (size_t i = 0, end = trial_numbers(trial, output); i < end; i++) {
        if (i < count) {
            sum += gross_part(block->values[i] - recorded[i], spread->peak);
            most = MAX(most, fabs(sum)) +
                   (isinf(distance(block->values[i], recorded[i])) ? spread->peak : 0);
        }
        spread->drift[i] = MAX(spread->drift[i], most);
    }
}

static void add_run(Arena *arena, Trial *trial, const Inquiry *inquiry, Jitter *jitter) {
    const Block *blocks =
        trial->program->why_no_signals ? NULL : run_directly(arena, trial, inquiry, jitter);
    for (size_t i = 0; blocks && i < inquiry->output_count; i++) {
        widen(trial, inquiry->outputs[i], &blocks[i]);
        widen_drift(trial, inquiry->outputs[i], &blocks[i]);
    }
}

void evidence_add_jittered(Trial *trial, const Inquiry *inquiry) {
    g_autoptr(Arena) arena = arena_new();
    uint64_t run = evidence_of(trial)->jittered_runs++;
    uint64_t row = run / SEEDS_IN_A_ROW;
    uint64_t seed = row / 2 * SEEDS_IN_A_ROW + run % SEEDS_IN_A_ROW;
    add_run(arena, trial, inquiry, jitter_new(arena, trial->program->graph, seed, row % 2));
}

void evidence_add_precise(Trial *trial, const Inquiry *inquiry) {
    g_autoptr(Arena) arena = arena_new();
    add_run(arena, trial, inquiry, NULL);
}

bool evidence_true_value(const Trial *trial, size_t output, size_t index, double *value) {
    g_autoptr(Arena) arena = arena_new();
    Inquiry inquiry = {&output, 1, trial_ticks_through(trial, output, index)};
    const Block *block =
        trial->program->why_no_signals ? NULL : run_directly(arena, trial, &inquiry, NULL);
    if (!block || index >= block->count * output_width(trial->program->graph, output)) {
        return false;
    }
    *value = block->values[index];
    return true;
}
