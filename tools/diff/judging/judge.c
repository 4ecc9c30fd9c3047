#include "tools/diff/judging/judge.h"

#include "tools/diff/judging/evidence.h"
#include "tools/diff/judging/jitter.h"

#include <float.h>

// `agree` allows this many units in the last place of the signal's scale.
static const double FEW_UNITS = 4;
// `rounding` allows this many times the farthest that another run has strayed.
static const double MARGIN = 2;
// It allows a drift of this many times the sum of one peak and the greatest drift of another run.
static const double DRIFT_MARGIN = 3;

enum {
    RUNS_TO_CONDEMN = 24, // jittered runs that must all fail to explain a number
    HASTY_RUNS = 8,
    LOOK_AHEAD = 64, // ticks that those runs go on after it, to show whether they are erratic
    EXPONENTS = DBL_MAX_EXP - DBL_MIN_EXP + DBL_MANT_DIG + 2,
};

// One output, while it is being judged.
typedef struct {
    const Hearing *hearing;
    Finding *finding;
    const double *slack;
    double unit;    // FEW_UNITS times the precision's epsilon
    double peak;    // of the reference's finite, defined numbers
    size_t end;     // the first difference that an undefined operation reaches, or the count
    GArray *doubts; // of size_t: the differences before `end` that are not yet explained
    double *drift;  // the sum of the gross differences up to each number
    const Spread *sides[2]; // the reference's, and the other program's or NULL
} Matter;

static double difference(const Matter *matter, size_t i) {
    return distance(matter->finding->expected_values[i], matter->finding->actual_values[i]);
}

// A distant peak counts only up to full scale, so that one huge sample cannot hide the others.
static double negligible(const Matter *matter, size_t i) {
    double value = fabs(matter->finding->expected_values[i]);
    return matter->unit * MAX(isfinite(value) ? value : 0, MIN(matter->peak, 1));
}

static bool is_excused(const Playback *playback, size_t output, size_t i) {
    return playback && taint_excuses(playback->outputs[output].taints[i]);
}

// A small error that swings through zero is as likely at a tick as at both its neighbours.
static double strayed(const Matter *matter, const Spread *spread, size_t i) {
    size_t step = output_width(matter->hearing->playback->program->graph, matter->finding->output);
    if (!spread) {
        return 0;
    }
    bool is_inside = i >= step && i + step < matter->finding->count;
    double around = is_inside ? MIN(spread->farthest[i - step], spread->farthest[i + step]) : 0;
    return MAX(spread->farthest[i], around);
}

static double tolerance(const Matter *matter, size_t i) {
    return negligible(matter, i) + (matter->slack ? matter->slack[i] : 0) +
           MARGIN * (strayed(matter, matter->sides[0], i) + strayed(matter, matter->sides[1], i));
}

// Each of many differences may be possible alone, and yet no run makes them all one way.
static bool has_drifted(const Matter *matter, size_t i) {
    size_t ahead = MIN(i + LOOK_AHEAD, matter->finding->count - 1);
    double shown = matter->peak;
    for (size_t side = 0; side < G_N_ELEMENTS(matter->sides); side++) {
        shown += matter->sides[side] ? matter->sides[side]->drift[ahead] : 0;
    }
    return matter->drift && fabs(matter->drift[i]) > DRIFT_MARGIN * shown;
}

static void conclude(Matter *matter, Verdict verdict, size_t i) {
    Finding *finding = matter->finding;
    finding->verdict = verdict;
    finding->index = i;
    finding->expected = finding->expected_values[i];
    finding->actual = finding->actual_values[i];
    finding->tolerance = tolerance(matter, i);
    finding->taint = matter->hearing->playback->outputs[finding->output].taints[i];
    g_array_set_size(matter->doubts, 0);
}

static size_t doubt(const Matter *matter, size_t which) {
    return g_array_index(matter->doubts, size_t, which);
}

static void find_doubts(Matter *matter) {
    const Hearing *hearing = matter->hearing;
    size_t output = matter->finding->output;
    for (; matter->end < matter->finding->count; matter->end++) {
        size_t i = matter->end;
        if (difference(matter, i) > negligible(matter, i)) {
            if (is_excused(hearing->playback, output, i) || is_excused(hearing->other, output, i)) {
                break;
            }
            g_array_append_val(matter->doubts, i);
        }
    }
}

static void drop_explained(Matter *matter) {
    guint kept = 0;
    for (size_t which = 0; which < matter->doubts->len; which++) {
        size_t i = doubt(matter, which);
        if (difference(matter, i) > tolerance(matter, i) || has_drifted(matter, i)) {
            g_array_index(matter->doubts, size_t, kept++) = i;
        }
    }
    g_array_set_size(matter->doubts, kept);
}

static double *measure_drift(Arena *arena, const Matter *matter) {
    const Finding *finding = matter->finding;
    double *drift = ARENA_NEW(arena, double, finding->count);
    double sum = 0;
    for (size_t which = 0; which < matter->doubts->len; which++) {
        size_t i = doubt(matter, which);
        if (!matter->slack || difference(matter, i) > matter->slack[i]) {
            sum +=
                gross_part(finding->actual_values[i] - finding->expected_values[i], matter->peak);
        }
        drift[i] = sum;
    }
    return drift;
}

// An output on a clock is compared whole, since its samples have no fixed times.
static size_t first_compared(const Hearing *hearing, size_t output) {
    const Graph *graph = hearing->playback->program->graph;
    const Node *node = graph_node(graph, graph_output(graph, output)->node);
    bool is_cut = hearing->from && node->clock == BASE_CLOCK;
    return is_cut ? MAX(tick_ceiling(hearing->from, node->rate), 0) * output_width(graph, output)
                  : 0;
}

static Matter open_matter(Arena *arena, const Hearing *hearing, size_t output, Finding *finding) {
    Playback *playback = hearing->playback;
    const Samples *samples = &hearing->samples[output];
    *finding = (Finding){.stimulus = playback->spec,
                         .output = output,
                         .count = MIN(samples->count, playback_numbers(playback, output)),
                         .expected_values = playback->outputs[output].values,
                         .actual_values = samples->values};
    Matter matter = {.hearing = hearing,
                     .finding = finding,
                     .slack = samples->slack,
                     .unit = FEW_UNITS *
                             precision_epsilon(playback->program->context->settings.precision),
                     .peak = output_peak(playback, output),
                     .end = first_compared(hearing, output),
                     .doubts = arena_array(arena, sizeof(size_t))};
    find_doubts(&matter);
    if (matter.doubts->len) {
        matter.sides[0] = evidence_spread(playback, output);
        matter.sides[1] = hearing->other ? evidence_spread(hearing->other, output) : NULL;
        matter.drift = measure_drift(arena, &matter);
        drop_explained(&matter);
    }
    return matter;
}

static int64_t ticks_through(const Matter *matter, size_t i) {
    return playback_ticks_through(matter->hearing->playback, matter->finding->output, i);
}

// How many of the doubts a run of `horizon` ticks reaches.
static size_t doubts_within(const Matter *matter, int64_t horizon) {
    size_t low = 0;
    size_t high = matter->doubts->len;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (ticks_through(matter, doubt(matter, middle)) <= horizon) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static size_t rank_of(double size) {
    return isinf(size) ? EXPONENTS - 1 : (size_t)(ilogb(size) - DBL_MIN_EXP + DBL_MANT_DIG);
}

// Adds a credit, by its size, for each side on which just one run strayed far at number `i`.
static void credit_lone_runs(const Matter *matter, size_t i, unsigned *credits) {
    for (size_t side = 0; side < G_N_ELEMENTS(matter->sides); side++) {
        const Spread *spread = matter->sides[side];
        if (spread && spread->farthest[i] > MARGIN * spread->next[i] + negligible(matter, i)) {
            credits[rank_of(MARGIN * spread->farthest[i])]++;
        }
    }
}

static bool spend_credit(unsigned *credits, double size) {
    for (size_t rank = rank_of(size); rank < EXPONENTS; rank++) {
        if (credits[rank]) {
            credits[rank]--;
            return true;
        }
    }
    return false;
}

// Once rounding has shifted an event, such as a pulse, there are more futures than runs, and a run
// that is known to be honest stands alone here and there. The other side may do so as often, and as
// far, as ours have done by then. Returns whether that covers the first `count` doubts.
static bool is_as_erratic_as_ours(const Matter *matter, size_t count) {
    unsigned credits[EXPONENTS] = {0};
    size_t seen = 0;
    for (size_t which = 0; which < count; which++) {
        size_t i = doubt(matter, which);
        for (; seen < MIN(i + LOOK_AHEAD, matter->finding->count); seen++) {
            credit_lone_runs(matter, seen, credits);
        }
        if (has_drifted(matter, i) || !spend_credit(credits, difference(matter, i))) {
            return false;
        }
    }
    return true;
}

typedef struct {
    const Hearing *hearing;
    Matter *matters;
    size_t count;
    size_t *outputs; // room for an Inquiry's
} Docket;

// Makes one more run of the outputs that have a doubt within `horizon`; false if none has.
static bool inquire(const Docket *docket, int64_t horizon,
                    void (*add)(Playback *, const Inquiry *)) {
    const Hearing *hearing = docket->hearing;
    Inquiry inquiry = {docket->outputs, 0, 0};
    for (size_t output = 0; output < docket->count; output++) {
        const Matter *matter = &docket->matters[output];
        size_t within = doubts_within(matter, horizon);
        if (within) {
            docket->outputs[inquiry.output_count++] = output;
            inquiry.ticks = MAX(inquiry.ticks, ticks_through(matter, doubt(matter, within - 1)));
        }
    }
    if (inquiry.output_count == 0) {
        return false;
    }
    inquiry.ticks = MIN(inquiry.ticks + LOOK_AHEAD, hearing->playback->ticks);
    add(hearing->playback, &inquiry);
    if (hearing->other) {
        add(hearing->other, &inquiry);
    }
    for (size_t i = 0; i < inquiry.output_count; i++) {
        drop_explained(&docket->matters[inquiry.outputs[i]]);
    }
    return true;
}

static bool is_late(const Docket *docket) {
    return g_get_monotonic_time() > docket->hearing->deadline;
}

// Returns whether any output is a mismatch.
static bool rule_within(const Docket *docket, int64_t horizon) {
    bool condemned = false;
    for (Matter *matter = docket->matters; matter < docket->matters + docket->count; matter++) {
        size_t within = doubts_within(matter, horizon);
        if (within && !is_as_erratic_as_ours(matter, within)) {
            conclude(matter, VERDICT_MISMATCH, doubt(matter, 0));
            condemned = true;
        } else if (within && horizon >= docket->hearing->playback->ticks) {
            g_array_set_size(matter->doubts, 0);
        }
    }
    return condemned;
}

// The length of a run that reaches the first doubt after `horizon`; 0 if there is no doubt at all.
static int64_t next_doubt(const Docket *docket, int64_t horizon) {
    int64_t first = 0;
    for (const Matter *matter = docket->matters; matter < docket->matters + docket->count;
         matter++) {
        size_t within = doubts_within(matter, horizon);
        if (matter->doubts->len) {
            int64_t ticks = within < matter->doubts->len
                                ? ticks_through(matter, doubt(matter, within))
                                : docket->hearing->playback->ticks;
            first = first ? MIN(first, ticks) : ticks;
        }
    }
    return first;
}

// A fault usually shows early, so the runs that condemn it are kept short: the horizon doubles.
static void hear(const Docket *docket) {
    int64_t ticks = docket->hearing->playback->ticks;
    int runs = docket->hearing->is_hasty ? HASTY_RUNS : RUNS_TO_CONDEMN;
    inquire(docket, ticks, evidence_add_jittered);
    for (int64_t horizon = 0, first; (first = next_doubt(docket, horizon)) != 0;) {
        horizon = MIN(2 * first + LOOK_AHEAD, ticks);
        for (int run = 0; run < runs && inquire(docket, horizon, evidence_add_jittered); run++) {
            if (is_late(docket)) {
                return;
            }
        }
        if (!docket->hearing->is_hasty) {
            inquire(docket, horizon, evidence_add_precise);
        }
        if (rule_within(docket, horizon) && !docket->hearing->every_output) {
            return;
        }
    }
}

// For an output whose differences before `end` are all explained.
static void acquit(Matter *matter) {
    Finding *finding = matter->finding;
    if (matter->end < finding->count) {
        conclude(matter, VERDICT_UNDEFINED, matter->end);
        return;
    }
    for (size_t i = first_compared(matter->hearing, finding->output);
         matter->sides[0] && i < finding->count; i++) {
        double gap = difference(matter, i);
        if (gap > matter->unit * matter->peak && gap > negligible(matter, i) &&
            finding->verdict == VERDICT_AGREE) {
            conclude(matter, VERDICT_ROUNDING, i);
        }
        finding->largest = MAX(finding->largest, gap);
    }
}

Finding *judge(Arena *arena, const Hearing *hearing) {
    size_t count = hearing->playback->program->graph->outputs->len;
    Finding *findings = ARENA_NEW(arena, Finding, count);
    g_autoptr(Arena) scratch = arena_new();
    Docket docket = {hearing, ARENA_NEW(scratch, Matter, count), count,
                     ARENA_NEW(scratch, size_t, count)};
    for (size_t output = 0; output < count; output++) {
        docket.matters[output] = open_matter(scratch, hearing, output, &findings[output]);
    }
    hear(&docket);
    for (Matter *matter = docket.matters; matter < docket.matters + count; matter++) {
        if (matter->doubts->len) {
            conclude(matter, VERDICT_TIMEOUT, doubt(matter, 0));
        } else if (matter->finding->verdict != VERDICT_MISMATCH) {
            acquit(matter);
        }
    }
    return findings;
}
