#include "tools/export/latex_math.h"

#include "semantics/base/number_text.h"

#include <inttypes.h>
#include <string.h>

// TeX holds a paragraph in memory, so a long list is cut into several.
enum { ITEMS_A_PARAGRAPH = 256 };
enum { LOOSE, SUM, PRODUCT, POWER, ATOM };

// In a pattern, #0 is operand 0 with parentheses where it is looser than `least` (for the second
// operand, or as loose), and ?0 the same without any. @0 is its bare name. !n is the node's size,
// !m that less one, and !l the length of the vector that is its first operand.
typedef struct {
    const char *pattern;
    int priority, least;
} Form;

static const Form FORMS[OP_COUNT] = {
    [OP_ADD] = {"#0 + #1", SUM, SUM},
    [OP_SUB] = {"#0 - #1", SUM, SUM},
    [OP_NEG] = {"-#0", LOOSE, POWER},
    [OP_MUL] = {"#0 \\cdot #1", PRODUCT, PRODUCT},
    [OP_DIV] = {"\\frac{?0}{?1}", POWER},
    [OP_POW] = {"{#0}^{\\textstyle ?1}", POWER, ATOM},
    [OP_INT_POW] = {"{#0}^{?1}", POWER, ATOM},
    [OP_MOD] = {"#0 \\mathbin{\\mathrm{rem}} #1", LOOSE, POWER},
    [OP_AND] = {"#0 \\mathbin{\\mathrm{and}} #1", LOOSE, POWER},
    [OP_OR] = {"#0 \\mathbin{\\mathrm{or}} #1", LOOSE, POWER},
    [OP_XOR] = {"#0 \\mathbin{\\mathrm{xor}} #1", LOOSE, POWER},
    [OP_SHL] = {"#0 \\ll #1", LOOSE, POWER},
    [OP_SHR] = {"#0 \\gg #1", LOOSE, POWER},
    [OP_LT] = {"[#0 < #1]", ATOM, LOOSE},
    [OP_LE] = {"[#0 \\le #1]", ATOM, LOOSE},
    [OP_GT] = {"[#0 > #1]", ATOM, LOOSE},
    [OP_GE] = {"[#0 \\ge #1]", ATOM, LOOSE},
    [OP_EQ] = {"[#0 = #1]", ATOM, LOOSE},
    [OP_NE] = {"[#0 \\ne #1]", ATOM, LOOSE},
    [OP_ABS] = {"\\left|?0\\right|", ATOM},
    [OP_FLOOR] = {"\\left\\lfloor ?0\\right\\rfloor", ATOM},
    [OP_CEIL] = {"\\left\\lceil ?0\\right\\rceil", ATOM},
    [OP_SQRT] = {"\\sqrt{?0}", POWER},
    [OP_SAMPLE_RATE] = {"f_{\\mathrm{s}}", ATOM},
    [OP_BLOCK_SIZE] = {"\\mathrm{blocksize}", ATOM},
    [OP_SELECT2] = {"\\begin{cases}?1 & \\text{if } \\operatorname{int}(?0) = 0\\\\ {?2} & "
                    "\\text{otherwise}\\end{cases}",
                    LOOSE},
    [OP_CONCAT] = {"#0 \\mathbin{\\char35} #1", LOOSE, POWER},
    [OP_INDEX] = {"{#0}_{?1}", POWER, ATOM},
    [OP_MEM] = {"@0(t - 1)", ATOM},
    [OP_DELAY] = {"@0(t - #1)", ATOM, SUM},
    [OP_PREFIX] =
        {"\\begin{cases}?0 & \\text{if } t = 0\\\\ @1(t - 1) & \\text{otherwise}\\end{cases}",
         LOOSE},
    [OP_RDTABLE] = {"\\operatorname{rdtable}_{!n}(@0, ?1)", ATOM},
    [OP_RWTABLE] =
        {"\\operatorname{rwtable}_{!n}(@0,\\allowbreak ?1,\\allowbreak ?2,\\allowbreak ?3)", ATOM},
    [OP_UP] = {"@0(\\lfloor t / !n\\rfloor)", ATOM},
    [OP_DOWN] = {"@0(!nt)", ATOM},
    [OP_VECTORIZE] = {"\\langle @0(!nt - !m), \\dots, @0(!nt)\\rangle", ATOM},
    [OP_SERIALIZE] = {"@0(\\lfloor t / !l\\rfloor)_{t \\bmod !l}", POWER},
    [OP_SAMPLE] = {"@0({@1}^{*}(t))", ATOM},
    [OP_STUFF] = {"[{@1}^{+}({@1}^{*}(t)) = t + 1] \\cdot @0({@1}^{*}(t))", PRODUCT},
    [OP_HOLD] = {"@0({@1}^{+}(t) - 1)", ATOM},
    [OP_EVERY] = {"[#0 \\ne 0 \\text{ divides } t]", ATOM, LOOSE},
};

static Form form_of(const Graph *graph, const Node *node) {
    if (node->op == OP_VECTORIZE && graph->context->settings.vectorize == VECTORIZE_LOOKAHEAD) {
        return (Form){"\\langle @0(!nt), \\dots, @0(!nt + !m)\\rangle", ATOM, LOOSE};
    }
    if (node->op == OP_LITERAL) {
        bool has_exponent = strchr(number_text(node->value).text, 'e') != NULL;
        return (Form){NULL, signbit(node->value) ? LOOSE : has_exponent ? PRODUCT : ATOM, LOOSE};
    }
    return FORMS[node->op].pattern ? FORMS[node->op] : (Form){NULL, ATOM, LOOSE};
}

bool *operands_read_in_time(Arena *arena, const Graph *graph) {
    bool *needs_name = ARENA_NEW(arena, bool, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        const char *pattern = FORMS[node->op].pattern;
        for (const char *c = pattern ? strchr(pattern, '@') : NULL; c; c = strchr(c + 1, '@')) {
            needs_name[node->operands[c[1] - '0']] = true;
        }
    }
    return needs_name;
}

// The number that ends a short name like `s12`, or a long one like `delay_12`, is its subscript.
void append_math_name(const char *name, GString *out) {
    size_t digits = strlen(name);
    while (g_ascii_isdigit(name[digits - 1])) {
        digits--;
    }
    size_t stem = digits - (name[digits - 1] == '_');
    if (!name[digits] || (stem < digits) != (stem > 2)) {
        stem = digits = strlen(name);
    }
    g_string_append(out, stem > 1 ? "\\mathit{" : "{");
    for (size_t i = 0; i < stem; i++) {
        g_string_append(out, name[i] == '_' ? "\\" : "");
        g_string_append_c(out, name[i]);
    }
    g_string_append_printf(out, name[digits] ? "}_{%s}" : "}%s", name + digits);
}

void append_math_number(double value, GString *out) {
    NumberText number = number_text(value);
    const char *exponent = strchr(number.text, 'e');
    if (!isfinite(value)) {
        g_string_append(out, isnan(value) ? "\\mathrm{NaN}" : value > 0 ? "\\infty " : "-\\infty ");
    } else if (exponent) {
        g_string_append_printf(out, "%.*s \\cdot 10^{%" G_GINT64_FORMAT "}",
                               (int)(exponent - number.text), number.text,
                               g_ascii_strtoll(exponent + 1, NULL, 10));
    } else {
        g_string_append(out, number.text);
    }
}

// Plain parentheses let TeX break the line inside them; tall ones do not.
static void append_enclosed(const GString *inside, GString *out) {
    bool is_tall = strstr(inside->str, "\\frac") || strstr(inside->str, "{cases}");
    g_string_append_printf(out, is_tall ? "\\left(%s\\right)" : "(%s)", inside->str);
}

static void append_operand(const EquationList *equations, NodeId id, int least, GString *out) {
    id = shown_node(equations->graph, id);
    const Node *node = graph_node(equations->graph, id);
    if (equations->names[id]) {
        append_math_name(equations->names[id], out);
        g_string_append(out, node->constancy > CONSTANCY_SETUP ? "(t)" : "");
    } else if (form_of(equations->graph, node).priority >= least) {
        append_math_expression(equations, id, out);
    } else {
        g_autoptr(GString) inside = g_string_new(NULL);
        append_math_expression(equations, id, inside);
        append_enclosed(inside, out);
    }
}

void append_math_reference(const EquationList *equations, NodeId id, GString *out) {
    append_operand(equations, id, LOOSE, out);
}

static int64_t size_named(const Graph *graph, const Node *node, char letter) {
    return letter == 'l' ? graph_operand(graph, node, 0)->shape->length
                         : node->size - (letter == 'm');
}

static void append_form(const EquationList *equations, const Node *node, Form form, GString *out) {
    for (const char *c = form.pattern; *c; c++) {
        if (*c == '!') {
            g_string_append_printf(out, "%" PRId64, size_named(equations->graph, node, *++c));
        } else if (strchr("#?@", *c)) {
            char style = *c;
            int index = *++c - '0';
            NodeId operand = shown_operand(equations->graph, node, index);
            if (style == '@') {
                append_math_name(equations->names[operand], out);
            } else {
                append_operand(equations, operand, style == '#' ? form.least + index : LOOSE, out);
            }
        } else {
            g_string_append_c(out, *c);
        }
    }
}

// The operands, or the numbers of a waveform.
static void append_list(const EquationList *equations, const Node *node, GString *out) {
    int64_t count = node->op == OP_WAVEFORM ? node->size : node->arity;
    for (int64_t i = 0; i < count; i++) {
        g_string_append(out, i == 0 ? "" : i % ITEMS_A_PARAGRAPH ? ",\\allowbreak\n" : ",\\more\n");
        if (node->op == OP_WAVEFORM) {
            append_math_number(node->data[i], out);
        } else {
            append_math_reference(equations, node->operands[i], out);
        }
    }
}

void append_math_expression(const EquationList *equations, NodeId id, GString *out) {
    const Node *node = graph_node(equations->graph, id);
    Form form = form_of(equations->graph, node);
    if (form.pattern) {
        append_form(equations, node, form, out);
    } else if (node->op == OP_LITERAL) {
        append_math_number(node->value, out);
    } else if (node->op == OP_VECTOR || node->op == OP_WAVEFORM) {
        g_string_append(out, "\\langle ");
        append_list(equations, node, out);
        g_string_append(out, "\\rangle");
        if (node->op == OP_WAVEFORM) {
            g_string_append_printf(out, "_{t \\bmod %" PRId64 "}", node->size);
        }
    } else {
        g_autoptr(GString) operands = g_string_new(NULL);
        append_list(equations, node, operands);
        g_string_append_printf(out, "\\operatorname{%s}", operator_of(node->op)->name);
        append_enclosed(operands, out);
    }
}
