#include "interp/stimuli/control_changes.h"
#include "tools/cli/options.h"
#include "tools/io/output_file.h"
#include "tools/response/response_report.h"

#include <string.h>

enum { MOST_SETTINGS = 64 };

// `NAME=V,V` stands for a setting with each value, and several lists for all their combinations.
// Fills `chosen` with combination `index`, and returns how many there are.
static size_t choose_setting(Arena *arena, const char *const *settings, size_t index,
                             const char **chosen, GString *label) {
    size_t count = 1;
    for (size_t i = 0; settings && settings[i]; i++) {
        const char *sign = strrchr(settings[i], '=');
        g_auto(GStrv) values = g_strsplit(sign ? sign + 1 : "", ",", -1);
        size_t length = g_strv_length(values);
        chosen[i] = settings[i];
        if (length > 1) {
            chosen[i] = arena_printf(arena, "%.*s=%s", (int)(sign - settings[i]), settings[i],
                                     values[index / count % length]);
            g_string_append_printf(label, "%s%s", label->len ? " " : "", chosen[i]);
            count = MIN(count * length, MOST_SETTINGS + 1);
        }
    }
    return count;
}

static GArray *measure_all(Options *options, ResponseRequest *request) {
    Arena *arena = options->context->arena;
    const Graph *graph = request->program->graph;
    const char *const *settings = options->stimulus.settings;
    const char **chosen = ARENA_NEW(arena, const char *, 1 + words_count(settings));
    GArray *all = arena_array(arena, sizeof(NamedResponse));
    for (size_t index = 0, count = 1; index < count; index++) {
        GString *label = arena_string(arena);
        count = choose_setting(arena, settings, index, chosen, label);
        if (count > MOST_SETTINGS) {
            report_usage(options->context, "the lists of --set make more than %d settings",
                         MOST_SETTINGS);
            return NULL;
        }
        StimulusSpec spec = {NULL, chosen, options->stimulus.press};
        ResponseResult result = control_changes_parse(arena, graph, &spec, &request->controls)
                                    ? measure_response(arena, request)
                                    : (ResponseResult){0};
        const char *at = arena_own(arena, g_strjoinv(", ", (char **)chosen), g_free);
        for (size_t i = 0; i < result.warning_count; i++) {
            const Diagnostic *warning = &result.warnings[i];
            report(options->context, warning->severity, warning->code, warning->span, "%s%s%s%s",
                   *at ? "at " : "", at, *at ? ", " : "", warning->message);
        }
        if (!result.outputs) {
            return NULL;
        }
        for (size_t i = 0; i < graph->outputs->len; i++) {
            NamedResponse named = {graph_output(graph, i)->name, label->str, result.outputs[i]};
            g_array_append_val(all, named);
        }
    }
    return all;
}

static void respond(Options *options, const char *hertz, int input) {
    static const char *const FORMATS[] = {"csv", "table", "json", "svg", "png", NULL};
    Context *context = options->context;
    int format = options_format(options, FORMATS);
    if (options->stimulus.inputs || options->from || options->until || input < 0) {
        report_usage(context, "response plays an impulse of its own, so it takes no --input, "
                              "--from or --until; --in N, from 0, picks the input");
    }
    const Program *program = context_failed(context) ? NULL : options_load_program(options);
    ResponseRequest request = {program, options->engine, .input = (size_t)input};
    if (!program || !choose_frequencies(context->arena, hertz, &request)) {
        return;
    }
    request.ticks = run_length_ticks(&options->length, program->graph, &options->stimulus, 0);
    const GArray *responses = request.ticks < 0 ? NULL : measure_all(options, &request);
    g_autoptr(GString) out = g_string_new(NULL);
    if (responses && write_responses(&request, responses, FORMATS[format], out)) {
        output_write(context, options->output, out->str, out->len);
    }
}

static Status run_response(const Command *command, int argc, char **argv) {
    char *hertz = NULL;
    int input = 0;
    const GOptionEntry own[] = {
        {"hz", 0, 0, G_OPTION_ARG_FILENAME, &hertz, "Only these frequencies", "F,F"},
        {"in", 0, 0, G_OPTION_ARG_INT, &input, "The input that gets the impulse (default 0)", "N"},
        G_OPTION_ENTRY_NULL};
    g_autoptr(Options) options = options_parse(
        command, argc, argv,
        OPTIONS_PROGRAM | OPTIONS_RUN | OPTIONS_OUTPUT | OPTIONS_SECONDS | OPTIONS_DENY, own);
    if (!options) {
        return STATUS_USAGE;
    }
    respond(options, hertz, input);
    bool is_denied = context_has_code(options->context, options->denied);
    Status status = finish(options->context);
    return status == STATUS_OK && is_denied ? STATUS_FINDING : status;
}

const Command response_command = {
    .name = "response",
    .operands = "PROG",
    .summary = "the frequency response, as csv, table, json, svg or png",
    .examples = "  mrsem response filter.dsp --set cutoff=200,1000,5000 -o response.png\n"
                "  mrsem response filter.dsp --hz 100,1000 --format table\n",
    .run = run_response,
};
