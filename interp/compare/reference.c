#include "interp/compare/reference.h"

// A number is kept for both sides, with its taint and the evidence about it.
enum { BYTES_PER_NUMBER = 64 };

LoadedProgram load_side(Arena *arena, Context *owner, const Settings *settings,
                        ProgramText candidate, Verdict rejection) {
    Context *context = context_in(arena, settings);
    const Program *program = program_read(context, candidate);
    return (LoadedProgram){context, program,
                           program ? NO_FAILURE : failure_of(owner, context, rejection)};
}

Reference *reference_read(Context *context, const CompareRequest *request, ProgramText candidate,
                          Precision precision) {
    Settings settings = request->settings;
    settings.precision = precision;
    Reference reference = {.context = context,
                           .request = request,
                           .candidate = candidate,
                           .precision = precision,
                           .at_rates = arena_pointers(context->arena),
                           .ours = load_side(context->arena, context, &settings, candidate,
                                             VERDICT_REFERENCE_REJECTS)};
    return ARENA_COPY(context->arena, reference);
}

Reference *reference_at_rate(Reference *reference, int sample_rate) {
    for (guint i = 0; i < reference->at_rates->len; i++) {
        Reference *known = reference->at_rates->pdata[i];
        if (known->request->settings.sample_rate == sample_rate) {
            return known;
        }
    }
    CompareRequest *request =
        arena_copy(reference->context->arena, reference->request, sizeof *request);
    request->settings.sample_rate = sample_rate;
    request->sample_rates = &request->settings.sample_rate;
    request->sample_rate_count = 1;
    Reference *made =
        reference_read(reference->context, request, reference->candidate, reference->precision);
    made->is_part = true;
    g_ptr_array_add(reference->at_rates, made);
    return made;
}

// An inline program is in the language of the first, unless --language says otherwise.
ProgramText reference_other_program(const Reference *reference) {
    const CompareRequest *request = reference->request;
    Language language = !request->against_text ? LANGUAGE_BY_EXTENSION
                        : request->language    ? request->language
                                               : language_of_path(reference->candidate.path);
    return (ProgramText){request->against, request->against_text, language};
}

Settings reference_other_settings(const Reference *reference) {
    Settings settings = reference->ours.context->settings;
    settings.sample_rate = reference->request->settings.sample_rate;
    const char *process = reference->request->against_process;
    settings.process = process ? process : settings.process;
    return settings;
}

static void read_other_side(Reference *reference) {
    const CompareRequest *request = reference->request;
    const Program *ours = reference->ours.program;
    if (request->other_side == OTHER_PROGRAM && !reference->theirs.context) {
        Settings settings = reference_other_settings(reference);
        reference->theirs = load_side(reference->context->arena, reference->context, &settings,
                                      reference_other_program(reference), VERDICT_COMPILER_REJECTS);
        if (ours && reference->theirs.program) {
            ControlSide sides[] = {controls_of_program(ours),
                                   controls_of_program(reference->theirs.program)};
            reference->pairing = pair_controls(reference->context->arena, reference->context, sides,
                                               request->pairs, PAIRING_FOR_RUNS);
        }
        const Program *theirs = reference->theirs.program;
        if (request->against_process && theirs && theirs->language != LANGUAGE_FAUST) {
            report_usage(reference->context, "--against-process names a definition of a Faust "
                                             "program, and the other side is none");
        }
    } else if (request->other_side == OTHER_TRACE) {
        reference->trace = recording_read(reference->context, request->against,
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
    const CompareRequest *request = reference->request;
    const Graph *graph = reference->ours.program->graph;
    if (request->until) {
        return MAX(tick_ceiling(request->until, graph_tick_rate(graph)), 0);
    }
    if (request->length.unit != LENGTH_NOT_GIVEN) {
        int64_t ticks = run_length_ticks(&request->length, graph, spec, 0);
        return ticks < 0 ? -1 : MAX(reference->lead_in + ticks, 0);
    }
    if (reference->trace) {
        return recording_ticks(reference->trace, graph);
    }
    int64_t ticks = ticks_of_input_files(graph, spec);
    return ticks ? ticks : AS_THE_PROGRAM_CALLS_FOR;
}

static PlanRequest plan_request_of(const Reference *reference) {
    const CompareRequest *request = reference->request;
    return (PlanRequest){.programs = {reference->ours.program, reference->theirs.program},
                         .partners = reference->pairing ? reference->pairing->partners : NULL,
                         .sample_rates = request->sample_rates ? request->sample_rates
                                                               : &request->settings.sample_rate,
                         .rate_count = MAX(request->sample_rate_count, 1),
                         .adds_high_rate = reference->adds_high_rate,
                         .tries_levels = request->other_side == OTHER_EXACT,
                         .is_precise =
                             request->settings.bits || request->engine == ENGINE_DIRECT ||
                             request->engine == ENGINE_BOTH ||
                             (request->other_side == OTHER_EXACT &&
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

static Failure failure_of_ours(const Reference *reference) {
    return failure_of(reference->context, reference->ours.context, VERDICT_UNSUPPORTED);
}

static Failure record(Reference *reference, const PlannedRun *run) {
    const Program *program = reference->ours.program;
    Arena *arena = program->context->arena;
    Playback *playback =
        playback_new(arena, program, arena_copy(arena, &run->spec, sizeof run->spec), run->ticks,
                     run->sample_rate);
    if (!playback || !playback_record(playback, reference->request->engine)) {
        return failure_of_ours(reference);
    }
    playback->is_in_sweep = run->is_in_sweep;
    g_ptr_array_add(reference->playbacks, playback);
    return NO_FAILURE;
}

// Sets the length to plan for. A trace answers one stimulus, which by default is that of `eval`.
static Failure settle_length(Reference *reference, PlanRequest *planning, const StimulusSpec *spec,
                             int sample_rate) {
    reference->ours.context->settings.sample_rate = sample_rate;
    int64_t ticks = choose_ticks(reference, spec);
    planning->ticks = MAX(ticks, 0);
    if (ticks == -1) {
        return failure_of_ours(reference);
    }
    int64_t least = ticks == AS_THE_PROGRAM_CALLS_FOR ? planning->lead_in + 1 : ticks;
    return check_length(reference, least, planning->most_ticks) ? NO_FAILURE : MISUSE;
}

static Failure record_given(Reference *reference, PlanRequest *planning) {
    const CompareRequest *request = reference->request;
    Arena *arena = reference->ours.context->arena;
    Failure failure = NO_FAILURE;
    for (size_t i = 0;
         i < planning->rate_count * MAX(request->stimulus_count, 1) && !failure.verdict; i++) {
        PlannedRun run = {request->stimuli ? request->stimuli[i / planning->rate_count]
                                           : (StimulusSpec){0},
                          0, planning->sample_rates[i % planning->rate_count], false};
        failure = settle_length(reference, planning, &run.spec, run.sample_rate);
        run.ticks = planning->ticks ? planning->ticks : plan_long_run(planning);
        failure = failure.verdict ? failure : record(reference, &run);
    }
    if (!failure.verdict && request->explains) {
        reference->plan = plan_of_playbacks(arena, planning, reference->playbacks);
    }
    return failure;
}

static Failure record_planned(Reference *reference, PlanRequest *planning) {
    Failure failure =
        settle_length(reference, planning, &(StimulusSpec){0}, planning->sample_rates[0]);
    if (!failure.verdict) {
        reference->plan = plan_stimuli(reference->ours.context->arena, planning);
    }
    for (guint i = 0; !failure.verdict && i < reference->plan.runs->len; i++) {
        PlannedRun run = g_array_index(reference->plan.runs, PlannedRun, i);
        failure = record(reference, &run);
    }
    return failure;
}

static Failure run_program(Reference *reference) {
    const CompareRequest *request = reference->request;
    const Program *program = reference->ours.program;
    int64_t lead_in =
        request->from ? tick_ceiling(request->from, graph_tick_rate(program->graph)) : 0;
    reference->lead_in = CLAMP(lead_in, INT64_MIN / 2, INT64_MAX / 2);
    reference->playbacks = arena_pointers(program->context->arena);
    PlanRequest planning = plan_request_of(reference);
    if (planning.rate_count > 1 && reference->trace) {
        report_usage(reference->context,
                     "a trace has one sample rate, so give --sample-rate only that");
        return MISUSE;
    }
    return request->stimuli || reference->trace ? record_given(reference, &planning)
                                                : record_planned(reference, &planning);
}

// ---- Sample rates

// An export has the bounds of its clocks and delays built in.
static bool may_be_exported(const Reference *reference) {
    const Program *program = reference->ours.program;
    bool may = program->language != LANGUAGE_FAUST;
    for (NodeId id = 0; id < program->graph->count; id++) {
        const Node *node = graph_node(program->graph, id);
        may |= node->shape || op_has(node->op, OF_RATES) || op_has(node->op, OF_CLOCKS) ||
               node->op == OP_ROUND;
    }
    return may && reference->request->other_side == OTHER_COMPILER;
}

// From the best to the worst.
typedef enum { SAME_PROGRAM, ANOTHER_PROGRAM, NO_PROGRAM } Reloaded;

static Reloaded compare_loads(const Program *first, const Program *again) {
    return !first || !again ? NO_PROGRAM
           : !first->reads_sample_rate ||
                   (first->language != LANGUAGE_MMM && programs_are_alike(first, again))
               ? SAME_PROGRAM
               : ANOTHER_PROGRAM;
}

// What the two sides are at another rate. Only the same program may be run at that rate.
static Reloaded load_again(Reference *reference, int sample_rate) {
    const Program *ours = reference->ours.program;
    const Program *theirs = reference->theirs.program;
    bool has_theirs = reference->request->other_side == OTHER_PROGRAM;
    if (!ours || (has_theirs && !theirs)) {
        return NO_PROGRAM;
    }
    if (!ours->reads_sample_rate && !(theirs && theirs->reads_sample_rate)) {
        return SAME_PROGRAM;
    }
    Reference *again = reference_at_rate(reference, sample_rate);
    read_other_side(again);
    return MAX(compare_loads(ours, again->ours.program),
               has_theirs ? compare_loads(theirs, again->theirs.program) : SAME_PROGRAM);
}

static void split_by_rate(Reference *reference, const int *sample_rates, size_t count) {
    reference->parts = arena_pointers(reference->context->arena);
    for (size_t i = 0; i < count; i++) {
        g_ptr_array_add(reference->parts, reference_at_rate(reference, sample_rates[i]));
    }
}

static bool is_mmm(const Program *program) {
    return program && program->language == LANGUAGE_MMM;
}

// At a rate that nobody asked for, a program may have no meaning.
static void settle_rates(Reference *reference) {
    const CompareRequest *request = reference->request;
    const Program *ours = reference->ours.program;
    if (reference->trace) {
        return;
    }
    if (request->sample_rate_count > 1) {
        bool must_split = ours && ours->reads_sample_rate && may_be_exported(reference);
        for (size_t i = 1; !must_split && i < request->sample_rate_count; i++) {
            must_split = load_again(reference, request->sample_rates[i]) != SAME_PROGRAM;
        }
        if (must_split) {
            split_by_rate(reference, request->sample_rates, request->sample_rate_count);
        }
    } else if (!request->sample_rates && !request->stimuli && !is_mmm(ours) &&
               !is_mmm(reference->theirs.program)) {
        Reloaded high = load_again(reference, HIGH_RATE);
        reference->adds_high_rate = high == SAME_PROGRAM;
        if (high == ANOTHER_PROGRAM) {
            split_by_rate(reference, (int[]){request->settings.sample_rate, HIGH_RATE}, 2);
        }
    }
}

void reference_run(Reference *reference) {
    Context *context = reference->context;
    if (reference->has_run) {
        return;
    }
    reference->has_run = true;
    read_other_side(reference);
    if (!context->misused) {
        settle_rates(reference);
    }
    reference->failure = context->misused          ? MISUSE
                         : reference->parts        ? NO_FAILURE
                         : reference->ours.program ? run_program(reference)
                                                   : reference->ours.rejection;
    if (!reference->failure.verdict && !reference->is_part) {
        g_ptr_array_extend(context->diagnostics, reference->ours.context->diagnostics, NULL, NULL);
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
    ProgramText candidate = reference->candidate;
    Language language = candidate.language ? candidate.language : language_of_path(candidate.path);
    const Source *source = reference->ours.context->source;
    return language == LANGUAGE_FAUST && source ? source->text : NULL;
}
