#include "tools/export/sig_export.h"

#include "tools/export/expression.h"

#include <string.h>

static bool has_one_rate(const Graph *graph) {
    for (NodeId id = 0; id < graph->count; id++) {
        if (mpq_cmp_ui(graph_node(graph, id)->rate, 1, 1) != 0) {
            return false;
        }
    }
    return true;
}

static void append_header(const Graph *graph, GString *out) {
    if (graph_has_op(graph, OP_VECTORIZE) &&
        graph->context->settings.vectorize == VECTORIZE_LOOKAHEAD) {
        g_string_append(out, "// Run this with --vectorize lookahead.\n");
    }
}

static void append_inputs(const EquationList *equations, GString *out) {
    const Graph *graph = equations->graph;
    bool shows_rates = !has_one_rate(graph);
    for (size_t i = 0; i < graph->inputs->len; i++) {
        const Input *input = graph_input(graph, i);
        g_string_append_printf(out, "input %s", equations->names[input->node]);
        if (input->has_range || input->kind == KIND_INT) {
            g_string_append_printf(out, " : %s", kind_name(input->kind));
        }
        if (input->has_range) {
            g_string_append_printf(out, "[%s, %s]", number_text(input->low).text,
                                   number_text(input->high).text);
        }
        if (shows_rates) {
            g_string_append(out, " rate ");
            rational_append(out, graph_node(graph, input->node)->rate);
        }
        g_string_append(out, ";\n");
    }
}

static void append_string(const char *text, GString *out) {
    g_string_append_c(out, '"');
    for (const char *c = text; *c; c++) {
        g_string_append(out, strchr("\"\\\n", *c) ? "\\" : "");
        g_string_append_c(out, *c == '\n' ? 'n' : *c);
    }
    g_string_append_c(out, '"');
}

static void append_control(const Control *control, const char *name, GString *out) {
    g_string_append_printf(out, "control %s ", name);
    if (control->path[0] != '/' || strcmp(control->path + 1, name) != 0) {
        append_string(control->path, out);
        g_string_append_c(out, ' ');
    }
    if (control->widget != WIDGET_SLIDER) {
        g_string_append(out, control->widget == WIDGET_BUTTON ? "button;\n" : "checkbox;\n");
        return;
    }
    g_string_append_printf(out, "= %s in [%s, %s]", number_text(control->init).text,
                           number_text(control->min).text, number_text(control->max).text);
    if (control->step != 0) {
        g_string_append_printf(out, " step %s", number_text(control->step).text);
    }
    g_string_append(out, ";\n");
}

static void append_equations(const EquationList *equations, GString *out) {
    for (NodeId id = 0; id < equations->graph->count; id++) {
        if (has_equation(equations, id)) {
            g_string_append_printf(out, "%s = ", equations->names[id]);
            append_expression(equations, id, out);
            g_string_append(out, ";\n");
        }
    }
}

static void append_outputs(const EquationList *equations, GString *out) {
    const Graph *graph = equations->graph;
    for (size_t i = 0; i < graph->outputs->len; i++) {
        g_string_append(out, "output ");
        append_reference(equations, graph_output(graph, i)->node, out);
        g_string_append(out, ";\n");
    }
}

void sig_export(const Graph *graph, GString *out) {
    g_autoptr(Arena) arena = arena_new();
    EquationList equations = sig_equations(arena, graph, NULL);
    append_header(graph, out);
    append_inputs(&equations, out);
    for (size_t i = 0; i < graph->controls->len; i++) {
        append_control(graph_control(graph, i), equations.control_names[i], out);
    }
    append_equations(&equations, out);
    append_outputs(&equations, out);
}
