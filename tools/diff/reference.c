#include "tools/diff/reference.h"

#include "tools/diff/stimuli.h"

// A number is kept for both sides, with its taint and the evidence about it.
enum { BYTES_PER_NUMBER = 64 };

static Reading read_program(Context *owner, const Settings *settings, Candidate candidate,
                            Verdict rejection) {
    Context *context = arena_own(owner->arena, context_new(settings), (GDestroyNotify)context_free);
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
    Reference reference = {
        .context = context,
        .options = options,
        .candidate = candidate,
        .ours = read_program(context, &settings, candidate, VERDICT_REFERENCE_REJECTS)};
    return arena_copy(context->arena, &reference, sizeof reference);
}

static void read_other_side(Reference *reference) {
    const char *path = reference->options->against;
    const Program *ours = reference->ours.program;
    if (path && language_of_path(path) != LANGUAGE_BY_EXTENSION) {
        reference->theirs = read_program(reference->context, &reference->ours.context->settings,
                                         (Candidate){.path = path}, VERDICT_COMPILER_REJECTS);
    } else if (path) {
        reference->trace =
            recording_read(reference->context, path, ours ? ours->graph->outputs->len : 1);
    }
}

// How long each run is. The `lead_in` ticks before --from are run, but not compared.
static int64_t choose_ticks(const Reference *reference, int64_t lead_in) {
    const DiffOptions *options = reference->options;
    const Program *ours = reference->ours.program;
    const Program *theirs = reference->theirs.program;
    if (options->until) {
        return tick_ceiling(options->until, graph_tick_rate(ours->graph));
    }
    if (options->ticks >= 0) {
        return lead_in + MIN(options->ticks, INT64_MAX / 2);
    }
    if (reference->trace) {
        return recording_ticks(reference->trace, ours->graph);
    }
    return lead_in + MAX(default_ticks(ours), theirs ? default_ticks(theirs) : 0);
}

static bool fits_in_memory(const Reference *reference, int64_t ticks) {
    const Graph *graph = reference->ours.program->graph;
    double numbers = MAX(graph->inputs->len, 1);
    for (size_t i = 0; i < graph->outputs->len; i++) {
        numbers += (double)output_width(graph, i);
    }
    double most =
        floor((double)context_limit(graph->context, LIMIT_MEMORY) / BYTES_PER_NUMBER / numbers);
    return (double)ticks <= most ||
           report_usage(
               reference->context,
               "a comparison is kept in memory, and the memory limit allows %.0f ticks of this "
               "program; use fewer --ticks, or raise it with --limit memory=BYTES",
               most);
}

// A trace answers one stimulus, which by default is that of `eval`.
static GArray *choose_stimuli(const Reference *reference, int64_t ticks) {
    const DiffOptions *options = reference->options;
    Arena *arena = reference->ours.context->arena;
    const Program *theirs = reference->theirs.program;
    if (!options->stimuli && !reference->trace) {
        return default_stimuli(arena, reference->ours.program->graph, theirs ? theirs->graph : NULL,
                               ticks);
    }
    GArray *stimuli = arena_array(arena, sizeof(StimulusSpec));
    return options->stimuli
               ? g_array_append_vals(stimuli, options->stimuli, (guint)options->stimulus_count)
               : g_array_append_vals(stimuli, &(StimulusSpec){0}, 1);
}

static Setback record_playbacks(Reference *reference, int64_t ticks) {
    const Program *program = reference->ours.program;
    Arena *arena = program->context->arena;
    const GArray *stimuli = choose_stimuli(reference, ticks);
    reference->playbacks = arena_pointers(arena);
    for (size_t i = 0; i < stimuli->len; i++) {
        Playback *playback =
            playback_new(arena, program, &g_array_index(stimuli, StimulusSpec, i), ticks);
        if (!playback || !playback_record(playback, reference->options->engine)) {
            return failure_of(reference->context, program->context, VERDICT_UNSUPPORTED);
        }
        g_ptr_array_add(reference->playbacks, playback);
    }
    g_ptr_array_extend(reference->context->diagnostics, program->context->diagnostics, NULL, NULL);
    return NO_SETBACK;
}

static Setback run_program(Reference *reference) {
    mpq_srcptr from = reference->options->from;
    int64_t lead_in =
        from ? tick_ceiling(from, graph_tick_rate(reference->ours.program->graph)) : 0;
    lead_in = CLAMP(lead_in, INT64_MIN / 2, INT64_MAX / 2);
    int64_t ticks = choose_ticks(reference, lead_in);
    if (ticks <= MAX(lead_in, 0)) {
        report_usage(reference->context, "the span of time has no sample to compare");
        return MISUSE;
    }
    if (!fits_in_memory(reference, ticks)) {
        return MISUSE;
    }
    reference->compared_ticks = ticks - lead_in;
    return record_playbacks(reference, ticks);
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
