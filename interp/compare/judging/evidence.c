#include "interp/compare/judging/evidence.h"

#include "interp/compare/judging/tie_set.h"
#include "interp/direct/direct.h"
#include "interp/recording.h"
#include "interp/stream/running/cell_bits.h"
#include "semantics/signal/traversal.h"

#include <string.h>

enum { PRECISE_BITS = 256, TICKS_AT_ONCE = 4096 };
// Nodes times ticks that the direct engine does with those bits in about a second.
static const double PRECISE_WORK = 4e6;
// A run that overflows has blown up if it had strayed this far, and by this share of the baseline:
// the last place of a huge number is far too.
static const double RUNAWAY = 1e6, RUNAWAY_SHARE = 1.0 / 256;

static size_t output_count(const Evidence *evidence) {
    return evidence->playback->program->graph->outputs->len;
}

static void free_measures(void *evidence) {
    arena_free(((Evidence *)evidence)->measures);
}

Evidence *evidence_new(Arena *arena, Playback *playback) {
    const Graph *graph = playback->program->graph;
    Evidence evidence = {.arena = arena,
                         .playback = playback,
                         .ties = arena_array(arena, sizeof(Tie)),
                         .tie_history = arena_array(arena, sizeof(Tie)),
                         .released = ARENA_NEW(arena, bool, graph->count),
                         .baseline = ARENA_NEW(arena, Samples, graph->outputs->len),
                         .measures = arena_new()};
    Evidence *made = arena_own(arena, arena_copy(arena, &evidence, sizeof evidence), free_measures);
    evidence_restart(made);
    return made;
}

bool evidence_has_signals(const Evidence *evidence) {
    return evidence && !evidence->playback->program->why_no_signals;
}

void evidence_restart(Evidence *evidence) {
    const Playback *playback = evidence->playback;
    size_t count = output_count(evidence);
    arena_free(evidence->measures);
    evidence->measures = arena_new();
    evidence->spreads = ARENA_NEW(evidence->measures, Spread, count);
    evidence->runs = 0;
    size_t *all = ARENA_NEW(evidence->measures, size_t, count);
    for (size_t i = 0; i < count; i++) {
        all[i] = i;
    }
    Variation variation = evidence_variation(evidence);
    const Samples *followed = evidence->ties->len
                                  ? run_variation(evidence->measures, playback, &variation,
                                                  &(Inquiry){all, count, playback->ticks})
                                  : NULL;
    for (size_t i = 0; i < count; i++) {
        evidence->baseline[i] =
            followed ? followed[i]
                     : (Samples){playback_numbers(playback, i), playback->outputs[i].values, NULL};
    }
}

// Otherwise an output may mix the results of several jumps, and lie anywhere between them.
static bool has_one_free_jump(const Evidence *evidence, size_t output) {
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = evidence->playback->program->graph;
    const bool *is_read =
        graph_cone(arena, graph, &graph_output(graph, output)->node, 1, NULL, NULL);
    NodeId jump = NO_NODE;
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        if (!is_read[id] || !evidence->released[id]) {
            continue;
        }
        bool follows_jump = false;
        for (size_t i = 0; i < node->arity; i++) {
            follows_jump |= evidence->released[node->operands[i]];
        }
        jump = jump == NO_NODE && !follows_jump ? id : jump;
        bool remembers =
            node->op == OP_DELAY ? evidence->released[node->operands[0]] : op_has(node->op, TIMED);
        if (remembers || (!follows_jump && !shares_operand(graph, jump, id))) {
            return false;
        }
    }
    return jump != NO_NODE;
}

static Ends *ends_new(Arena *arena, Samples baseline) {
    Ends *ends = ARENA_NEW(arena, Ends, baseline.count);
    for (size_t i = 0; i < baseline.count; i++) {
        ends[i] = (Ends){baseline.values[i], baseline.values[i], 0};
    }
    return ends;
}

static void add_to_ends(Ends *ends, double value) {
    double middle = CLAMP(value, ends->low, ends->high);
    ends->low = MIN(ends->low, value);
    ends->high = MAX(ends->high, value);
    ends->blur = isfinite(ends->high - ends->low)
                     ? MAX(ends->blur, MIN(middle - ends->low, ends->high - middle))
                     : INFINITY;
}

static FiniteRange *empty_ranges(Arena *arena, size_t count) {
    FiniteRange *ranges = ARENA_NEW(arena, FiniteRange, count);
    for (size_t i = 0; i < count; i++) {
        ranges[i] = (FiniteRange){INFINITY, -INFINITY};
    }
    return ranges;
}

Spread *evidence_spread(Evidence *evidence, size_t output) {
    Spread *spread = &evidence->spreads[output];
    size_t count = evidence->baseline[output].count;
    if (!spread->farthest) {
        spread->farthest = ARENA_NEW(evidence->measures, double, count + 1);
        spread->next = ARENA_NEW(evidence->measures, double, count);
        spread->typical = ARENA_NEW(evidence->measures, double, count / STRETCH + 2);
        spread->typical_share = ARENA_NEW(evidence->measures, double, count / STRETCH + 2);
        spread->finite = empty_ranges(evidence->measures, count);
        spread->may_overflow = ARENA_NEW(evidence->measures, bool, count);
        spread->needs_no_edges = ARENA_NEW(evidence->measures, bool, count);
        spread->has_any_sign = ARENA_NEW(evidence->measures, bool, count);
        spread->ends = evidence->has_released && has_one_free_jump(evidence, output)
                           ? ends_new(evidence->measures, evidence->baseline[output])
                           : NULL;
    }
    return spread;
}

Variation evidence_variation(const Evidence *evidence) {
    return (Variation){.ties = evidence->ties, .released = evidence->released};
}

// A mirror has errors of the same sizes as its original, so it tells something new only at a tie.
Variation moved_variation(const Evidence *evidence, uint64_t run, bool mirrors_first) {
    Variation variation = evidence_variation(evidence);
    variation.is_moved = true;
    variation.is_mirrored = run >> !mirrors_first & 1;
    variation.seed = mirrors_first ? run / 2 : run / 4 * 2 + run % 2;
    variation.tries_edges = variation.is_mirrored && run >= 2;
    return variation;
}

static NodeId *taps_of(Arena *arena, const Graph *graph, const Inquiry *inquiry) {
    NodeId *taps = ARENA_NEW(arena, NodeId, inquiry->output_count);
    for (size_t i = 0; i < inquiry->output_count; i++) {
        taps[i] = graph_output(graph, inquiry->outputs[i])->node;
    }
    return taps;
}

// Keeps no more numbers than the recorded run has, though a clock may run more often.
static Samples *collect(Arena *arena, Engine *engine, const Playback *playback,
                        const Inquiry *inquiry) {
    Samples *samples = ARENA_NEW(arena, Samples, inquiry->output_count);
    Block *blocks = ARENA_NEW(arena, Block, inquiry->output_count);
    for (size_t i = 0; i < inquiry->output_count; i++) {
        samples[i].values = arena_own(
            arena, g_new(double, playback_numbers(playback, inquiry->outputs[i]) + 1), g_free);
    }
    for (int64_t left = inquiry->ticks; left > 0; left -= TICKS_AT_ONCE) {
        if (!engine || !engine->advance(engine, MIN(left, TICKS_AT_ONCE), blocks)) {
            return NULL;
        }
        for (size_t i = 0; i < inquiry->output_count; i++) {
            size_t output = inquiry->outputs[i];
            size_t count = MIN(blocks[i].count * output_width(playback->program->graph, output),
                               playback_numbers(playback, output) - samples[i].count);
            if (count) {
                memcpy((double *)samples[i].values + samples[i].count, blocks[i].values,
                       count * sizeof(double));
            }
            samples[i].count += count;
        }
    }
    return samples;
}

Samples *run_variation(Arena *arena, const Playback *playback, const Variation *variation,
                       const Inquiry *inquiry) {
    if (playback->program->why_no_signals) {
        return NULL;
    }
    g_autoptr(Arena) scratch = arena_new();
    const Stimulus *stimulus = playback_stimulus(scratch, playback);
    Variant variant = variant_new(scratch, playback->program->graph, variation);
    Engine *engine = variant_open(scratch, &variant, stimulus,
                                  taps_of(scratch, variant.graph, inquiry), inquiry->output_count);
    return collect(arena, engine, playback, inquiry);
}

Samples *run_precisely(Arena *arena, const Playback *playback, const Inquiry *inquiry, bool must) {
    const Graph *graph = playback->program->graph;
    const Settings *settings = &graph->context->settings;
    Variation in_double = {.in_double = true};
    bool is_long = (double)inquiry->ticks * graph->count > PRECISE_WORK;
    if (playback->program->why_no_signals ||
        ((is_long || playback->is_in_sweep) && settings->precision == PRECISION_SINGLE)) {
        return run_variation(arena, playback, &in_double, inquiry);
    }
    if (is_long && !must) {
        return NULL;
    }
    g_autoptr(Arena) scratch = arena_new();
    Run run = {.stimulus = playback_stimulus(scratch, playback),
               .tap_count = inquiry->output_count};
    run.graph = variant_new(scratch, graph, &in_double).graph;
    run.graph->context->settings.bits = MAX(PRECISE_BITS, 2 * settings->bits);
    run.taps = taps_of(scratch, run.graph, inquiry);
    g_autoptr(Engine) engine = direct_open(&run);
    return collect(arena, engine, playback, inquiry);
}

// The bits of a positive double are nearly its logarithm.
static double geometric_mean(const double *sizes, size_t count) {
    uint64_t sum = 0;
    size_t present = 0;
    for (size_t i = 0; i < count; i++) {
        sum += bits_of(sizes[i]) / STRETCH;
        present += sizes[i] > 0;
    }
    return present > 0 && 4 * present >= 3 * count ? cell_of(sum / present * STRETCH) : 0;
}

static void measure_stretch(Spread *spread, const double *baseline, size_t start) {
    double shares[STRETCH];
    for (size_t i = 0; i < STRETCH; i++) {
        shares[i] = spread->farthest[start + i] / size_above_one(baseline[start + i]);
    }
    spread->typical[start / STRETCH] = geometric_mean(spread->farthest + start, STRETCH);
    spread->typical_share[start / STRETCH] = geometric_mean(shares, STRETCH);
}

// A NaN from the edge of a root, in the run or in the baseline, says only that there may be one or
// none. It is no distance, unless one of the two has blown up and may have been anywhere.
void evidence_add_samples(Evidence *evidence, size_t output, Samples samples, bool tries_edges) {
    Spread *spread = evidence_spread(evidence, output);
    const double *baseline = evidence->baseline[output].values;
    size_t count = MIN(samples.count, evidence->baseline[output].count);
    bool has_run_away = false;
    bool is_past_overflow = false;
    for (size_t i = 0; i < count; i++) {
        double gap = distance(samples.values[i], baseline[i]);
        if (isfinite(samples.values[i])) {
            spread->finite[i].low = MIN(spread->finite[i].low, samples.values[i]);
            spread->finite[i].high = MAX(spread->finite[i].high, samples.values[i]);
            is_past_overflow = false;
        } else if (gap > 0 || is_past_overflow) {
            spread->may_overflow[i] = true;
            spread->needs_no_edges[i] |= !tries_edges;
            spread->has_any_sign[i] |= is_past_overflow || samples.values[i] == -baseline[i];
        }
        // Once an output has grown until it overflows, regrouping decides between inf and NaN.
        if (isfinite(baseline[i])) {
            is_past_overflow = !isfinite(samples.values[i]) && fabs(baseline[i]) > RUNAWAY;
        }
        if (isfinite(samples.values[i]) && isfinite(baseline[i])) {
            has_run_away = gap > RUNAWAY && gap > RUNAWAY_SHARE * fabs(baseline[i]);
        } else if (!has_run_away) {
            gap = 0;
        }
        spread->next[i] = MAX(spread->next[i], MIN(gap, spread->farthest[i]));
        spread->farthest[i] = MAX(spread->farthest[i], gap);
        if (spread->ends) {
            add_to_ends(&spread->ends[i], samples.values[i]);
        }
    }
    for (size_t start = 0; start + STRETCH <= count; start += STRETCH) {
        measure_stretch(spread, baseline, start);
    }
}

void evidence_add_moved(Evidence *evidence, const Inquiry *inquiry) {
    g_autoptr(Arena) arena = arena_new();
    Variation variation = moved_variation(evidence, evidence->runs++, evidence->has_released);
    const Samples *samples = run_variation(arena, evidence->playback, &variation, inquiry);
    for (size_t i = 0; samples && i < inquiry->output_count; i++) {
        evidence_add_samples(evidence, inquiry->outputs[i], samples[i], variation.tries_edges);
    }
}
