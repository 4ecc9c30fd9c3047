#include "interp/compare/judging/judge.h"

#include "interp/compare/judging/divergence.h"
#include "interp/compare/judging/excuses.h"
#include "interp/compare/judging/findings.h"
#include "interp/compare/judging/tie_search.h"
#include "interp/compare/judging/ties.h"

enum {
    FIRST_RUNS = 2,         // which usually explain everything
    FEW_RUNS = 8,           // before ties are looked for, if a difference is nearly explained
    RUNS_FOR_MISMATCH = 24, // that must all fail to explain it
    LEVEL_RUNS = 5,         // times as many for a level, since a chaotic loop may have rare moods
    GROWTH = 4,             // of the horizon
    MOST_RESTARTS = 400,
};
// Errors of rounding differ from run to run, but not by this much.
static const double OUT_OF_REACH = 1000;

typedef struct {
    const JudgeRequest *request;
    Evidence *sides[SIDES];
    Residual *residuals;
    Finding *findings;
    size_t count;
    size_t *outputs; // room for an Inquiry's
    Arena *arena;    // of the findings
    TieSearches searches;
    bool is_over; // an output is a mismatch, and the others are not judged
} Judgement;

static bool is_late(const Judgement *judgement) {
    return g_get_monotonic_time() > judgement->request->deadline;
}

static int most_runs(const Judgement *judgement) {
    return judgement->request->is_hasty ? FEW_RUNS : RUNS_FOR_MISMATCH;
}

static void set_mismatch(Judgement *judgement, Residual *residual, size_t i) {
    find_mismatch(judgement->arena, residual, i, &judgement->findings[residual->output]);
    residual->is_mismatch = true;
    g_array_set_size(residual->doubts, 0);
    judgement->is_over = !judgement->request->every_output;
}

// For the outputs that have a doubt within `horizon`.
static Inquiry inquiry_for(const Judgement *judgement, int64_t horizon) {
    Inquiry inquiry = {judgement->outputs, 0, 0};
    for (const Residual *residual = judgement->residuals;
         residual < judgement->residuals + judgement->count; residual++) {
        size_t within = residual_doubts_within(residual, horizon);
        if (within) {
            judgement->outputs[inquiry.output_count++] = residual->output;
            inquiry.ticks =
                MAX(inquiry.ticks,
                    residual_ticks_through(residual, residual_doubt(residual, within - 1)));
        }
    }
    inquiry.ticks = MIN(inquiry.ticks + LOOK_AHEAD, judgement->request->playback->ticks);
    return inquiry;
}

static void add_moved_run(const Judgement *judgement, const Inquiry *inquiry) {
    for (size_t side = 0; side < SIDES && judgement->sides[side]; side++) {
        evidence_add_moved(judgement->sides[side], inquiry);
    }
    for (size_t i = 0; i < inquiry->output_count; i++) {
        residual_drop_explained(&judgement->residuals[inquiry->outputs[i]]);
    }
}

// Makes up to `runs` more runs. Returns whether a doubt within `horizon` is left.
static bool inquire(const Judgement *judgement, int64_t horizon, int runs) {
    for (int run = 0;; run++) {
        Inquiry inquiry = inquiry_for(judgement, horizon);
        if (inquiry.output_count == 0 || run >= runs || is_late(judgement)) {
            return inquiry.output_count > 0;
        }
        add_moved_run(judgement, &inquiry);
    }
}

// The precise run cannot be held to the baseline's jumps, and one of its own would excuse whatever
// is smaller.
static bool may_jump_if_precise(const Residual *residual) {
    return !residual_may_move(residual, OURS) || !residual_may_move(residual, THEIRS) ||
           (residual->has_met_ties && residual->has_diverged);
}

// The peak, with the true values in place of ours that have overflowed. In a smaller unit, the last
// place of such a value would count as much as the overflow.
static double scale_with_precise(const Residual *residual, Samples precise) {
    double peak = residual->peak;
    for (size_t i = residual->start; i < MIN(precise.count, residual->count); i++) {
        if (!isfinite(residual->samples[OURS].values[i]) && isfinite(precise.values[i]) &&
            !residual_taint(residual, OURS, i)) {
            peak = MAX(peak, fabs(precise.values[i]));
        }
    }
    return peak > 0 ? peak : 1;
}

// A compiler may keep more digits than the precision has. That counts only if the other side is
// nearer to the true values than to ours.
static void add_precise_run(const Judgement *judgement, int64_t horizon) {
    g_autoptr(Arena) arena = arena_new();
    Inquiry inquiry = inquiry_for(judgement, horizon);
    const Samples *precise = run_precisely(arena, judgement->request->playback, &inquiry, false);
    for (size_t i = 0; precise && i < inquiry.output_count; i++) {
        Residual *residual = &judgement->residuals[inquiry.outputs[i]];
        if (may_jump_if_precise(residual) && !judgement->request->is_exact) {
            continue;
        }
        Samples ours = {precise[i].count, residual->samples[OURS].values, NULL};
        double scale = scale_with_precise(residual, precise[i]);
        if (2 * residual_misfit(residual, THEIRS, precise[i], 0, SIZE_MAX, scale) <
            residual_misfit(residual, THEIRS, ours, 0, SIZE_MAX, scale)) {
            evidence_add_samples(judgement->sides[OURS], residual->output, precise[i], false);
            residual->counts_precise = true;
        }
        g_array_set_size(residual->true_values, 0);
        g_array_append_vals(residual->true_values, precise[i].values, (guint)precise[i].count);
        residual_drop_explained(residual);
    }
}

// Whether more runs might explain the first doubt of some output.
static bool is_within_reach(const Judgement *judgement, int64_t horizon) {
    for (const Residual *residual = judgement->residuals;
         residual < judgement->residuals + judgement->count; residual++) {
        if (residual_doubts_within(residual, horizon)) {
            size_t i = residual_doubt(residual, 0);
            if (residual_difference(residual, i) < OUT_OF_REACH * residual_tolerance(residual, i)) {
                return true;
            }
        }
    }
    return judgement->sides[OURS]->has_released ||
           (judgement->sides[THEIRS] && judgement->sides[THEIRS]->has_released);
}

static void try_excuses(const Judgement *judgement, Residual *residual, int64_t horizon) {
    while (!is_late(judgement) && residual_doubts_within(residual, horizon) &&
           look_for_excuse(residual, residual_doubt(residual, 0))) {
        residual_drop_explained(residual);
    }
}

// Returns whether the request must start again.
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
static Residual *earliest_untried(const Judgement *judgement, int64_t horizon) {
    Residual *earliest = NULL;
    for (Residual *residual = judgement->residuals;
         residual < judgement->residuals + judgement->count; residual++) {
        if (residual_doubts_within(residual, horizon) &&
            residual->no_tie_at != residual_doubt(residual, 0)) {
            earliest = residual;
            horizon = residual_ticks_through(residual, residual_doubt(residual, 0));
        }
    }
    return earliest;
}

static bool try_all_ties(const Judgement *judgement, int64_t horizon) {
    for (size_t output = 0; output < judgement->count; output++) {
        try_excuses(judgement, &judgement->residuals[output], horizon);
    }
    for (Residual *residual;
         !is_late(judgement) && (residual = earliest_untried(judgement, horizon));) {
        if (try_ties(residual, horizon)) {
            return true;
        }
        if (!judgement->request->every_output && !is_within_reach(judgement, horizon)) {
            break;
        }
    }
    return false;
}

// Unless each output gets its own verdict, one whose ties have not been tried waits for the others.
// Returns whether the request must start again.
static bool decide_within(Judgement *judgement, int64_t horizon) {
    for (Residual *residual = judgement->residuals;
         residual < judgement->residuals + judgement->count; residual++) {
        size_t within = residual_doubts_within(residual, horizon);
        if (!within || residual->no_tie_at != residual_doubt(residual, 0)) {
            continue;
        }
        if (residual_is_as_erratic_as_ours(residual, within)) {
            g_array_set_size(residual->doubts, horizon >= judgement->request->playback->ticks
                                                   ? 0
                                                   : residual->doubts->len);
        } else if (!judgement->is_over && judgement->request->stage != TIES_PINNED &&
                   search_ties(&judgement->searches, judgement->residuals, judgement->count,
                               residual->output)) {
            return true;
        } else if (!is_late(judgement)) {
            set_mismatch(judgement, residual, residual_doubt(residual, 0));
        }
    }
    return false;
}

// Returns whether the request must start again.
static bool judge_within(Judgement *judgement, int64_t horizon) {
    if (!inquire(judgement, horizon, FIRST_RUNS)) {
        return false;
    }
    int made = is_within_reach(judgement, horizon) ? FEW_RUNS : FIRST_RUNS;
    if (inquire(judgement, horizon, made - FIRST_RUNS) && try_all_ties(judgement, horizon)) {
        return true;
    }
    int runs = is_within_reach(judgement, horizon) ? most_runs(judgement) : FEW_RUNS;
    if (inquire(judgement, horizon, runs - made) && !judgement->request->is_hasty &&
        !is_late(judgement)) {
        add_precise_run(judgement, horizon);
    }
    if (try_all_ties(judgement, horizon)) {
        return true;
    }
    return !is_late(judgement) && decide_within(judgement, horizon);
}

// The length of a run that reaches the first doubt after `horizon`; 0 if there is no doubt at all.
static int64_t next_doubt(const Judgement *judgement, int64_t horizon) {
    int64_t first = 0;
    for (const Residual *residual = judgement->residuals;
         residual < judgement->residuals + judgement->count; residual++) {
        size_t within = residual_doubts_within(residual, horizon);
        if (residual->doubts->len) {
            int64_t ticks = within < residual->doubts->len
                                ? residual_ticks_through(residual, residual_doubt(residual, within))
                                : judgement->request->playback->ticks;
            first = first ? MIN(first, ticks) : ticks;
        }
    }
    return first;
}

// A fault or a tie usually shows early, so the runs that look into it are kept short. Returns
// whether the request must start again.
static bool judge_samples(Judgement *judgement) {
    int64_t ticks = judgement->request->playback->ticks;
    for (int64_t horizon = 0, first; !judgement->is_over && !is_late(judgement) &&
                                     (first = next_doubt(judgement, horizon)) != 0;) {
        horizon = MIN(GROWTH * first + LOOK_AHEAD, ticks);
        if (judge_within(judgement, horizon)) {
            return true;
        }
    }
    return false;
}

// From the first to the last number that an undefined operation may have changed, after an excuse.
static Passage passage_reached(const Residual *residual) {
    Passage reached = {residual->first_excused, residual->count};
    for (size_t i = residual->start; i < residual->count; i++) {
        if (residual_taint(residual, OURS, i) || residual_taint(residual, THEIRS, i)) {
            reached.first = MIN(reached.first, i);
            reached.end = residual->ends_at_excuse ? residual->count : i + 1;
        }
    }
    return reached;
}

// Once runs have diverged, there is no telling what else an undefined operation could have given.
static void hear_passage(Judgement *judgement, Residual *residual, Passage passage) {
    Passage misfit = {0};
    if (residual->is_mismatch || residual->doubts->len || passage.first >= passage.end ||
        levels_fit(residual, passage, LEVEL_RUNS * most_runs(judgement), &misfit)) {
        return;
    }
    size_t i = largest_difference(residual, misfit.first, misfit.end);
    if (is_late(judgement)) {
        g_array_append_val(residual->doubts, misfit.first);
    } else if (is_reached_on_one_side(residual, i)) {
        residual->first_excused = i;
    } else {
        set_mismatch(judgement, residual, i);
        judgement->findings[residual->output].levels_first = misfit.first;
        judgement->findings[residual->output].levels_end = misfit.end;
    }
}

// An undefined operation excuses no level before or after the numbers that it reaches.
static void hear_levels(Judgement *judgement, Residual *residual) {
    if (!residual->has_diverged) {
        return;
    }
    if (residual->first_excused == SIZE_MAX) {
        hear_passage(judgement, residual, (Passage){residual->start, residual->count});
    }
    if (residual->first_excused != SIZE_MAX) {
        Passage reached = passage_reached(residual);
        hear_passage(judgement, residual, (Passage){residual->start, reached.first});
        hear_passage(judgement, residual, (Passage){reached.end, residual->count});
    }
}

static void reopen(const Judgement *judgement) {
    for (Residual *residual = judgement->residuals;
         residual < judgement->residuals + judgement->count; residual++) {
        if (!residual->is_mismatch) {
            residual_reopen(residual);
        }
    }
}

static void hear(Judgement *judgement) {
    inquire(judgement, judgement->request->playback->ticks, 1);
    for (int restarts = 0; judge_samples(judgement) && restarts < MOST_RESTARTS; restarts++) {
        for (size_t side = 0; side < SIDES && judgement->sides[side]; side++) {
            evidence_restart(judgement->sides[side]);
        }
        reopen(judgement);
    }
    for (size_t output = 0; output < judgement->count && !judgement->is_over; output++) {
        hear_levels(judgement, &judgement->residuals[output]);
    }
}

static void start_judgement(Judgement *judgement, Arena *scratch) {
    const JudgeRequest *request = judgement->request;
    judgement->sides[OURS] = evidence_new(scratch, request->playback);
    judgement->sides[THEIRS] = request->other ? evidence_new(scratch, request->other) : NULL;
    bool spreads = undefined_values_spread(request->playback->program->graph) ||
                   (request->other && undefined_values_spread(request->other->program->graph));
    known_ties_apply(request->known_ties, judgement->sides);
    judgement->searches.dead_ends =
        request->stage == TIES_OPEN ? hash_set_new(scratch) : request->known_ties->dead_ends;
    for (size_t output = 0; output < judgement->count; output++) {
        judgement->residuals[output] = residual_new(scratch, request, judgement->sides, output);
        judgement->residuals[output].ends_at_excuse = spreads;
    }
    reopen(judgement);
}

Finding *judge(Arena *arena, const JudgeRequest *request) {
    size_t count = request->playback->program->graph->outputs->len;
    g_autoptr(Arena) scratch = arena_new();
    Judgement judgement = {.request = request,
                           .residuals = ARENA_NEW(scratch, Residual, count),
                           .findings = ARENA_NEW(arena, Finding, count),
                           .count = count,
                           .outputs = ARENA_NEW(scratch, size_t, count),
                           .arena = arena};
    start_judgement(&judgement, scratch);
    if (isnan(request->tolerance_db)) {
        hear(&judgement);
    }
    if (request->stage != TIES_PINNED) {
        known_ties_update(request->known_ties, judgement.sides);
    }
    for (Residual *residual = judgement.residuals; residual < judgement.residuals + count;
         residual++) {
        if (!residual->is_mismatch) {
            find_verdict(arena, residual, &judgement.findings[residual->output]);
        }
    }
    return judgement.findings;
}
