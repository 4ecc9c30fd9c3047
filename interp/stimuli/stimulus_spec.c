#include "interp/stimuli/stimulus_spec.h"

#include "interp/stimuli/control_changes.h"
#include "interp/stimuli/files/sample_file.h"
#include "interp/stimuli/generators.h"
#include "semantics/base/quoting.h"

#include <inttypes.h>

typedef struct {
    Arena *arena;
    const Graph *graph;
    InputFeed *feeds;
    size_t fed;
    const SampleFile *last_file; // if the last spec was one
    const SampleFile *first_audio;
    size_t first_audio_input;
} Feeding;

// Nothing is resampled, so audio files must stand to each other as the rates of their inputs do.
static bool check_sample_rate(Feeding *feeding, const SampleFile *file) {
    const Graph *graph = feeding->graph;
    Context *context = graph->context;
    const SampleFile *first = feeding->first_audio;
    if (!first) {
        feeding->first_audio = file;
        feeding->first_audio_input = feeding->fed;
        if (file->sample_rate != context->settings.sample_rate) {
            report(context, SEVERITY_WARNING, "input", (Span){0},
                   "%s has a sample rate of %d Hz, but the program runs at %d Hz; its samples are "
                   "read as they are, not resampled",
                   file->path, file->sample_rate, context->settings.sample_rate);
        }
        return true;
    }
    mpq_ptr needed = rational_of(feeding->arena, first->sample_rate, 1);
    mpq_mul(needed, needed, graph_node(graph, graph_input(graph, feeding->fed)->node)->rate);
    mpq_div(needed, needed,
            graph_node(graph, graph_input(graph, feeding->first_audio_input)->node)->rate);
    return mpq_cmp_si(needed, file->sample_rate, 1) == 0 ||
           report_usage(
               context,
               "%s has a sample rate of %d Hz, but beside %s at %d Hz its input needs %s Hz; "
               "resample one of them",
               file->path, file->sample_rate, first->path, first->sample_rate,
               rational_text(feeding->arena, needed));
}

static bool feed_from_file(Feeding *feeding, const char *path, size_t later_specs) {
    Context *context = feeding->graph->context;
    size_t inputs = feeding->graph->inputs->len;
    size_t left = inputs - feeding->fed;
    SampleFile *file =
        sample_file_open(feeding->arena, context, path, left - MIN(left - 1, later_specs));
    if (!file) {
        return false;
    }
    if (file->channels > left) {
        return report_usage(context,
                            "%s has %zu %ss, one for each input, but the program has %zu input%s%s",
                            path, file->channels, file->sample_rate ? "channel" : "column", left,
                            plural(left), left < inputs ? " left" : "");
    }
    if (file->sample_rate && !check_sample_rate(feeding, file)) {
        return false;
    }
    for (size_t channel = 0; channel < file->channels; channel++) {
        feeding->feeds[feeding->fed++] = sample_file_feed(file, channel);
    }
    feeding->last_file = file;
    return true;
}

static bool feed_from(Feeding *feeding, const char *spec, size_t later_specs) {
    const Graph *graph = feeding->graph;
    if (feeding->fed == graph->inputs->len) {
        return report_usage(graph->context,
                            "--input %s is one too many: the program has %u input%s", spec,
                            graph->inputs->len, plural(graph->inputs->len));
    }
    SpecOutcome outcome =
        generator_open(feeding->arena, graph, feeding->fed, spec, &feeding->feeds[feeding->fed]);
    if (outcome == SPEC_FILE) {
        return feed_from_file(feeding, spec, later_specs);
    }
    feeding->fed++;
    feeding->last_file = NULL;
    return outcome == SPEC_GENERATED;
}

Stimulus *stimulus_open(Arena *arena, const Graph *graph, const StimulusSpec *spec) {
    size_t inputs = graph->inputs->len;
    Feeding feeding = {
        .arena = arena, .graph = graph, .feeds = ARENA_NEW(arena, InputFeed, inputs)};
    size_t specs = words_count(spec->inputs);
    for (size_t i = 0; i < specs; i++) {
        if (!feed_from(&feeding, spec->inputs[i], specs - i - 1)) {
            return NULL;
        }
    }
    const SampleFile *file = feeding.last_file;
    if (file && feeding.fed < inputs) {
        report(graph->context, SEVERITY_WARNING, "input", (Span){0},
               "%s has %zu %s%s, but the program has %zu inputs; those left over get an impulse. "
               "To feed them the same, repeat its --input",
               file->path, file->channels, file->sample_rate ? "channel" : "column",
               plural(file->channels), inputs);
    }
    while (feeding.fed < inputs) {
        feed_from(&feeding, "impulse", 0);
    }
    Stimulus *stimulus = ARENA_NEW(arena, Stimulus, 1);
    stimulus->feeds = feeding.feeds;
    return control_changes_parse(arena, graph, spec, stimulus) ? stimulus : NULL;
}

void stimulus_spec_options(Arena *arena, const StimulusSpec *spec, GPtrArray *options) {
    words_add_each(options, "--input", spec->inputs);
    words_add_each(options, "--set", spec->settings);
    if (spec->press > 0) {
        words_add_pair(options, "--press", arena_printf(arena, "%" PRId64, spec->press));
    }
}
