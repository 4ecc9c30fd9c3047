#include "tools/diff/comparison.h"

#include "semantics/base/text_file.h"
#include "semantics/signal/foreign.h"
#include "tools/diff/judging/blame.h"
#include "tools/diff/reducing/faust_tokens.h"
#include "tools/diff/reference.h"
#include "tools/diff/sides/flag_effects.h"
#include "tools/diff/sides/installation.h"
#include "tools/diff/sides/toolchain.h"

struct Comparison {
    Workspace *workspace;
    const DiffOptions *options; // with the compiler's libraries, once the program is read
    const DiffOptions *given_options;
    Candidate candidate;
    Context *context;
    Reference *references[PRECISION_SINGLE + 1]; // NULL until needed

    // Of the last run.
    Arena *arena;
    int64_t lead_in;
    GArray *known_ties;
    const Finding *loudest; // the audible `rounding` with the greatest error, or NULL
    const char *faust_text;
    bool used_export, has_reached_other_side, has_code;
};

Comparison *comparison_new(Workspace *workspace, const DiffOptions *options, Candidate candidate) {
    Comparison *comparison = g_new0(Comparison, 1);
    *comparison = (Comparison){.workspace = workspace,
                               .options = options,
                               .given_options = options,
                               .candidate = candidate,
                               .context = context_new(&options->settings),
                               .arena = arena_new()};
    return comparison;
}

void comparison_free(Comparison *comparison) {
    if (comparison) {
        arena_free(comparison->arena);
        context_free(comparison->context);
        g_free(comparison);
    }
}

Candidate comparison_candidate(const Comparison *comparison) {
    return comparison->candidate;
}

Context *comparison_context(Comparison *comparison) {
    return comparison->context;
}

static Site *site_new(Comparison *comparison, Arena *arena) {
    Site site = {comparison->workspace, comparison->context, arena, "",
                 comparison->options->timeout};
    if (comparison->options->other_side <= OTHER_CODE) {
        site.folder = workspace_folder(site.workspace, site.context, arena);
    }
    return site.folder ? arena_copy(arena, &site, sizeof site) : NULL;
}

static bool uses_libraries(const Comparison *comparison) {
    Candidate candidate = comparison->candidate;
    g_autoptr(Context) context = context_new(&comparison->options->settings);
    const Source *source = candidate.text ? NULL : source_read(context, candidate.path);
    return imports_a_file(source ? source->text : candidate.text ? candidate.text : "");
}

static void adopt_compiler_libraries(Comparison *comparison) {
    Arena *arena = comparison->context->arena;
    DiffOptions options = *comparison->options;
    const Site *site =
        !options.against && uses_libraries(comparison) ? site_new(comparison, arena) : NULL;
    if (site) {
        options.settings.include_folders =
            include_folders_for(site, &options, options.configs->backend);
        comparison->options = arena_copy(arena, &options, sizeof options);
    }
}

const DiffOptions *comparison_options(const Comparison *comparison) {
    return comparison->options;
}

const DiffOptions *comparison_given_options(const Comparison *comparison) {
    return comparison->given_options;
}

static Reference *reference_at(Comparison *comparison, Precision precision) {
    Reference **references = comparison->references;
    if (!references[PRECISION_DOUBLE] && !references[PRECISION_SINGLE]) {
        adopt_compiler_libraries(comparison);
    }
    if (!references[precision]) {
        references[precision] = reference_read(comparison->context, comparison->options,
                                               comparison->candidate, precision);
    }
    return references[precision];
}

const Program *comparison_program(Comparison *comparison, Precision precision) {
    return reference_at(comparison, precision)->ours.program;
}

static Setback open_opponent(Comparison *comparison, const Reference *reference, const Match *match,
                             Opponent **opponent) {
    if (reference->trace) {
        return recording_opponent(match, reference->trace, opponent);
    }
    if (comparison->options->other_side == OTHER_EXACT) {
        return exact_opponent(match, opponent);
    }
    if (comparison->options->other_side == OTHER_PROGRAM) {
        const Reading *theirs = &reference->theirs;
        return theirs->program ? program_opponent(match, theirs->program, opponent)
                               : theirs->rejection;
    }
    const char *source = reference_faust_source(reference);
    Setback setback = compiler_opponent(match, comparison->candidate.path, source, opponent);
    if (comparison->options->other_side == OTHER_COMPILER) {
        comparison->used_export = (*opponent)->faust_text != source;
        comparison->faust_text = (*opponent)->faust_text;
    }
    return setback;
}

static void note_stimulus(const Comparison *comparison, Outcome *outcome,
                          const Playback *playback) {
    outcome->stimulus = playback->spec;
    outcome->ticks = playback->ticks - comparison->lead_in;
    outcome->sample_rate = playback->sample_rate;
}

// Returns whether it is the worst so far.
static bool note_setback(Outcome *outcome, Setback setback) {
    bool is_worst = setback.verdict > outcome->verdict;
    if (is_worst) {
        outcome->verdict = setback.verdict;
        outcome->message = setback.message;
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
                            comparison->options->other_side == OTHER_EXACT);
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
    g_array_append_vals(extent->sample_rates, &playback->sample_rate, is_new);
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
static Setback compare_lengths(Arena *arena, const Playback *playback, const Answer *answer,
                               const Finding *findings) {
    const Graph *graph = playback->program->graph;
    for (size_t i = 0; i < graph->outputs->len; i++) {
        size_t ours = playback_numbers(playback, i);
        bool is_clocked = graph_node(graph, graph_output(graph, i)->node)->clock != BASE_CLOCK;
        if (ours != answer->samples[i].count && !(is_clocked && findings[i].verdict)) {
            size_t width = output_width(graph, i);
            return compare_counts(arena, arena_printf(arena, "samples of out%zu", i), ours / width,
                                  answer->samples[i].count / width);
        }
    }
    return NO_SETBACK;
}

static void hear_playback(Comparison *comparison, Opponent *opponent, Playback *playback,
                          Outcome *outcome) {
    const DiffOptions *options = comparison->options;
    Answer answer = {0};
    Setback setback =
        playback_record(playback, options->engine)
            ? opponent->answer(opponent, playback, &answer)
            : failure_of(comparison->context, playback->program->context, VERDICT_UNSUPPORTED);
    const char *effect =
        answer.samples ? NULL : flag_effect(opponent->flags, playback, NULL, setback, false);
    if (answer.samples) {
        Hearing hearing = {.playback = playback,
                           .other = answer.other,
                           .samples = answer.samples,
                           .from = options->from,
                           .tolerance_db = options->tolerance_db,
                           .known_ties = comparison->known_ties,
                           .every_output = options->every_output,
                           .is_hasty = options->is_hasty,
                           .deadline = g_get_monotonic_time() +
                                       (int64_t)(options->timeout * G_USEC_PER_SEC)};
        const Finding *findings = judge(comparison->arena, &hearing);
        extend(&outcome->extent, playback,
               ticks_answered(playback, &answer) - MAX(comparison->lead_in, 0));
        effect = flag_effect(opponent->flags, playback, findings, setback, options->every_output);
        if (!effect) {
            note_findings(comparison, outcome, findings, playback->program->graph->outputs->len);
        }
        setback = setback.verdict ? setback
                                  : compare_lengths(comparison->arena, playback, &answer, findings);
    }
    if (note_setback(outcome, effect ? (Setback){VERDICT_UNSUPPORTED, effect} : setback)) {
        note_stimulus(comparison, outcome, playback);
    }
}

static bool is_over(const Comparison *comparison, const Outcome *outcome) {
    return outcome->verdict == VERDICT_TIMEOUT ||
           (outcome->verdict == VERDICT_MISMATCH && !comparison->options->every_output) ||
           comparison->context->misused || workspace_interrupted(comparison->workspace);
}

static void hear_playbacks(Comparison *comparison, Reference *reference, Opponent *opponent,
                           Outcome *outcome) {
    const GPtrArray *playbacks =
        opponent->has_float_controls ? reference_float_playbacks(reference) : reference->playbacks;
    size_t heard = 0;
    while (heard < playbacks->len && !is_over(comparison, outcome)) {
        Playback *playback = playbacks->pdata[heard++];
        bool waits = opponent->ticks_per_change > 1 && playback->changes->len;
        hear_playback(comparison, opponent,
                      waits ? playback_with_changes_every(playback, opponent->ticks_per_change)
                            : playback,
                      outcome);
    }
    if (!comparison->options->explains) {
        return;
    }
    outcome->fragile =
        comparison->loudest ? blame_rounding(comparison->arena, comparison->loudest) : NULL;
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
static Setback after_rejection(Arena *arena, Setback ours, Setback theirs) {
    if (!theirs.verdict) {
        return ours;
    }
    return (Setback){theirs.verdict == VERDICT_COMPILER_REJECTS ? VERDICT_BOTH_REJECT
                                                                : theirs.verdict,
                     arena_printf(arena, "%s\n%s", ours.message, theirs.message)};
}

static void contest(Comparison *comparison, Reference *reference, const Config *config,
                    Outcome *outcome) {
    const DiffOptions *options = comparison->options;
    const Site *site = site_new(comparison, comparison->arena);
    if (!site) {
        return;
    }
    Match match = {site, options, config, reference->ours.program, reference->playbacks};
    Opponent *opponent = NULL;
    Setback setback = open_opponent(comparison, reference, &match, &opponent);
    outcome->remarks = opponent ? opponent->remarks : NULL;
    if (opponent && opponent->config) {
        outcome->config = config_text(site->arena, opponent->config);
    }
    if (!match.program || !reference->playbacks) {
        note_setback(outcome, after_rejection(site->arena, reference->setback, setback));
    } else if (setback.verdict || !opponent) {
        note_setback(outcome, setback);
    } else {
        hear_playbacks(comparison, reference, opponent, outcome);
    }
}

// The runs that look for evidence drop their errors, and a verdict without them is unfounded.
static void note_failed_call(Comparison *comparison, const Program *program, Outcome *outcome) {
    if (program && !check_foreign_calls(program->graph)) {
        outcome->verdict = VERDICT_AGREE;
        outcome->fragile = NULL;
        note_setback(outcome,
                     failure_of(comparison->context, program->context, VERDICT_UNSUPPORTED));
    }
}

const Outcome *comparison_run(Comparison *comparison, const Config *config) {
    const char *against = comparison->options->against;
    arena_free(comparison->arena);
    comparison->arena = arena_new();
    comparison->faust_text = NULL;
    Reference *reference = reference_at(comparison, config->precision);
    reference_rehearse(reference);
    Outcome *outcome = ARENA_NEW(comparison->arena, Outcome, 1);
    outcome->config = against ? against : config_text(comparison->arena, config);
    outcome->error_db = -INFINITY;
    outcome->extent.sample_rates = arena_array(comparison->arena, sizeof(int));
    outcome->sample_rate = comparison->options->settings.sample_rate;
    comparison->lead_in = reference->lead_in;
    comparison->known_ties = arena_array(comparison->arena, sizeof(Tie));
    comparison->loudest = NULL;
    if (reference->playbacks && reference->playbacks->len) {
        outcome->ticks =
            ((const Playback *)reference->playbacks->pdata[0])->ticks - reference->lead_in;
    }
    comparison->has_reached_other_side =
        reference->setback.verdict != VERDICT_UNSUPPORTED && !comparison->context->misused;
    if (comparison->has_reached_other_side) {
        contest(comparison, reference, config, outcome);
        note_failed_call(comparison, reference->theirs.program, outcome);
        note_failed_call(comparison, reference->ours.program, outcome);
    } else {
        note_setback(outcome, reference->setback);
    }
    bool is_void = comparison->context->misused || workspace_interrupted(comparison->workspace);
    return is_void ? NULL : outcome;
}

static Setback generate_code(Comparison *comparison, const Reference *reference,
                             const Config *config, Candidate *code) {
    const DiffOptions *options = comparison->options;
    const char *source = reference_faust_source(reference);
    if (!source) {
        return (Setback){VERDICT_UNSUPPORTED,
                         "a compiler is given only Faust; name the other side with --against"};
    }
    const Site *site = site_new(comparison, comparison->arena);
    FaustText text = {comparison->candidate.path, source, options->settings.process,
                      reference->ours.context->files};
    code->path = "<generated>";
    return site ? toolchain_generate(site, options, config, &text, &code->text) : MISUSE;
}

Setback comparison_read_both(Comparison *comparison, const Config *config,
                             const Program *programs[2]) {
    const DiffOptions *options = comparison->options;
    arena_free(comparison->arena);
    comparison->arena = arena_new();
    comparison->has_code = false;
    Reference *reference = reference_at(comparison, config->precision);
    if (!reference->ours.program) {
        return reference->ours.rejection;
    }
    comparison->has_reached_other_side = true;
    Candidate other = options->other_side == OTHER_PROGRAM
                          ? reference_other_program(reference)
                          : (Candidate){options->against, NULL, LANGUAGE_C};
    Setback setback = options->other_side == OTHER_COMPILER
                          ? generate_code(comparison, reference, config, &other)
                          : NO_SETBACK;
    if (setback.verdict) {
        return setback;
    }
    Settings settings = reference_other_settings(reference);
    Reading theirs = reading_new(comparison->arena, comparison->context, &settings, other,
                                 VERDICT_COMPILER_REJECTS);
    comparison->has_code = other.language == LANGUAGE_C;
    programs[0] = reference->ours.program;
    programs[1] = theirs.program;
    if (theirs.program && theirs.context->settings.precision != config->precision) {
        return (Setback){VERDICT_UNSUPPORTED,
                         "the code is of another precision than the one asked for"};
    }
    return theirs.program ? NO_SETBACK : theirs.rejection;
}

bool comparison_has_code(const Comparison *comparison) {
    return comparison->has_code;
}

bool comparison_reached_other_side(const Comparison *comparison) {
    return comparison->has_reached_other_side;
}

const char *comparison_faust_text(const Comparison *comparison) {
    return comparison->faust_text;
}

bool comparison_used_export(const Comparison *comparison) {
    return comparison->used_export;
}
