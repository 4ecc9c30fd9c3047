#include "interp/explain/explanation.h"
#include "tools/cli/options.h"
#include "tools/io/output_file.h"
#include "tools/io/setting_text.h"

#include <string.h>

static void explain(Options *options, const char *at, const char *signal, int depth) {
    Context *context = options->context;
    mpq_srcptr time = parse_time(context, "--at", at);
    if (depth < 0 || options->from || options->until) {
        report_usage(context,
                     "explain takes --at T and a --depth from 0, and neither --from nor --until");
    }
    const Program *program =
        options_format(options, (const char *[]){"text", NULL}) < 0 || context_failed(context)
            ? NULL
            : options_load_program(options);
    ExplainRequest request = {signal,        time, depth, options->engine, options->stimulus,
                              options->ticks};
    const char *text = program ? explain_signal(context->arena, program, &request) : NULL;
    if (text) {
        output_write(context, options->output, text, strlen(text));
    }
}

static Status run_explain(const Command *command, int argc, char **argv) {
    char *at = NULL;
    char *signal = NULL;
    int depth = DEFAULT_EXPLAIN_DEPTH;
    const GOptionEntry own[] = {
        {"at", 0, 0, G_OPTION_ARG_FILENAME, &at,
         "The time of the sample, as in 3 or 7/2; without it, the rate is explained", "T"},
        {"signal", 0, 0, G_OPTION_ARG_FILENAME, &signal,
         "An output or a named signal (default out0)", "NAME"},
        {"depth", 0, 0, G_OPTION_ARG_INT, &depth, "How many equations back to go (default 6)", "N"},
        G_OPTION_ENTRY_NULL};
    g_autoptr(Options) options =
        options_parse(command, argc, argv, OPTIONS_PROGRAM | OPTIONS_RUN | OPTIONS_OUTPUT, own);
    if (!options) {
        return STATUS_USAGE;
    }
    explain(options, at, signal, depth);
    return finish(options->context);
}

const Command explain_command = {
    .name = "explain",
    .operands = "PROG",
    .summary = "why a sample has its value, and a signal its rate",
    .examples = "  mrsem explain filter.dsp --at 2\n"
                "  mrsem explain synth.dsp --signal envelope --at 4410 --press 100 --depth 3\n"
                "  mrsem explain haar.sig --signal out1\n",
    .run = run_explain,
};
