#include "semantics/base/number_text.h"
#include "tools/cli/options.h"
#include "tools/draw/render.h"
#include "tools/io/output_file.h"

static void draw(Options *options, const char *signal, const char *depth, const char *fold) {
    static const char *const FORMATS[] = {"dot", "svg", "png", NULL};
    Context *context = options->context;
    Focus focus = {signal, -1, 0};
    if (fold && !parse_integer(fold, 1, INT64_MAX, &focus.fold)) {
        report_usage(context, "--fold takes a whole number from 1, not `%s`", fold);
        return;
    }
    if (depth && !parse_integer(depth, 0, INT64_MAX, &focus.depth)) {
        report_usage(context, "--depth takes a whole number from 0, not `%s`", depth);
        return;
    }
    int format = options_format(options, FORMATS);
    const Program *program = format < 0 ? NULL : options_load_program(options);
    if (!program || !program_require_signals(program)) {
        return;
    }
    const View *view = view_of(context->arena, program->graph, focus);
    g_autoptr(GString) drawing = g_string_new(NULL);
    if (view && render_view(view, FORMATS[format], drawing)) {
        output_write(context, options->output, drawing->str, drawing->len);
    }
}

static Status run_dot(const Command *command, int argc, char **argv) {
    char *signal = NULL;
    char *depth = NULL;
    char *fold = NULL;
    const GOptionEntry own[] = {
        {"signal", 0, 0, G_OPTION_ARG_FILENAME, &signal,
         "Draw only what one output (out0, out1...) or named signal needs", "NAME"},
        {"depth", 0, 0, G_OPTION_ARG_FILENAME, &depth,
         "Draw only N operators back from the outputs, or from --signal", "N"},
        {"fold", 0, 0, G_OPTION_ARG_FILENAME, &fold,
         "Draw the Faust definitions that are N deep as single boxes", "N"},
        {0}};
    g_autoptr(Options) options =
        options_parse(command, argc, argv, OPTIONS_PROGRAM | OPTIONS_OUTPUT, own);
    if (!options) {
        return STATUS_USAGE;
    }
    draw(options, signal, depth, fold);
    return finish(options->context);
}

const Command dot_command = {"dot", "PROG", "draw the signal graph, as DOT, SVG or PNG",
                             "  mrsem dot corpus/examples/haar.sig -o haar.svg\n"
                             "  mrsem dot reverb.dsp --signal out0 --depth 6 -o reverb.png\n",
                             run_dot};
