#include "tools/diff/judging/judge.h"

#include "tools/diff/judging/divergence.h"
#include "tools/diff/judging/excuses.h"
#include "tools/diff/judging/findings.h"
#include "tools/diff/judging/tie_search.h"
#include "tools/diff/judging/ties.h"

enum {
    FIRST_RUNS = 2,       // which usually explain everything
    FEW_RUNS = 8,         // before ties are looked for, if a difference is nearly explained
    RUNS_TO_CONDEMN = 24, // that must all fail to explain it
    LEVEL_RUNS = 5,       // times as many for a level, since a chaotic loop may have rare moods
    GROWTH = 4,           // of the horizon
    MOST_RESTARTS = 400,
};
// Errors of rounding differ from run to run, but not by this much.
static const double OUT_OF_REACH = 1000;

typedef struct {
    const Hearing *hearing;
    Evidence *sides[SIDES];
    Residual *residuals;
    Finding *findings;
    size_t count;
    size_t *outputs; // room for an Inquiry's
    Arena *arena;    // of the findings
    TieSearches searches;
    bool is_over; // an output is condemned, and that ends the hearing
} Docket;

static bool is_late(const Docket *docket) {
    return g_get_monotonic_time() > docket->hearing->deadline;
}

static int most_runs(const Docket *docket) {
    return docket->hearing->is_hasty ? FEW_RUNS : RUNS_TO_CONDEMN;
}

static void condemn(Docket *docket, Residual *residual, size_t i) {
    find_mismatch(docket->arena, residual, i, &docket->findings[residual->output]);
    residual->is_condemned = true;
    g_array_set_size(residual->doubts, 0);
    docket->is_over = !docket->hearing->every_output;
}

// For the outputs that have a doubt within `horizon`.
static Inquiry inquiry_for(const Docket *docket, int64_t horizon) {
    Inquiry inquiry = {docket->outputs, 0, 0};
    for (const Residual *residual = docket->residuals; residual < docket->residuals + docket->count;
         residual++) {
        size_t within = residual_doubts_within(residual, horizon);
        if (within) {
            docket->outputs[inquiry.output_count++] = residual->output;
            inquiry.ticks =
                MAX(inquiry.ticks,
                    residual_ticks_through(residual, residual_doubt(residual, within - 1)));
        }
    }
    inquiry.ticks = MIN(inquiry.ticks + LOOK_AHEAD, docket->hearing->playback->ticks);
    return inquiry;
}

static void add_moved_run(const Docket *docket, const Inquiry *inquiry) {
    for (size_t side = 0; side < SIDES && docket->sides[side]; side++) {
        evidence_add_moved(docket->sides[side], inquiry);
    }
    for (size_t i = 0; i < inquiry->output_count; i++) {
        residual_drop_explained(&docket->residuals[inquiry->outputs[i]]);
    }
}

// Makes up to `runs` more runs. Returns whether a doubt within `horizon` is left.
static bool inquire(const Docket *docket, int64_t horizon, int runs) {
    for (int run = 0;; run++) {
        Inquiry inquiry = inquiry_for(docket, horizon);
        if (inquiry.output_count == 0 || run >= runs || is_late(docket)) {
            return inquiry.output_count > 0;
        }
        add_moved_run(docket, &inquiry);
    }
}

// A compiler may keep more digits than the precision has. That counts only if the other side is
// nearer to the true values than to ours.
static void add_precise_run(const Docket *docket, int64_t horizon) {
    g_autoptr(Arena) arena = arena_new();
    Inquiry inquiry = inquiry_for(docket, horizon);
    const Samples *precise = run_precisely(arena, docket->hearing->playback, &inquiry, false);
    for (size_t i = 0; precise && i < inquiry.output_count; i++) {
        Residual *residual = &docket->residuals[inquiry.outputs[i]];
        Samples ours = {precise[i].count, residual->samples[OURS].values, NULL};
        double scale = residual->peak > 0 ? residual->peak : 1;
        if (2 * residual_misfit(residual, THEIRS, precise[i], 0, SIZE_MAX, scale) <
            residual_misfit(residual, THEIRS, ours, 0, SIZE_MAX, scale)) {
            evidence_add_samples(docket->sides[OURS], residual->output, precise[i]);
            residual_drop_explained(residual);
        }
    }
}

// Whether more runs might explain the first doubt of some output.
static bool is_within_reach(const Docket *docket, int64_t horizon) {
    for (const Residual *residual = docket->residuals; residual < docket->residuals + docket->count;
         residual++) {
        if (residual_doubts_within(residual, horizon)) {
            size_t i = residual_doubt(residual, 0);
            if (residual_difference(residual, i) < OUT_OF_REACH * residual_tolerance(residual, i)) {
                return true;
            }
        }
    }
    return docket->sides[OURS]->has_released ||
           (docket->sides[THEIRS] && docket->sides[THEIRS]->has_released);
}

static void try_excuses(Residual *residual, int64_t horizon) {
    while (residual_doubts_within(residual, horizon) &&
           look_for_excuse(residual, residual_doubt(residual, 0))) {
        residual_drop_explained(residual);
    }
}

// Returns whether the hearing must start again.
static bool try_ties(Residual *residual, int64_t horizon) {
    if (!residual_doubts_within(residual, horizon) ||
        residual->no_tie_at == residual_doubt(residual, 0)) {
        return false;
    }
    if (follow_ties(residual, residual_doubt(residual, 0))) {
        return true;
    }
    residual->no_tie_at = residual_doubt(residual, 0);
    return false;
}

// The residual whose first doubt is the earliest of those that ties have not been tried for.
static Residual *earliest_untried(const Docket *docket, int64_t horizon) {
    Residual *earliest = NULL;
    for (Residual *residual = docket->residuals; residual < docket->residuals + docket->count;
         residual++) {
        if (residual_doubts_within(residual, horizon) &&
            residual->no_tie_at != residual_doubt(residual, 0)) {
            earliest = residual;
            horizon = residual_ticks_through(residual, residual_doubt(residual, 0));
        }
    }
    return earliest;
}

static bool try_all_ties(const Docket *docket, int64_t horizon) {
    for (size_t output = 0; output < docket->count; output++) {
        try_excuses(&docket->residuals[output], horizon);
    }
    for (Residual *residual; !is_late(docket) && (residual = earliest_untried(docket, horizon));) {
        if (try_ties(residual, horizon)) {
            return true;
        }
        if (!docket->hearing->every_output && !is_within_reach(docket, horizon)) {
            break;
        }
    }
    return false;
}

// Unless each output gets its own verdict, one whose ties have not been tried waits for the others.
// Returns whether the hearing must start again.
static bool rule_within(Docket *docket, int64_t horizon) {
    for (Residual *residual = docket->residuals; residual < docket->residuals + docket->count;
         residual++) {
        size_t within = residual_doubts_within(residual, horizon);
        if (!within || residual->no_tie_at != residual_doubt(residual, 0)) {
            continue;
        }
        if (residual_is_as_erratic_as_ours(residual, within)) {
            g_array_set_size(residual->doubts, horizon >= docket->hearing->playback->ticks
                                                   ? 0
                                                   : residual->doubts->len);
        } else if (!docket->is_over && search_ties(&docket->searches, docket->residuals,
                                                   docket->count, residual->output)) {
            return true;
        } else if (!is_late(docket)) {
            condemn(docket, residual, residual_doubt(residual, 0));
        }
    }
    return false;
}

// Returns whether the hearing must start again.
static bool hear_within(Docket *docket, int64_t horizon) {
    if (!inquire(docket, horizon, FIRST_RUNS)) {
        return false;
    }
    int made = is_within_reach(docket, horizon) ? FEW_RUNS : FIRST_RUNS;
    if (inquire(docket, horizon, made - FIRST_RUNS) && try_all_ties(docket, horizon)) {
        return true;
    }
    int runs = is_within_reach(docket, horizon) ? most_runs(docket) : FEW_RUNS;
    if (inquire(docket, horizon, runs - made) && !docket->hearing->is_hasty && !is_late(docket)) {
        add_precise_run(docket, horizon);
    }
    if (try_all_ties(docket, horizon)) {
        return true;
    }
    return !is_late(docket) && rule_within(docket, horizon);
}

// The length of a run that reaches the first doubt after `horizon`; 0 if there is no doubt at all.
static int64_t next_doubt(const Docket *docket, int64_t horizon) {
    int64_t first = 0;
    for (const Residual *residual = docket->residuals; residual < docket->residuals + docket->count;
         residual++) {
        size_t within = residual_doubts_within(residual, horizon);
        if (residual->doubts->len) {
            int64_t ticks = within < residual->doubts->len
                                ? residual_ticks_through(residual, residual_doubt(residual, within))
                                : docket->hearing->playback->ticks;
            first = first ? MIN(first, ticks) : ticks;
        }
    }
    return first;
}

// A fault or a tie usually shows early, so the runs that look into it are kept short. Returns
// whether the hearing must start again.
static bool hear_samples(Docket *docket) {
    int64_t ticks = docket->hearing->playback->ticks;
    for (int64_t horizon = 0, first;
         !docket->is_over && !is_late(docket) && (first = next_doubt(docket, horizon)) != 0;) {
        horizon = MIN(GROWTH * first + LOOK_AHEAD, ticks);
        if (hear_within(docket, horizon)) {
            return true;
        }
    }
    return false;
}

// Once runs have diverged, there is no telling what else an undefined operation could have given.
static void rule_on_levels(Docket *docket, Residual *residual, size_t first, size_t end) {
    size_t i = largest_difference(residual, first, end);
    if (is_reached_on_one_side(residual, i)) {
        residual->first_excused = i;
        return;
    }
    condemn(docket, residual, i);
    docket->findings[residual->output].levels_first = first;
    docket->findings[residual->output].levels_end = end;
}

static void hear_levels(Docket *docket, Residual *residual) {
    if (!residual->has_diverged || residual->is_condemned || residual->doubts->len ||
        residual->first_excused != SIZE_MAX) {
        return;
    }
    size_t first = 0;
    size_t end = 0;
    if (levels_fit(residual, LEVEL_RUNS * most_runs(docket), &first, &end)) {
        return;
    }
    if (is_late(docket)) {
        g_array_append_val(residual->doubts, first);
    } else {
        rule_on_levels(docket, residual, first, end);
    }
}

static void reopen(const Docket *docket) {
    for (Residual *residual = docket->residuals; residual < docket->residuals + docket->count;
         residual++) {
        if (!residual->is_condemned) {
            residual_reopen(residual);
        }
    }
}

static void hear(Docket *docket) {
    inquire(docket, docket->hearing->playback->ticks, 1);
    for (int restarts = 0; hear_samples(docket) && restarts < MOST_RESTARTS; restarts++) {
        for (size_t side = 0; side < SIDES && docket->sides[side]; side++) {
            evidence_restart(docket->sides[side]);
        }
        reopen(docket);
    }
    for (size_t output = 0; output < docket->count && !docket->is_over; output++) {
        hear_levels(docket, &docket->residuals[output]);
    }
}

static void remember_ties(const Docket *docket) {
    const Evidence *ours = docket->sides[OURS];
    GArray *known = docket->hearing->known_ties;
    g_array_set_size(known, 0);
    for (guint i = 0; i < ours->ties->len; i++) {
        const Tie *tie = &g_array_index(ours->ties, Tie, i);
        g_array_append_vals(
            known, tie, node_is_constant(graph_node(ours->playback->program->graph, tie->node)));
    }
}

static void open_docket(Docket *docket, Arena *scratch) {
    const Hearing *hearing = docket->hearing;
    docket->sides[OURS] = evidence_new(scratch, hearing->playback);
    docket->sides[THEIRS] = hearing->other ? evidence_new(scratch, hearing->other) : NULL;
    bool spreads = undefined_values_spread(hearing->playback->program->graph) ||
                   (hearing->other && undefined_values_spread(hearing->other->program->graph));
    if (hearing->known_ties && hearing->known_ties->len) {
        g_array_append_vals(docket->sides[OURS]->ties, hearing->known_ties->data,
                            hearing->known_ties->len);
        evidence_restart(docket->sides[OURS]);
    }
    for (size_t output = 0; output < docket->count; output++) {
        docket->residuals[output] = residual_new(scratch, hearing, docket->sides, output);
        docket->residuals[output].ends_at_excuse = spreads;
    }
    reopen(docket);
}

Finding *judge(Arena *arena, const Hearing *hearing) {
    size_t count = hearing->playback->program->graph->outputs->len;
    g_autoptr(Arena) scratch = arena_new();
    Docket docket = {.hearing = hearing,
                     .residuals = ARENA_NEW(scratch, Residual, count),
                     .findings = ARENA_NEW(arena, Finding, count),
                     .count = count,
                     .outputs = ARENA_NEW(scratch, size_t, count),
                     .arena = arena,
                     .searches = tie_searches_new(scratch)};
    open_docket(&docket, scratch);
    if (isnan(hearing->tolerance_db)) {
        hear(&docket);
    }
    if (hearing->known_ties) {
        remember_ties(&docket);
    }
    for (Residual *residual = docket.residuals; residual < docket.residuals + count; residual++) {
        if (!residual->is_condemned) {
            find_verdict(arena, residual, &docket.findings[residual->output]);
        }
    }
    return docket.findings;
}
