#include "tools/diff/reference.h"

#include <string.h>

// A number is kept for both sides, with its taint and the evidence about it.
enum { BYTES_PER_NUMBER = 64 };

Reading reading_new(Arena *arena, Context *owner, const Settings *settings, Candidate candidate,
                    Verdict rejection) {
    Context *context = arena_own(arena, context_new(settings), (GDestroyNotify)context_free);
    const Program *program =
        candidate.text
            ? program_from_text(context, candidate.path, candidate.text, candidate.language)
            : program_load(context, candidate.path, candidate.language);
    return (Reading){context, program,
                     program ? NO_SETBACK : failure_of(owner, context, rejection)};
}

Reference *reference_read(Context *context, const DiffOptions *options, Candidate candidate,
                          Precision precision) {
    Settings settings = options->settings;
    settings.precision = precision;
    Reference reference = {.context = context,
                           .options = options,
                           .candidate = candidate,
                           .ours = reading_new(context->arena, context, &settings, candidate,
                                               VERDICT_REFERENCE_REJECTS)};
    return arena_copy(context->arena, &reference, sizeof reference);
}

// An inline program is in the language of the first, unless --language says otherwise.
Candidate reference_other_program(const Reference *reference) {
    const DiffOptions *options = reference->options;
    Language language = !options->against_text ? LANGUAGE_BY_EXTENSION
                        : options->language    ? options->language
                                               : language_of_path(reference->candidate.path);
    return (Candidate){options->against, options->against_text, language};
}

Settings reference_other_settings(const Reference *reference) {
    Settings settings = reference->ours.context->settings;
    const char *process = reference->options->against_process;
    settings.process = process ? process : settings.process;
    return settings;
}

static void read_other_side(Reference *reference) {
    const DiffOptions *options = reference->options;
    const Program *ours = reference->ours.program;
    if (options->other_side == OTHER_PROGRAM) {
        Settings settings = reference_other_settings(reference);
        reference->theirs =
            reading_new(reference->context->arena, reference->context, &settings,
                        reference_other_program(reference), VERDICT_COMPILER_REJECTS);
    } else if (options->other_side == OTHER_TRACE) {
        reference->trace = recording_read(reference->context, options->against,
                                          ours ? ours->graph->outputs->len : 1);
    }
}

static double ticks_that_fit(const Graph *graph) {
    double numbers = MAX(graph->inputs->len, 1);
    for (size_t i = 0; i < graph->outputs->len; i++) {
        numbers += (double)output_width(graph, i);
    }
    return floor((double)context_limit(graph->context, LIMIT_MEMORY) / BYTES_PER_NUMBER / numbers);
}

enum { AS_THE_PROGRAM_CALLS_FOR = -2 };

// How long each run is at the program's present sample rate, with the ticks before --from; -1
// after an error.
static int64_t choose_ticks(const Reference *reference, const StimulusSpec *spec) {
    const DiffOptions *options = reference->options;
    const Graph *graph = reference->ours.program->graph;
    if (options->until) {
        return MAX(tick_ceiling(options->until, graph_tick_rate(graph)), 0);
    }
    if (options->length.unit != LENGTH_NOT_GIVEN) {
        int64_t ticks = run_length_ticks(&options->length, graph, spec, 0);
        return ticks < 0 ? -1 : MAX(reference->lead_in + ticks, 0);
    }
    if (reference->trace) {
        return recording_ticks(reference->trace, graph);
    }
    int64_t ticks = ticks_of_input_files(graph, spec);
    return ticks ? ticks : AS_THE_PROGRAM_CALLS_FOR;
}

static PlanRequest plan_request_of(const Reference *reference) {
    const DiffOptions *options = reference->options;
    return (PlanRequest){
        .programs = {reference->ours.program, reference->theirs.program},
        .sample_rates =
            options->sample_rates ? options->sample_rates : &options->settings.sample_rate,
        .rate_count = MAX(options->sample_rate_count, 1),
        .adds_high_rate = !options->sample_rates && !options->stimuli && !reference->trace,
        .tries_levels = options->other_side == OTHER_EXACT,
        .is_precise = options->settings.bits || options->engine == ENGINE_DIRECT ||
                      options->engine == ENGINE_BOTH ||
                      (options->other_side == OTHER_EXACT &&
                       reference->ours.context->settings.precision == PRECISION_DOUBLE),
        .lead_in = MAX(reference->lead_in, 0),
        .most_ticks = ticks_that_fit(reference->ours.program->graph)};
}

static bool check_length(const Reference *reference, int64_t ticks, double most) {
    if (ticks <= MAX(reference->lead_in, 0)) {
        return report_usage(reference->context, "the span of time has no sample to compare");
    }
    return (double)ticks <= most ||
           report_usage(
               reference->context,
               "a comparison is kept in memory, and the memory limit allows %.0f ticks of this "
               "program; use fewer --ticks, or raise it with --limit memory=BYTES",
               most);
}

static bool check_rates(const Reference *reference, const PlanRequest *request) {
    for (size_t side = 0; request->rate_count > 1 && side < G_N_ELEMENTS(request->programs);
         side++) {
        const Program *program = request->programs[side];
        if (program && program->language == LANGUAGE_MMM &&
            strstr(program->source->text, "samplerate")) {
            return report_usage(reference->context,
                                "%s has its sample rate built in when it is read, so give "
                                "--sample-rate one rate at a time",
                                program->source->path);
        }
    }
    return request->rate_count == 1 || !reference->trace ||
           report_usage(reference->context,
                        "a trace has one sample rate, so give --sample-rate only that");
}

static Setback failure_of_ours(const Reference *reference) {
    return failure_of(reference->context, reference->ours.context, VERDICT_UNSUPPORTED);
}

static Setback record(Reference *reference, const Take *take) {
    const Program *program = reference->ours.program;
    Arena *arena = program->context->arena;
    Playback *playback =
        playback_new(arena, program, arena_copy(arena, &take->spec, sizeof take->spec), take->ticks,
                     take->sample_rate);
    if (!playback || !playback_record(playback, reference->options->engine)) {
        return failure_of_ours(reference);
    }
    playback->is_in_sweep = take->is_in_sweep;
    g_ptr_array_add(reference->playbacks, playback);
    return NO_SETBACK;
}

// Sets the request's length. A trace answers one stimulus, which by default is that of `eval`.
static Setback settle_length(Reference *reference, PlanRequest *request, const StimulusSpec *spec,
                             int sample_rate) {
    reference->ours.context->settings.sample_rate = sample_rate;
    int64_t ticks = choose_ticks(reference, spec);
    request->ticks = MAX(ticks, 0);
    if (ticks == -1) {
        return failure_of_ours(reference);
    }
    int64_t least = ticks == AS_THE_PROGRAM_CALLS_FOR ? request->lead_in + 1 : ticks;
    return check_length(reference, least, request->most_ticks) ? NO_SETBACK : MISUSE;
}

static Setback record_given(Reference *reference, PlanRequest *request) {
    const DiffOptions *options = reference->options;
    Arena *arena = reference->ours.context->arena;
    Setback setback = NO_SETBACK;
    for (size_t i = 0;
         i < request->rate_count * MAX(options->stimulus_count, 1) && !setback.verdict; i++) {
        Take take = {options->stimuli ? options->stimuli[i / request->rate_count]
                                      : (StimulusSpec){0},
                     0, request->sample_rates[i % request->rate_count], false};
        setback = settle_length(reference, request, &take.spec, take.sample_rate);
        take.ticks = request->ticks ? request->ticks : plan_long_run(request);
        setback = setback.verdict ? setback : record(reference, &take);
    }
    if (!setback.verdict && options->explains) {
        reference->plan = plan_of_playbacks(arena, request, reference->playbacks);
    }
    return setback;
}

static Setback record_planned(Reference *reference, PlanRequest *request) {
    Setback setback =
        settle_length(reference, request, &(StimulusSpec){0}, request->sample_rates[0]);
    if (!setback.verdict) {
        reference->plan = plan_stimuli(reference->ours.context->arena, request);
    }
    for (guint i = 0; !setback.verdict && i < reference->plan.takes->len; i++) {
        Take take = g_array_index(reference->plan.takes, Take, i);
        setback = record(reference, &take);
    }
    return setback;
}

static Setback run_program(Reference *reference) {
    const DiffOptions *options = reference->options;
    const Program *program = reference->ours.program;
    int64_t lead_in =
        options->from ? tick_ceiling(options->from, graph_tick_rate(program->graph)) : 0;
    reference->lead_in = CLAMP(lead_in, INT64_MIN / 2, INT64_MAX / 2);
    reference->playbacks = arena_pointers(program->context->arena);
    PlanRequest request = plan_request_of(reference);
    if (!check_rates(reference, &request)) {
        return MISUSE;
    }
    Setback setback = options->stimuli || reference->trace ? record_given(reference, &request)
                                                           : record_planned(reference, &request);
    if (!setback.verdict) {
        g_ptr_array_extend(reference->context->diagnostics, program->context->diagnostics, NULL,
                           NULL);
    }
    return setback;
}

void reference_rehearse(Reference *reference) {
    if (!reference->is_rehearsed) {
        reference->is_rehearsed = true;
        read_other_side(reference);
        reference->setback = reference->context->misused ? MISUSE
                             : reference->ours.program   ? run_program(reference)
                                                         : reference->ours.rejection;
    }
}

const GPtrArray *reference_float_playbacks(Reference *reference) {
    if (!reference->float_playbacks) {
        reference->float_playbacks = arena_pointers(reference->ours.context->arena);
        for (size_t i = 0; i < reference->playbacks->len; i++) {
            Playback *playback = reference->playbacks->pdata[i];
            g_ptr_array_add(reference->float_playbacks, playback->changes->len
                                                            ? playback_with_float_controls(playback)
                                                            : playback);
        }
    }
    return reference->float_playbacks;
}

const char *reference_faust_source(const Reference *reference) {
    Candidate candidate = reference->candidate;
    Language language = candidate.language ? candidate.language : language_of_path(candidate.path);
    const Source *source = reference->ours.context->source;
    return language == LANGUAGE_FAUST && source ? source->text : NULL;
}
