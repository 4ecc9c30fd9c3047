#include "interp/program_mmm.h"
#include "tools/cli/options.h"
#include "tools/export/faust_export.h"
#include "tools/export/latex_export.h"
#include "tools/export/sig_export.h"
#include "tools/io/output_file.h"

typedef enum { FORMAT_SIG, FORMAT_FAUST, FORMAT_LATEX, FORMAT_BYTECODE } Format;

static bool append_faust(const Graph *graph, GString *out) {
    const FaustExport *export = faust_export(graph, EXPORT_GUARDED);
    g_string_append(out, export ? export->text : "");
    return export != NULL;
}

static bool lower(const Program *program, Format format, GString *out) {
    if (format == FORMAT_BYTECODE) {
        return program_mmm_bytecode(program, out);
    }
    if (!program_require_signals(program)) {
        return false;
    }
    for (NodeId id = 0; id < program->graph->count; id++) {
        const Node *node = graph_node(program->graph, id);
        if (node->op == OP_FOREIGN) {
            report_error_at(program->context, ERROR_UNSUPPORTED, node->origin,
                            "`%s` is a C function, which has no equation",
                            graph_foreign(program->graph, node)->name);
            return false;
        }
    }
    if (format == FORMAT_FAUST) {
        return append_faust(program->graph, out);
    }
    if (format == FORMAT_LATEX) {
        g_autofree char *title = g_path_get_basename(program->source->path);
        latex_export(program->graph, title, out);
    } else {
        sig_export(program->graph, out);
    }
    return true;
}

static Status run_lower(const Command *command, int argc, char **argv) {
    static const char *const FORMATS[] = {"sig", "faust", "latex", "bytecode", NULL};
    g_autoptr(Options) options =
        options_parse(command, argc, argv, OPTIONS_PROGRAM | OPTIONS_OUTPUT, NULL);
    if (!options) {
        return STATUS_USAGE;
    }
    int format = options_format(options, FORMATS);
    const Program *program = format < 0 ? NULL : options_load_program(options);
    g_autoptr(GString) text = g_string_new(NULL);
    if (program && lower(program, (Format)format, text)) {
        output_write(options->context, options->output, text->str, text->len);
    }
    return finish(options->context);
}

const Command lower_command = {"lower", "PROG",
                               "write the signal equations, as .sig, plain Faust or LaTeX",
                               "  mrsem lower reverb.dsp\n"
                               "  mrsem lower corpus/examples/haar.sig --format faust -o haar.dsp\n"
                               "  mrsem lower reverb.dsp -o reverb.tex\n",
                               run_lower};
