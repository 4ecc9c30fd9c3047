#include "tools/export/faust_export.h"

#include "tools/export/expression.h"
#include "tools/export/faust_controls.h"
#include "tools/export/faust_loops.h"
#include "tools/export/flatten.h"

static const char *type_name(char letter) {
    return letter == 'i' ? "int" : "float";
}

// C has one version of a function for each precision, but only one of its two tests.
static void declare_function(Op op, GString *out) {
    const char *name = operator_of(op)->name;
    g_string_append_printf(out, "%s = ffunction(%s ", name, type_name(result_letter(op)));
    if (op == OP_ISNAN || op == OP_ISINF) {
        g_string_append_printf(out, "%s(", name);
    } else {
        g_string_append_printf(out, "%sf|%s|%sl(", name, name, name);
    }
    for (size_t i = 0; i < operator_of(op)->arity; i++) {
        g_string_append_printf(out, "%s%s", i ? ", " : "", type_name(operand_letter(op, i)));
    }
    g_string_append(out, "), <math.h>, \"\");\n");
}

// What .sig has built in and Faust has not.
static void append_prelude(const Graph *flat, GString *out) {
    for (Op op = 0; op < OP_COUNT; op++) {
        if ((op_is_foreign(op) || op == OP_ROUND) && graph_has_op(flat, op)) {
            declare_function(op, out);
        }
    }
    if (graph_has_op(flat, OP_SAMPLE_RATE)) {
        g_string_append(out, "samplerate = fconstant(int fSamplingFreq, <math.h>);\n");
    }
    if (graph_has_op(flat, OP_BLOCK_SIZE)) {
        g_string_append(out, "blocksize = fvariable(int count, <math.h>);\n");
    }
}

static void append_controls(const EquationList *equations, const Layout *layout, GString *out) {
    const Graph *flat = equations->graph;
    for (NodeId id = 0; id < flat->count; id++) {
        const Node *node = graph_node(flat, id);
        if (node->op == OP_CONTROL) {
            g_string_append_printf(out, "%s = ", equations->names[id]);
            append_widget(graph_control(flat, node->size), layout->control_paths[node->size], out);
            g_string_append(out, ";\n");
        }
    }
}

static void append_process(EquationList *equations, GString *out) {
    const Graph *flat = equations->graph;
    g_string_append(out, flat->inputs->len ? "process(" : "process");
    for (size_t i = 0; i < flat->inputs->len; i++) {
        append_item_break(i, out);
        append_reference(equations, graph_input(flat, i)->node, out);
    }
    g_string_append(out, flat->inputs->len ? ") = " : " = ");
    for (size_t i = 0; i < flat->outputs->len; i++) {
        append_item_break(i, out);
        append_reference(equations, graph_output(flat, i)->node, out);
    }
    g_autoptr(GString) definitions = g_string_new(NULL);
    append_definitions(equations, definitions);
    if (definitions->len) {
        g_string_append_printf(out, " with {\n%s}", definitions->str);
    }
    g_string_append(out, ";\n");
}

static void append_header(const Layout *layout, ExportStyle style, GString *out) {
    if (style == EXPORT_GUARDED || !layout_is_direct(layout) || layout->scale > 1) {
        layout_describe(layout, out);
    }
    if (style == EXPORT_GUARDED && layout->schedule->other_intervals) {
        g_string_append_printf(
            out,
            "// Its bounds are for a sample rate of %d Hz, and those of delays for %d Hz too.\n",
            layout->graph->context->settings.sample_rate, HIGHEST_SAMPLE_RATE);
    }
}

FaustExport *faust_export(const Graph *graph, ExportStyle style) {
    Arena *arena = graph->context->arena;
    if (!graph->outputs->len) {
        report_error(graph->context, ERROR_UNSUPPORTED, context_span(graph->context),
                     "cannot export to plain Faust: the compiler needs an output");
        return NULL;
    }
    const Schedule *schedule = schedule_of(arena, graph);
    if (!schedule) {
        return NULL;
    }
    FaustExport *export = ARENA_NEW(arena, FaustExport, 1);
    export->layout = layout_of(arena, graph, schedule);
    export->layout.control_paths = faust_control_paths(arena, graph);
    g_autoptr(Arena) scratch = arena_new();
    const Graph *flat = flatten(scratch, &export->layout, style == EXPORT_GUARDED);
    if (!flat) {
        return NULL;
    }
    EquationList equations = faust_equations(scratch, flat);
    g_autoptr(GString) text = g_string_new(NULL);
    append_header(&export->layout, style, text);
    append_prelude(flat, text);
    append_controls(&equations, &export->layout, text);
    append_process(&equations, text);
    export->text = arena_strdup(arena, text->str);
    return export;
}
