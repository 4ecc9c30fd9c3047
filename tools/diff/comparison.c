#include "tools/diff/comparison.h"

#include "semantics/base/text_file.h"
#include "tools/diff/evidence.h"
#include "tools/diff/faust_tokens.h"
#include "tools/diff/installation.h"
#include "tools/diff/opponent.h"
#include "tools/diff/stimuli.h"

// A number is kept for both sides, with its taint and the evidence about it.
enum { BYTES_PER_NUMBER = 64, PRECISIONS = 2 };

// A program as read at one precision.
typedef struct {
    Context *context; // NULL until it is read
    const Program *program;
    Setback rejection;
} Reading;

// All that configurations of one precision share.
typedef struct {
    Reading ours, theirs;
    bool is_rehearsed;
    Setback setback;
    int64_t ticks;           // of each trial
    GPtrArray *trials;       // recorded
    GPtrArray *float_trials; // the same with controls in floats; NULL until needed
} Reference;

struct Comparison {
    Workspace *workspace;
    const DiffOptions *options; // with the compiler's libraries, once the program is read
    Candidate candidate;
    Context *context;
    const Recording *trace;
    Reference references[PRECISIONS];

    // Of the last run.
    Arena *arena;
    const GPtrArray *trials;
    const char *faust_text;
    bool used_export;
};

Comparison *comparison_new(Workspace *workspace, const DiffOptions *options, Candidate candidate) {
    Comparison *comparison = g_new0(Comparison, 1);
    *comparison = (Comparison){.workspace = workspace,
                               .options = options,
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

static void read_once(Comparison *comparison, Reading *reading, Candidate candidate,
                      Precision precision, Verdict rejection) {
    if (reading->context) {
        return;
    }
    Settings settings = comparison->options->settings;
    settings.precision = precision;
    reading->context =
        arena_own(comparison->context->arena, context_new(&settings), (GDestroyNotify)context_free);
    reading->program = candidate.text
                           ? program_from_text(reading->context, candidate.path, candidate.text,
                                               candidate.language)
                           : program_load(reading->context, candidate.path, candidate.language);
    if (!reading->program) {
        reading->rejection = failure_of(comparison->context, reading->context, rejection);
    }
}

static Site *site_new(Comparison *comparison, Arena *arena) {
    Site site = {comparison->workspace, comparison->context, arena, "",
                 comparison->options->timeout};
    if (!comparison->options->against) {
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

const Program *comparison_program(Comparison *comparison, Precision precision) {
    Reading *reading = &comparison->references[precision].ours;
    if (!comparison->references[PRECISION_DOUBLE].ours.context &&
        !comparison->references[PRECISION_SINGLE].ours.context) {
        adopt_compiler_libraries(comparison);
    }
    read_once(comparison, reading, comparison->candidate, precision, VERDICT_REFERENCE_REJECTS);
    return reading->program;
}

static void read_other_side(Comparison *comparison, Precision precision) {
    const char *path = comparison->options->against;
    if (path && language_of_path(path) != LANGUAGE_BY_EXTENSION) {
        read_once(comparison, &comparison->references[precision].theirs,
                  (Candidate){path, NULL, LANGUAGE_BY_EXTENSION}, precision,
                  VERDICT_COMPILER_REJECTS);
    } else if (path && !comparison->trace) {
        const Program *ours = comparison->references[precision].ours.program;
        comparison->trace =
            recording_read(comparison->context, path, ours ? ours->graph->outputs->len : 1);
    }
}

// The ticks before --from, which are run but not compared.
static int64_t lead_in(const DiffOptions *options, const Graph *graph) {
    return options->from ? tick_ceiling(options->from, graph_tick_rate(graph)) : 0;
}

static int64_t choose_ticks(const Comparison *comparison, const Reference *reference) {
    const DiffOptions *options = comparison->options;
    const Program *ours = reference->ours.program;
    const Program *theirs = reference->theirs.program;
    if (options->until) {
        return tick_ceiling(options->until, graph_tick_rate(ours->graph));
    }
    if (options->ticks < 0 && comparison->trace) {
        return recording_ticks(comparison->trace, ours->graph);
    }
    int64_t ticks = options->ticks >= 0
                        ? options->ticks
                        : MAX(default_ticks(ours), theirs ? default_ticks(theirs) : 0);
    return MIN(ticks, INT64_MAX / 2) +
           CLAMP(lead_in(options, ours->graph), INT32_MIN, INT64_MAX / 2);
}

static bool check_ticks(Comparison *comparison, const Graph *graph, int64_t ticks) {
    double numbers = MAX(graph->inputs->len, 1);
    for (size_t i = 0; i < graph->outputs->len; i++) {
        numbers += (double)output_width(graph, i);
    }
    double most =
        floor((double)context_limit(graph->context, LIMIT_MEMORY) / BYTES_PER_NUMBER / numbers);
    if (ticks <= MAX(lead_in(comparison->options, graph), 0)) {
        return report_usage(comparison->context, "the span of time has no sample to compare");
    }
    return (double)ticks <= most ||
           report_usage(
               comparison->context,
               "%s: a comparison is kept in memory, and the memory limit allows %.0f ticks of this "
               "program; use fewer --ticks, or raise it with --limit memory=BYTES",
               comparison->candidate.path, most);
}

// A trace answers one stimulus, which by default is that of `eval`.
static GArray *choose_stimuli(const Comparison *comparison, const Reference *reference) {
    const DiffOptions *options = comparison->options;
    Arena *arena = reference->ours.context->arena;
    const Program *theirs = reference->theirs.program;
    if (!options->stimuli && !comparison->trace) {
        return default_stimuli(arena, reference->ours.program->graph, theirs ? theirs->graph : NULL,
                               reference->ticks);
    }
    GArray *stimuli = arena_array(arena, sizeof(StimulusSpec));
    return options->stimuli
               ? g_array_append_vals(stimuli, options->stimuli, (guint)options->stimulus_count)
               : g_array_append_vals(stimuli, &(StimulusSpec){0}, 1);
}

// Runs the reference on every stimulus.
static Setback rehearse(Comparison *comparison, Reference *reference) {
    const Program *program = reference->ours.program;
    Arena *arena = program->context->arena;
    reference->ticks = choose_ticks(comparison, reference);
    if (!check_ticks(comparison, program->graph, reference->ticks)) {
        return MISUSE;
    }
    const GArray *stimuli = choose_stimuli(comparison, reference);
    reference->trials = arena_pointers(arena);
    for (size_t i = 0; i < stimuli->len; i++) {
        Trial *trial =
            trial_new(arena, program, &g_array_index(stimuli, StimulusSpec, i), reference->ticks);
        if (!trial || !trial_record(trial, comparison->options->engine)) {
            return failure_of(comparison->context, program->context, VERDICT_UNSUPPORTED);
        }
        g_ptr_array_add(reference->trials, trial);
    }
    g_ptr_array_extend(comparison->context->diagnostics, program->context->diagnostics, NULL, NULL);
    return NO_SETBACK;
}

static Reference *prepare(Comparison *comparison, Precision precision) {
    Reference *reference = &comparison->references[precision];
    if (!reference->is_rehearsed) {
        reference->is_rehearsed = true;
        const Program *program = comparison_program(comparison, precision);
        read_other_side(comparison, precision);
        reference->setback = comparison->context->misused ? MISUSE
                             : program                    ? rehearse(comparison, reference)
                                                          : reference->ours.rejection;
    }
    return reference;
}

static const GPtrArray *float_trials(Reference *reference) {
    if (!reference->float_trials) {
        reference->float_trials = arena_pointers(reference->ours.context->arena);
        for (size_t i = 0; i < reference->trials->len; i++) {
            Trial *trial = reference->trials->pdata[i];
            g_ptr_array_add(reference->float_trials,
                            trial->changes->len ? trial_with_float_controls(trial) : trial);
        }
    }
    return reference->float_trials;
}

// The text of a Faust program, even one that the reference rejects; otherwise NULL.
static const char *faust_source(const Comparison *comparison, const Reference *reference) {
    Candidate candidate = comparison->candidate;
    Language language = candidate.language ? candidate.language : language_of_path(candidate.path);
    const Source *source = reference->ours.context->source;
    return language == LANGUAGE_FAUST && source ? source->text : NULL;
}

static Setback open_opponent(Comparison *comparison, const Reference *reference, const Match *match,
                             Opponent **opponent) {
    if (comparison->trace) {
        return recording_opponent(match, comparison->trace, opponent);
    }
    if (comparison->options->against) {
        const Reading *theirs = &reference->theirs;
        return theirs->program ? program_opponent(match, theirs->program, opponent)
                               : theirs->rejection;
    }
    const char *source = faust_source(comparison, reference);
    Setback setback = compiler_opponent(match, comparison->candidate.path, source, opponent);
    comparison->used_export = (*opponent)->faust_text != source;
    comparison->faust_text = (*opponent)->faust_text;
    return setback;
}

static void note_setback(Outcome *outcome, Setback setback, const StimulusSpec *stimulus) {
    if (setback.verdict > outcome->verdict) {
        outcome->verdict = setback.verdict;
        outcome->message = setback.message;
        outcome->stimulus = stimulus;
        outcome->finding = NULL;
    }
}

static void note_findings(Arena *arena, Outcome *outcome, const Finding *findings, size_t count) {
    Finding *worst = outcome->outputs ? (Finding *)outcome->outputs
                                      : arena_copy(arena, findings, count * sizeof *findings);
    outcome->outputs = worst;
    outcome->output_count = count;
    for (size_t i = 0; i < count; i++) {
        const Finding *finding = &findings[i];
        const Finding *known = outcome->finding;
        worst[i] = finding->verdict > worst[i].verdict ? *finding : worst[i];
        bool is_earlier = known && known->verdict == finding->verdict &&
                          known->stimulus == finding->stimulus &&
                          finding->index * known->count < known->index * finding->count;
        if (finding->verdict > outcome->verdict || is_earlier) {
            outcome->verdict = finding->verdict;
            outcome->message =
                finding->verdict == VERDICT_TIMEOUT
                    ? "the time ran out before a difference was explained; --timeout allows more"
                    : NULL;
            outcome->stimulus = finding->stimulus;
            outcome->finding = finding;
        }
    }
}

// Rounding or an undefined operation may also change how often a clock runs.
static Setback compare_lengths(Arena *arena, const Trial *trial, const Answer *answer,
                               const Finding *findings) {
    const Graph *graph = trial->program->graph;
    for (size_t i = 0; i < graph->outputs->len; i++) {
        size_t ours = trial_numbers(trial, i);
        bool is_clocked = graph_node(graph, graph_output(graph, i)->node)->clock != BASE_CLOCK;
        if (ours != answer->samples[i].count && !(is_clocked && findings[i].verdict)) {
            size_t width = output_width(graph, i);
            return compare_counts(arena, arena_printf(arena, "samples of out%zu", i), ours / width,
                                  answer->samples[i].count / width);
        }
    }
    return NO_SETBACK;
}

static void hear_trial(Comparison *comparison, Opponent *opponent, Trial *trial, Outcome *outcome) {
    const DiffOptions *options = comparison->options;
    Answer answer = {0};
    Setback setback =
        trial_record(trial, options->engine)
            ? opponent->answer(opponent, trial, &answer)
            : failure_of(comparison->context, trial->program->context, VERDICT_UNSUPPORTED);
    if (answer.samples) {
        Hearing hearing = {.trial = trial,
                           .other = answer.other,
                           .samples = answer.samples,
                           .from = options->from,
                           .every_output = options->every_output,
.is_hasty = options->is_hasty,
                           .deadline = g_get_monotonic_time() +
                                       (int64_t)(options->timeout * G_USEC_PER_SEC)};
        const Finding *findings = judge(comparison->arena, &hearing);
        note_findings(comparison->arena, outcome, findings, trial->program->graph->outputs->len);
        setback = setback.verdict ? setback
                                  : compare_lengths(comparison->arena, trial, &answer, findings);
    }
    note_setback(outcome, setback, trial->spec);
}

static void hear_trials(Comparison *comparison, Reference *reference, Opponent *opponent,
                        Outcome *outcome) {
    comparison->trials = opponent->has_float_controls ? float_trials(reference) : reference->trials;
    for (size_t i = 0; i < comparison->trials->len; i++) {
        bool is_settled =
            outcome->verdict == VERDICT_TIMEOUT ||
            (outcome->verdict == VERDICT_MISMATCH && !comparison->options->every_output);
        if (is_settled || comparison->context->misused ||
            workspace_interrupted(comparison->workspace)) {
            return;
        }
        hear_trial(comparison, opponent, comparison->trials->pdata[i], outcome);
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
    Match match = {site, options, config, reference->ours.program, reference->trials};
    Opponent *opponent = NULL;
    Setback setback = open_opponent(comparison, reference, &match, &opponent);
    if (!match.program) {
        note_setback(outcome, after_rejection(site->arena, reference->setback, setback), NULL);
    } else if (setback.verdict) {
        note_setback(outcome, setback, NULL);
    } else {
        hear_trials(comparison, reference, opponent, outcome);
    }
}

const Outcome *comparison_run(Comparison *comparison, const Config *config) {
    const DiffOptions *options = comparison->options;
    arena_free(comparison->arena);
    comparison->arena = arena_new();
    comparison->faust_text = NULL;
    Reference *reference = prepare(comparison, config->precision);
    Outcome *outcome = ARENA_NEW(comparison->arena, Outcome, 1);
    outcome->config = options->against ? options->against : config_text(comparison->arena, config);
    if (reference->ours.program) {
        outcome->ticks = reference->ticks - lead_in(options, reference->ours.program->graph);
    }
    if (reference->setback.verdict == VERDICT_UNSUPPORTED) {
        note_setback(outcome, reference->setback, NULL);
    } else if (!comparison->context->misused) {
        contest(comparison, reference, config, outcome);
    }
    return comparison->context->misused || workspace_interrupted(comparison->workspace) ? NULL
                                                                                        : outcome;
}

const char *comparison_faust_text(const Comparison *comparison) {
    return comparison->faust_text;
}

bool comparison_used_export(const Comparison *comparison) {
    return comparison->used_export;
}

bool comparison_true_value(Comparison *comparison, const Finding *finding, double *value) {
    for (size_t i = 0; i < comparison->trials->len; i++) {
        const Trial *trial = comparison->trials->pdata[i];
        if (trial->spec == finding->stimulus) {
            return evidence_true_value(trial, finding->output, finding->index, value);
        }
    }
    return false;
}
