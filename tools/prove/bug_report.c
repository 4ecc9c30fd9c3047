#include "tools/prove/bug_report.h"

#include "tools/diff/reports/report.h"
#include "tools/diff/sides/installation.h"

#include <string.h>

// Indented, so that nothing in it is taken for Markdown.
static void append_block(GString *out, const char *title, const char *text) {
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_string_append_printf(out, "**%s**\n\n", title);
    for (char **line = lines; *line && (**line || line[1]); line++) {
        g_string_append(out, "    ");
        append_printable(out, *line, strlen(*line));
        g_string_append_c(out, '\n');
    }
    g_string_append_c(out, '\n');
}

static const char *rule_of(Arena *arena, const Graph *graph, Op op) {
    bool has_clocks = graph_has_op(graph, OP_HOLD);
    bool has_rates = graph_has_op(graph, OP_UP) || graph_has_op(graph, OP_DOWN) ||
                     graph_has_op(graph, OP_VECTORIZE);
    const char *meaning = op_is_numeric(op) || op == OP_LITERAL
                              ? ""
                              : arena_printf(arena, "At tick k, `%s` is %s.\n",
                                             operator_of(op)->name, operator_of(op)->meaning);
    return arena_printf(arena,
                        "%s%s\nWhere that is silent, the expected values follow the rulings of "
                        "mrsem's docs/semantics.md.",
                        meaning,
                        has_clocks  ? "Orlarey, On-demand computations in Faust: a signal on a "
                                      "clock has a time of its own, which counts the runs."
                        : has_rates ? "Orlarey and Jouvelot, Signal Rate Inference for "
                                      "Multi-Dimensional Faust, 2016, section 3.2."
                                    : "The Faust manual, chapter 3.");
}

void bug_report(Workspace *workspace, const DiffOptions *options, const Entry *entry,
                const Config *config, const Result *result, GString *out) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Comparison) comparison = comparison_new(workspace, options, entry->candidate);
    const Program *program = comparison_program(comparison, config->precision);
    Config in_c = {BACKEND_C, config->precision, config->flags};
    const Proof *proof = program && other_side_has_code(options->request.other_side) &&
                                 config->backend != BACKEND_WASM
                             ? comparison_prove(arena, comparison, &in_c, NULL)
                             : NULL;
    GString *details = arena_string(arena);
    Result plain = *result;
    plain.proof = NULL;
    if (result->remarks) {
        report_details(&plain, details);
    }
    g_string_append_printf(out, "## %s\n\n", result_verdict_name(result));
    Site site = {workspace, comparison_context(comparison), arena,
                 workspace_folder(workspace, comparison_context(comparison), arena),
                 options->request.timeout};
    const char *version =
        options->request.against || config->backend == BACKEND_WASM || !site.folder
            ? ""
            : faust_version(&site, options);
    append_block(out, "Version and flags",
                 arena_printf(arena, "%s%s%s", version, *version ? "\n" : "", result->config));
    append_block(out, "Program", program ? program->source->text : result->file);
    append_block(out, "Expected and actual", details->str);
    if (program) {
        append_block(out, "Rule",
                     rule_of(arena, program->graph,
                             proof && proof->places[0].file ? proof->op : OP_LITERAL));
    }
    if (proof && proof->places[1].file) {
        append_block(out,
                     config->backend == BACKEND_C ? "First unmatched line of the generated code"
                                                  : "First unmatched line of the same compiler's C",
                     arena_printf(arena, "%u: %s", proof->places[1].position.line,
                                  proof->places[1].message));
    }
}
