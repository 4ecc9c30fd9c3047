#include "tools/export/latex_export.h"

#include "tools/export/latex_math.h"
#include "tools/export/sig_export.h"
#include "tools/io/markup.h"
#include "typing/types.h"

#include <string.h>

enum { LONGEST_LABEL = 400 };

// An equation is a paragraph, so that TeX breaks its lines, and the pages between equations.
static const char PREAMBLE[] =
    "\\documentclass{article}\n"
    "\\usepackage[a4paper,margin=2cm]{geometry}\n"
    "\\usepackage{amsmath}\n"
    "\\setlength{\\parindent}{0pt}\n"
    "\\setlength{\\parskip}{5pt}\n"
    "\\setlength{\\lineskip}{4pt}\n"
    "\\setlength{\\lineskiplimit}{2pt}\n"
    "\\newenvironment{signal}{\\par\\hangindent=3em$\\displaystyle}{$\\par}\n"
    "\\newcommand{\\more}{$\\par\\hangindent=3em\\hangafter=0$\\displaystyle}\n"
    "\\newcommand{\\note}{$\\hfill\\penalty50\\hbox{}\\nobreak\\hfill\\quad$}\n"
    "\\begin{document}\n"
    "\\raggedright\n";

static const char CONVENTIONS[] =
    "Each signal is a function of $t$, which counts its own samples, and is $0$ for $t < 0$.\n"
    "Integers have 32 bits and wrap. A condition in brackets is $1$ when it holds, else $0$.\n";

static const char *accent_command(gunichar mark) {
    switch (mark) {
    case 0x300: return "\\`";
    case 0x301: return "\\'";
    case 0x302: return "\\^";
    case 0x303: return "\\~";
    case 0x308: return "\\\"";
    case 0x327: return "\\c";
    default: return NULL;
    }
}

// In the typewriter font, every ASCII character has its own code. What TeX's basic fonts lack is
// written as its code point.
static void append_character(gunichar character, GString *out) {
    gunichar letter = 0;
    gunichar mark = 0;
    if (character < 0x80 &&
        (g_ascii_isalnum((char)character) || strchr(" .,:()+-=", (int)character))) {
        g_string_append_c(out, (char)character);
    } else if (character < 0x80) {
        g_string_append_printf(out, "\\symbol{%u}\\allowbreak{}", character);
    } else if (g_unichar_decompose(character, &letter, &mark) && letter < 0x80 &&
               g_ascii_isalpha((char)letter) && accent_command(mark)) {
        g_string_append_printf(out, "%s{%c}", accent_command(mark), (char)letter);
    } else {
        g_string_append_printf(out, "<U+%04X>\\allowbreak{}", character);
    }
}

static void append_text(Arena *arena, const char *text, GString *out) {
    g_string_append(out, "\\texttt{");
    for (const char *c = one_line(arena, text, LONGEST_LABEL); *c; c = g_utf8_next_char(c)) {
        append_character(g_utf8_get_char(c), out);
    }
    g_string_append_c(out, '}');
}

typedef struct {
    Arena *arena;
    const Graph *graph;
    EquationList equations;
    const Interval *intervals;
    GString *out;
} Document;

static void append_timing(const Document *document, const Node *node) {
    g_string_append(document->out, "\\text{rate }");
    rational_append(document->out, node->rate);
    if (node->clock != BASE_CLOCK) {
        g_string_append(document->out, "\\text{ on }");
        append_math_name(document->equations.names[shown_node(document->graph, node->clock)],
                         document->out);
    }
}

// Ends the paragraph of an input or an output.
static void append_type(const Document *document, NodeId id) {
    const Node *node = graph_node(document->graph, id);
    g_string_append_printf(document->out, "\\note\\texttt{%s},\\ ",
                           type_text(document->arena, node, document->intervals[id]));
    append_timing(document, node);
    g_string_append(document->out, "\\end{signal}\n");
}

static void start_section(const char *title, size_t entries, GString *out) {
    if (entries) {
        g_string_append_printf(out, "\n\\subsection*{%s}\n", title);
    }
}

static void append_inputs(const Document *document) {
    start_section("Inputs", document->graph->inputs->len, document->out);
    for (size_t i = 0; i < document->graph->inputs->len; i++) {
        NodeId id = graph_input(document->graph, i)->node;
        g_string_append(document->out, "\\begin{signal}");
        append_math_reference(&document->equations, id, document->out);
        append_type(document, id);
    }
}

static void append_control(const Document *document, size_t index) {
    const Control *control = graph_control(document->graph, index);
    GString *out = document->out;
    g_string_append(out, "\\begin{signal}");
    append_math_name(document->equations.control_names[index], out);
    if (control->widget == WIDGET_SLIDER) {
        g_string_append(out, "(t) \\in [");
        append_math_number(control->min, out);
        g_string_append(out, ", ");
        append_math_number(control->max, out);
        g_string_append(out, "]\\text{, at first }");
        append_math_number(control->init, out);
    } else {
        g_string_append_printf(out, "(t) \\in \\{0, 1\\}\\text{, a %s}",
                               control->widget == WIDGET_BUTTON ? "button" : "checkbox");
    }
    g_string_append(out, "\\note{}$");
    append_text(document->arena, control->path, out);
    g_string_append(out, "${}\\end{signal}\n");
}

static void append_outputs(const Document *document) {
    start_section("Outputs", document->graph->outputs->len, document->out);
    for (size_t i = 0; i < document->graph->outputs->len; i++) {
        NodeId id = graph_output(document->graph, i)->node;
        g_string_append_printf(document->out, "\\begin{signal}\\mathrm{out}_{%zu}(t) = ", i);
        append_math_reference(&document->equations, id, document->out);
        append_type(document, id);
    }
}

static void append_equation(const Document *document, NodeId id) {
    const Node *node = graph_node(document->graph, id);
    g_string_append(document->out, "\\begin{signal}");
    append_math_reference(&document->equations, id, document->out);
    g_string_append(document->out, " = ");
    append_math_expression(&document->equations, id, document->out);
    if (!node_is_constant(node) && (node->clock != BASE_CLOCK || mpq_cmp_ui(node->rate, 1, 1))) {
        g_string_append(document->out, "\\note");
        append_timing(document, node);
    }
    g_string_append(document->out, "\\end{signal}\n");
}

static void append_equations(const Document *document, const char *title, bool are_constants) {
    size_t count = 0;
    for (NodeId id = 0; id < document->graph->count; id++) {
        bool is_constant = graph_node(document->graph, id)->constancy <= CONSTANCY_SETUP;
        if (has_equation(&document->equations, id) && is_constant == are_constants) {
            start_section(title, count++ == 0, document->out);
            append_equation(document, id);
        }
    }
}

static void append_notation(const Graph *graph, GString *out) {
    static const char *const NOTES[OP_COUNT] = {
        [OP_MOD] = "$a \\mathbin{\\mathrm{rem}} b$ is the remainder that has the sign of $a$.",
        [OP_SAMPLE_RATE] = "$f_{\\mathrm{s}}$ is the sample rate.",
        [OP_RDTABLE] = "$\\operatorname{rdtable}_n(g, i)$ is $g(i)$, with $i$ clamped to $[0, n)$.",
        [OP_RWTABLE] = ("$\\operatorname{rwtable}_n(g, w, x, r)$ starts as the first $n$ samples "
                        "of $g$; at each $t$, $x$ is written at $w$, then $r$ is read."),
        [OP_SAMPLE] = "$h^{*}(t)$ is the sample of the clock $h$ that asks for run $t$.",
        [OP_STUFF] = "Under up-sampling, an input is $0$ in all runs of a tick but the last.",
        [OP_HOLD] = "$h^{+}(t)$ counts the runs of the clock $h$ up to its sample $t$."};
    g_string_append(out, CONVENTIONS);
    for (Op op = 0; op < OP_COUNT; op++) {
        if (NOTES[op] &&
            (graph_has_op(graph, op) || (op == OP_SAMPLE && graph_has_op(graph, OP_STUFF)))) {
            g_string_append_printf(out, "%s\n", NOTES[op]);
        }
    }
}

void latex_export(const Graph *graph, const char *title, GString *out) {
    g_autoptr(Arena) arena = arena_new();
    bool *needs_name = operands_read_in_time(arena, graph);
    Document document = {arena, graph, sig_equations(arena, graph, needs_name),
                         infer_intervals(arena, graph, NULL, 0), out};
    g_string_append_printf(out, "%s\\section*{The equations of ", PREAMBLE);
    append_text(arena, title, out);
    g_string_append(out, "}\n");
    append_notation(graph, out);
    append_inputs(&document);
    start_section("Controls", graph->controls->len, out);
    for (size_t i = 0; i < graph->controls->len; i++) {
        append_control(&document, i);
    }
    append_outputs(&document);
    append_equations(&document, "Constants", true);
    append_equations(&document, "Signals", false);
    g_string_append(out, "\\end{document}\n");
}
