#include "interp/compare/compare.h"

#include "interp/compare/judging/blame.h"
#include "interp/compare/judging/clock_counts.h"
#include "semantics/signal/foreign.h"

// Times that the stimuli are judged again, because one of them has changed the known ties.
enum { MOST_REVISIONS = 6 };

// A stimulus that the other side has answered.
typedef struct {
    Playback *playback;
    Answer answer;
    Failure failure;
    uint64_t ties_key; // of the known ties, when it was last judged
} Answered;

typedef struct {
    Arena *arena;
    Context *context;
    const CompareRequest *request;
    Reference *reference;
    KnownTies known_ties;
    GArray *answered;       // of Answered
    const Finding *loudest; // the audible `rounding` with the greatest error, or NULL
} Comparison;

static void note_stimulus(const Comparison *comparison, Outcome *outcome,
                          const Playback *playback) {
    outcome->stimulus = playback->spec;
    outcome->ticks = playback->ticks - comparison->reference->lead_in;
    outcome->sample_rate = playback->sample_rate;
}

// Returns whether it is the worst so far.
static bool note_failure(Outcome *outcome, Failure failure) {
    bool is_worst = failure.verdict > outcome->verdict;
    if (is_worst) {
        outcome->verdict = failure.verdict;
        outcome->message = failure.message;
        outcome->finding = NULL;
    }
    return is_worst;
}

// Of two with one verdict: the earlier under one stimulus, and of two roundings the audible
// one, or else the greater.
static bool tells_more(const Finding *finding, const Finding *known) {
    if (!known || known->verdict != finding->verdict) {
        return false;
    }
    if (finding->verdict == VERDICT_ROUNDING) {
        bool is_audible = finding->audible.at != SIZE_MAX;
        return is_audible != (known->audible.at != SIZE_MAX) ? is_audible
                                                             : finding->error_db > known->error_db;
    }
    return known->playback == finding->playback &&
           finding->index * known->count < known->index * finding->count;
}

static void note_findings(Comparison *comparison, Outcome *outcome, const Finding *findings,
                          size_t count) {
    Finding *worst = outcome->outputs
                         ? (Finding *)outcome->outputs
                         : arena_copy(comparison->arena, findings, count * sizeof *findings);
    outcome->outputs = worst;
    outcome->output_count = count;
    for (size_t i = 0; i < count; i++) {
        const Finding *finding = &findings[i];
        worst[i] = finding->verdict > worst[i].verdict ? *finding : worst[i];
        outcome->error_db = MAX(outcome->error_db, finding->error_db);
        bool is_rounding = finding->verdict == VERDICT_ROUNDING ||
                           (finding->verdict == VERDICT_MISMATCH &&
                            comparison->request->other_side == OTHER_EXACT);
        if (is_rounding && finding->audible.at != SIZE_MAX &&
            (!comparison->loudest || finding->error_db > comparison->loudest->error_db)) {
            comparison->loudest = finding;
        }
        if (finding->verdict > outcome->verdict || tells_more(finding, outcome->finding)) {
            outcome->verdict = finding->verdict;
            outcome->message =
                finding->verdict == VERDICT_TIMEOUT
                    ? "the time ran out before a difference was explained; --timeout allows more"
                    : NULL;
            outcome->finding = finding;
            note_stimulus(comparison, outcome, finding->playback);
        }
    }
}

static void extend(Extent *extent, const Playback *playback, int64_t ticks) {
    bool is_new = true;
    for (guint i = 0; i < extent->sample_rates->len; i++) {
        is_new &= g_array_index(extent->sample_rates, int, i) != playback->sample_rate;
    }
    if (is_new) {
        g_array_append_val(extent->sample_rates, playback->sample_rate);
    }
    extent->stimuli++;
    extent->ticks += MAX(ticks, 0);
}

// Compiled code that has trapped has given only the samples before that.
static int64_t ticks_answered(const Playback *playback, const Answer *answer) {
    size_t whole = playback->program->graph->outputs->len ? playback_numbers(playback, 0) : 0;
    size_t count = whole ? answer->samples[0].count : 0;
    return count >= whole ? playback->ticks
           : count        ? playback_ticks_through(playback, 0, count - 1)
                          : 0;
}

// Rounding or an undefined operation may also change how often a clock runs.
static bool is_count_excused(const Comparison *comparison, const Finding *finding, size_t count) {
    const Playback *playback = finding->playback;
    if (output_node(playback->program->graph, finding->output)->clock == BASE_CLOCK) {
        return false;
    }
    return finding->verdict == VERDICT_ROUNDING && comparison->request->other_side != OTHER_EXACT
               ? rounding_explains_count(playback, finding->other, finding->output, count)
               : finding->verdict != VERDICT_AGREE;
}

static Failure compare_lengths(const Comparison *comparison, const Playback *playback,
                               const Answer *answer, const Finding *findings) {
    Arena *arena = comparison->arena;
    const Graph *graph = playback->program->graph;
    for (size_t i = 0; i < graph->outputs->len; i++) {
        size_t ours = playback_numbers(playback, i);
        size_t theirs = answer->samples[i].count;
        size_t width = output_width(graph, i);
        if (findings[i].cut_by_ties && findings[i].verdict <= VERDICT_ROUNDING) {
            return (Failure){VERDICT_MISMATCH,
                             arena_printf(arena,
                                          "the ties that explain the first samples of out%zu stop "
                                          "its clock %zu samples too soon",
                                          i, findings[i].cut_by_ties / width)};
        }
        if (ours != theirs && !is_count_excused(comparison, &findings[i], theirs)) {
            return compare_counts(arena, arena_printf(arena, "samples of out%zu", i), ours / width,
                                  theirs / width);
        }
    }
    return NO_FAILURE;
}

static const char *excuse_of(Opponent *opponent, Playback *playback, const Finding *findings,
                             Failure failure) {
    return opponent->excuse ? opponent->excuse(opponent, playback, findings, failure) : NULL;
}

static void note_trouble(const Comparison *comparison, Outcome *outcome, const Playback *playback,
                         Failure failure, const char *effect) {
    if (note_failure(outcome, effect ? (Failure){VERDICT_UNSUPPORTED, effect} : failure)) {
        note_stimulus(comparison, outcome, playback);
    }
}

static void add_remark(Arena *arena, Outcome *outcome, const char *message) {
    GArray *remarks = arena_array(arena, sizeof(Remark));
    if (outcome->remarks) {
        g_array_append_vals(remarks, outcome->remarks->data, outcome->remarks->len);
    }
    outcome->remarks = g_array_append_vals(remarks, &(Remark){NULL, message}, 1);
}

static const char *change_text(Arena *arena, const Playback *playback,
                               const ControlChange *change) {
    return arena_printf(arena, "the change of %s at tick %" G_GINT64_FORMAT,
                        graph_control(playback->program->graph, change->control)->path,
                        change->tick);
}

// No change is left out in silence. One that was asked for, and that the other side cannot take,
// leaves the comparison unfinished.
static void note_unplayed_changes(const Comparison *comparison, const Playback *playback,
                                  int64_t ticks_per_change, Outcome *outcome) {
    Arena *arena = comparison->arena;
    bool are_asked = comparison->request->stimuli && !comparison->request->are_random;
    const GArray *changes = playback->changes;
    const ControlChange *last = &g_array_index(changes, ControlChange, changes->len - 1);
    if (are_asked && last->tick >= playback->ticks) {
        add_remark(arena, outcome,
                   arena_printf(arena, "%s is after the end of the run",
                                change_text(arena, playback, last)));
    }
    const ControlChange *lost =
        ticks_per_change > 1 ? playback_change_lost_by_waiting(playback, ticks_per_change) : NULL;
    if (!lost) {
        return;
    }
    const char *message = arena_printf(
        arena,
        "this code takes changes of control only at multiples of %" G_GINT64_FORMAT " ticks, so %s",
        ticks_per_change,
        are_asked ? arena_printf(arena, "%s was not played", change_text(arena, playback, lost))
                  : "some of those in the stimuli were not played");
    if (!are_asked) {
        add_remark(arena, outcome, message);
    } else if (note_failure(outcome, (Failure){VERDICT_UNSUPPORTED, message})) {
        note_stimulus(comparison, outcome, playback);
    }
}

static void judge_answer(Comparison *comparison, Opponent *opponent, Answered *answered,
                         TieStage stage, Outcome *outcome) {
    const CompareRequest *request = comparison->request;
    Playback *playback = answered->playback;
    JudgeRequest judging = {.playback = playback,
                            .other = answered->answer.other,
                            .samples = answered->answer.samples,
                            .from = request->from,
                            .tolerance_db = request->tolerance_db,
                            .known_ties = &comparison->known_ties,
                            .stage = stage,
                            .is_exact = request->other_side == OTHER_EXACT,
                            .every_output = request->every_output,
                            .is_hasty = request->is_hasty,
                            .deadline = g_get_monotonic_time() +
                                        (int64_t)(request->timeout * G_USEC_PER_SEC)};
    const Finding *findings = judge(comparison->arena, &judging);
    answered->ties_key = known_ties_key(&comparison->known_ties, playback->sample_rate);
    const char *effect = excuse_of(opponent, playback, findings, answered->failure);
    if (!effect) {
        note_findings(comparison, outcome, findings, playback->program->graph->outputs->len);
    }
    note_trouble(comparison, outcome, playback,
                 answered->failure.verdict
                     ? answered->failure
                     : compare_lengths(comparison, playback, &answered->answer, findings),
                 effect);
}

// What such a stimulus shows would depend on a guess.
static bool moves_control_in_doubt(const Pairing *pairing, const Playback *playback) {
    bool moves = false;
    for (guint i = 0; pairing && i < playback->changes->len; i++) {
        ControlChange change = g_array_index(playback->changes, ControlChange, i);
        moves |= pairing->is_in_doubt[change.control] && change.tick < playback->ticks;
    }
    return moves;
}

static void judge_playback(Comparison *comparison, Opponent *opponent, Playback *playback,
                           Outcome *outcome) {
    if (moves_control_in_doubt(opponent->pairing, playback)) {
        note_failure(outcome, (Failure){VERDICT_UNSUPPORTED, opponent->pairing->doubt});
        return;
    }
    Answered answered = {.playback = playback};
    answered.failure =
        playback_record(playback, comparison->request->engine)
            ? opponent->answer(opponent, playback, &answered.answer)
            : failure_of(comparison->context, playback->program->context, VERDICT_UNSUPPORTED);
    if (!answered.answer.samples) {
        note_trouble(comparison, outcome, playback, answered.failure,
                     excuse_of(opponent, playback, NULL, answered.failure));
        return;
    }
    extend(&outcome->extent, playback,
           ticks_answered(playback, &answered.answer) - MAX(comparison->reference->lead_in, 0));
    judge_answer(comparison, opponent, &answered, TIES_OPEN, outcome);
    g_array_append_val(comparison->answered, answered);
}

static bool is_over(const Comparison *comparison, const Outcome *outcome) {
    return outcome->verdict == VERDICT_TIMEOUT ||
           (outcome->verdict == VERDICT_MISMATCH && !comparison->request->every_output) ||
           comparison->context->misused ||
           deadline_has_passed(comparison->request->settings.deadline);
}

// Judges stimuli again until all have been judged with the same ties.
static void reconcile_ties(Comparison *comparison, Opponent *opponent, Outcome *outcome) {
    for (int round = 1; round <= MOST_REVISIONS; round++) {
        for (guint i = 0; i < comparison->answered->len && !is_over(comparison, outcome); i++) {
            Answered *answered = &g_array_index(comparison->answered, Answered, i);
            if (answered->ties_key !=
                known_ties_key(&comparison->known_ties, answered->playback->sample_rate)) {
                judge_answer(comparison, opponent, answered,
                             round < MOST_REVISIONS ? TIES_REVISED : TIES_PINNED, outcome);
            }
        }
    }
}

static void judge_playbacks(Comparison *comparison, Opponent *opponent, Outcome *outcome) {
    Reference *reference = comparison->reference;
    const GPtrArray *playbacks =
        opponent->has_float_controls ? reference_float_playbacks(reference) : reference->playbacks;
    size_t heard = 0;
    while (heard < playbacks->len && !is_over(comparison, outcome)) {
        Playback *playback = playbacks->pdata[heard++];
        bool waits = opponent->ticks_per_change > 1 && playback->changes->len;
        judge_playback(comparison, opponent,
                       waits ? playback_with_changes_every(playback, opponent->ticks_per_change)
                             : playback,
                       outcome);
        if (playback->changes->len) {
            note_unplayed_changes(comparison, playback, opponent->ticks_per_change, outcome);
        }
    }
    reconcile_ties(comparison, opponent, outcome);
    if (!comparison->request->explains) {
        return;
    }
    bool is_only_tolerated =
        !isnan(comparison->request->tolerance_db) && comparison->request->other_side != OTHER_EXACT;
    outcome->fragile = comparison->loudest ? blame_rounding(comparison->arena, comparison->loudest,
                                                            is_only_tolerated)
                                           : NULL;
    for (size_t side = 0; side < G_N_ELEMENTS(reference->plan.coverages); side++) {
        if (reference->plan.coverages[side]) {
            GArray **unheard = &outcome->extent.unexercised;
            *unheard = *unheard ? *unheard : arena_array(comparison->arena, sizeof(Remark));
            coverage_list_unheard(comparison->arena, reference->plan.coverages[side], heard,
                                  *unheard);
        }
    }
}

// The verdict when the reference rejects the program, and the other side has had `theirs`.
static Failure after_rejection(Arena *arena, Failure ours, Failure theirs) {
    if (!theirs.verdict) {
        return ours;
    }
    return (Failure){theirs.verdict == VERDICT_COMPILER_REJECTS ? VERDICT_BOTH_REJECT
                                                                : theirs.verdict,
                     arena_printf(arena, "%s\n%s", ours.message, theirs.message)};
}

// The runs that look for evidence drop their errors, and a verdict without them is unfounded.
static void note_failed_call(Comparison *comparison, const Program *program, Outcome *outcome) {
    if (program && !check_foreign_calls(program->graph)) {
        outcome->verdict = VERDICT_AGREE;
        outcome->fragile = NULL;
        note_failure(outcome,
                     failure_of(comparison->context, program->context, VERDICT_UNSUPPORTED));
    }
}

static Failure open_opponent(const Reference *reference, const Match *match,
                             const CompiledSide *compiled, Opponent **opponent) {
    const LoadedProgram *theirs = &reference->theirs;
    switch (reference->request->other_side) {
    case OTHER_TRACE: return recording_opponent(match, reference->trace, opponent);
    case OTHER_EXACT: return exact_opponent(match, opponent);
    case OTHER_PROGRAM:
        return theirs->program ? program_opponent(match, theirs->program, reference->pairing,
                                                  reference->request->engine, opponent)
                               : theirs->rejection;
    default: return compiled->open(compiled->data, match, opponent);
    }
}

static void judge_other_side(Comparison *comparison, const CompiledSide *compiled,
                             Outcome *outcome) {
    const Reference *reference = comparison->reference;
    Match match = {comparison->arena, comparison->context, reference->ours.program,
                   reference->playbacks};
    Opponent *opponent = NULL;
    Failure failure = open_opponent(reference, &match, compiled, &opponent);
    outcome->remarks = opponent && opponent->pairing ? opponent->pairing->remarks : NULL;
    outcome->config = opponent && opponent->config ? opponent->config : outcome->config;
    if (!match.program || !reference->playbacks) {
        note_failure(outcome, after_rejection(match.arena, reference->failure, failure));
    } else if (failure.verdict || !opponent) {
        note_failure(outcome, failure);
    } else {
        judge_playbacks(comparison, opponent, outcome);
    }
    note_failed_call(comparison, reference->theirs.program, outcome);
    note_failed_call(comparison, reference->ours.program, outcome);
}

// The worse of the two, with all that both have covered.
static const Outcome *join_outcomes(Arena *arena, const Outcome *first, const Outcome *second) {
    bool is_second = second->verdict > first->verdict ||
                     (second->verdict == first->verdict && second->fragile && !first->fragile);
    Outcome joined = is_second ? *second : *first;
    joined.error_db = MAX(first->error_db, second->error_db);
    joined.extent = first->extent;
    joined.extent.stimuli += second->extent.stimuli;
    joined.extent.ticks += second->extent.ticks;
    g_array_append_vals(joined.extent.sample_rates, second->extent.sample_rates->data,
                        second->extent.sample_rates->len);
    return arena_copy(arena, &joined, sizeof joined);
}

static const Outcome *compare_parts(Arena *arena, Reference *reference,
                                    const CompiledSide *compiled) {
    const Outcome *joined = NULL;
    for (guint i = 0; i < reference->parts->len && !(joined && verdict_is_finding(joined->verdict));
         i++) {
        Reference *part = reference->parts->pdata[i];
        const Outcome *outcome = compare(arena, part, compiled);
        reference->has_reached_other_side = part->has_reached_other_side;
        if (!outcome) {
            return NULL;
        }
        joined = joined ? join_outcomes(arena, joined, outcome) : outcome;
    }
    return joined;
}

const Outcome *compare(Arena *arena, Reference *reference, const CompiledSide *compiled) {
    const CompareRequest *request = reference->request;
    Context *context = reference->context;
    reference_run(reference);
    if (reference->parts) {
        return compare_parts(arena, reference, compiled);
    }
    Outcome *outcome = ARENA_NEW(arena, Outcome, 1);
    outcome->config = request->against ? request->against : compiled->config;
    outcome->error_db = -INFINITY;
    outcome->extent.sample_rates = arena_array(arena, sizeof(int));
    outcome->sample_rate = request->settings.sample_rate;
    if (reference->playbacks && reference->playbacks->len) {
        outcome->ticks =
            ((const Playback *)reference->playbacks->pdata[0])->ticks - reference->lead_in;
    }
    reference->has_reached_other_side =
        reference->failure.verdict != VERDICT_UNSUPPORTED && !context->misused;
    if (reference->has_reached_other_side) {
        Comparison comparison = {arena,
                                 context,
                                 request,
                                 reference,
                                 known_ties_new(arena),
                                 arena_array(arena, sizeof(Answered)),
                                 NULL};
        judge_other_side(&comparison, compiled, outcome);
    } else {
        note_failure(outcome, reference->failure);
    }
    return !context->misused && check_deadline(context) ? outcome : NULL;
}
