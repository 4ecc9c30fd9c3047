#include "interp/stimuli/run_length.h"

#include "interp/stimuli/files/sample_file.h"
#include "interp/stimuli/generators.h"

#include <math.h>

// That of the first input, unless a declared rate sets that input against the sample rate.
mpq_srcptr audio_rate_of(Arena *arena, const Graph *graph, bool has_audio_input) {
    bool of_input =
        graph->inputs->len && (has_audio_input || !graph_input(graph, 0)->declared_rate);
    return of_input ? graph_node(graph, graph_input(graph, 0)->node)->rate
                    : rational_of(arena, 1, 1);
}

static int64_t ticks_of_samples(Arena *arena, const Graph *graph, double samples, mpq_srcptr rate) {
    mpq_ptr ticks = rational_new(arena);
    mpq_set_d(ticks, fmin(samples, (double)MOST_RUN_TICKS));
    mpq_mul(ticks, ticks, graph_tick_rate(graph));
    mpq_div(ticks, ticks, rate);
    return (int64_t)fmin(ceil(mpq_get_d(ticks)), (double)MOST_RUN_TICKS);
}

// The file's warnings are left to the run that reads it.
static void drop_warnings_since(Context *context, guint count) {
    if (!context_failed(context)) {
        g_ptr_array_set_size(context->diagnostics, (gint)count);
    }
}

int64_t ticks_of_input_files(const Graph *graph, const StimulusSpec *spec) {
    g_autoptr(Arena) arena = arena_new();
    Context *context = graph->context;
    guint diagnostics = context->diagnostics->len;
    size_t specs = words_count(spec->inputs);
    int64_t longest = 0;
    for (size_t i = 0, fed = 0; i < specs && fed < graph->inputs->len; i++) {
        InputFeed unused;
        SpecOutcome outcome = generator_open(arena, graph, fed, spec->inputs[i], &unused);
        if (outcome == SPEC_WRONG) {
            return -1;
        }
        if (outcome == SPEC_GENERATED || !g_file_test(spec->inputs[i], G_FILE_TEST_IS_REGULAR)) {
            fed++;
            continue;
        }
        size_t left = graph->inputs->len - fed;
        SampleFile *file =
            sample_file_open(arena, context, spec->inputs[i], left - MIN(left - 1, specs - i - 1));
        for (size_t channel = 0; file && channel < MIN(file->channels, left); channel++) {
            mpq_srcptr rate = graph_node(graph, graph_input(graph, fed++)->node)->rate;
            double samples = (double)sample_file_length(file, channel);
            longest = MAX(longest, ticks_of_samples(arena, graph, samples, rate));
        }
        if (!file || context_failed(context)) {
            return -1;
        }
    }
    drop_warnings_since(context, diagnostics);
    return longest;
}

int64_t run_length_ticks(const RunLength *length, const Graph *graph, const StimulusSpec *spec,
                         int64_t otherwise) {
    g_autoptr(Arena) arena = arena_new();
    if (length->unit == LENGTH_SECONDS) {
        return ticks_of_samples(arena, graph,
                                round(length->amount * graph->context->settings.sample_rate),
                                audio_rate_of(arena, graph, length->has_audio_input));
    }
    if (length->unit != LENGTH_OF_INPUT) {
        return length->unit == LENGTH_TICKS ? (int64_t)length->amount : otherwise;
    }
    int64_t ticks = ticks_of_input_files(graph, spec);
    if (ticks == 0) {
        report_usage(graph->context, "--ticks all needs an --input that is a file with samples in "
                                     "it; the length of a generator or a pipe is not known");
    }
    return ticks > 0 ? ticks : -1;
}
