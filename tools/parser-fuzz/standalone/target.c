// A libFuzzer target. FUZZED names the file that the bytes stand for, and so picks what reads them:
// a front end with the checker and both engines behind it, or the CSV reader.
#include "interp/check/findings.h"
#include "interp/program.h"
#include "interp/recording.h"
#include "interp/stimuli/files/sample_file.h"
#include "interp/stimuli/stimulus_spec.h"
#include "semantics/base/text_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { TICKS = 8, SAMPLES = 1000 };

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

// Low limits keep each try short.
static Settings settings_for(size_t size) {
    Settings settings = settings_default();
    settings.limits[LIMIT_DEPTH] = 500;
    settings.limits[LIMIT_STEPS] = 20000;
    settings.limits[LIMIT_NODES] = 2000;
    settings.limits[LIMIT_VECTOR] = 256;
    settings.limits[LIMIT_TABLE] = 1024;
    settings.limits[LIMIT_MEMORY] = 64 << 20;
    settings.limits[LIMIT_WORK] = 10000;
    settings.rates = (RateMode)(size % 3);
    settings.vectorize = (VectorizeMode)(size / 3 % 2);
    settings.precision = (Precision)(size / 6 % 2);
    settings.host.is_modelled = size / 12 % 2;
    return settings;
}

static void run_both_engines(const Program *program) {
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = program->graph;
    Run run =
        run_of_outputs(arena, graph, stimulus_open(arena, graph, &(StimulusSpec){.press = 2}));
    program_record(arena, program, ENGINE_BOTH, &run, TICKS);
}

static void read_program(Context *context, const uint8_t *bytes, size_t size) {
    const Source *source = source_from_bytes(context, FUZZED, (const char *)bytes, size);
    const Program *program = program_of_source(context, source, language_of_path(FUZZED));
    if (program) {
        Claims claims = claims_of(context->arena, program->graph);
        report_findings(&claims, graph_names_by_node(context->arena, program->graph));
        run_both_engines(program);
    }
}

static void read_csv(Context *context, const uint8_t *bytes, size_t size) {
    // The name keeps the bytes away from libsndfile.
    const char *path =
        arena_printf(context->arena, "%s/mrsem-%d-%s", g_get_tmp_dir(), getpid(), FUZZED);
    if (!g_file_set_contents_full(path, (const char *)bytes, (gssize)size, G_FILE_SET_CONTENTS_NONE,
                                  0600, NULL)) {
        abort();
    }
    SampleFile *opened = sample_file_open(context->arena, context, path, 1 + size % 3);
    unlink(path);
    for (size_t channel = 0, count = 0; opened && channel < opened->channels; channel++) {
        sample_file_column(opened, channel, SAMPLES, &count);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Settings settings = settings_for(size);
    g_autoptr(Context) context = context_new(&settings);
    (language_of_path(FUZZED) ? read_program : read_csv)(context, bytes, size);
    GString *text = arena_string(context->arena);
    for (size_t i = 0; i < context->diagnostics->len; i++) {
        const Diagnostic *diagnostic = g_ptr_array_index(context->diagnostics, i);
        diagnostic_render(diagnostic, false, text);
        if (g_str_equal(diagnostic->code, error_code_name(ERROR_ENGINES_DIFFER))) {
            fputs(text->str, stderr);
            abort();
        }
    }
    return 0;
}
