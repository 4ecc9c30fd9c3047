#include "tools/draw/labels.h"

#include "tools/draw/markup.h"

#include <inttypes.h>

enum { LONGEST_TEXT = 48, MOST_OPERANDS = 6 };

// Graphviz replaces \N and its like, even in these labels.
const char *label_text(Arena *arena, const char *text) {
    g_autoptr(GString) escaped = g_string_new(markup_text(arena, text, LONGEST_TEXT));
    g_string_replace(escaped, "\\", "\\\\", 0);
    return arena_strdup(arena, escaped->len ? escaped->str : " ");
}

static bool is_commutative(Op op) {
    return op == OP_ADD || op == OP_MUL || op == OP_AND || op == OP_OR || op == OP_XOR ||
           op == OP_EQ || op == OP_NE || op == OP_MIN || op == OP_MAX;
}

static bool is_wired(const View *view, const Node *node, size_t index) {
    return !view->is_folded[view_node(view, node->operands[index])];
}

char operand_mark(const View *view, const Node *node, size_t index) {
    if (operand_is_clock(node, index)) {
        return 'h';
    }
    if (index >= MOST_OPERANDS || is_commutative(node->op)) {
        return '_';
    }
    size_t wired = 0;
    size_t before = 0;
    for (size_t i = 0; i < MIN(node->arity, MOST_OPERANDS); i++) {
        bool counts = is_wired(view, node, i) && !operand_is_clock(node, i);
        wired += counts;
        before += counts && i < index;
    }
    return wired > 1 ? (char)('a' + before) : '_';
}

static void append_operand(const View *view, const Node *node, size_t index, GString *out) {
    if (is_wired(view, node, index)) {
        g_string_append_c(out, operand_mark(view, node, index));
    } else {
        const Node *constant = graph_node(view->graph, view_node(view, node->operands[index]));
        g_string_append(out, rounded_text(constant->value).text);
    }
}

static void append_call(const View *view, const Node *node, GString *out) {
    const Operator *info = operator_of(node->op);
    g_string_append_printf(out, node->op == OP_VECTOR ? "[" : "%s(", info->name);
    if (operand_is_generator(node, 0)) {
        g_string_append_printf(out, "%" PRId64 ", ", node->size);
    }
    for (size_t i = 0; i < MIN(node->arity, MOST_OPERANDS); i++) {
        g_string_append(out, i ? ", " : "");
        append_operand(view, node, i, out);
    }
    if (info->traits & SIZED && !operand_is_generator(node, 0)) {
        g_string_append_printf(out, ", %" PRId64, node->size);
    }
    g_string_append(out, node->arity > MOST_OPERANDS ? ", …" : "");
    g_string_append_c(out, node->op == OP_VECTOR ? ']' : ')');
}

static void append_operation(const View *view, NodeId id, GString *out) {
    const Node *node = graph_node(view->graph, id);
    const char *name = operator_of(node->op)->name;
    if (view->is_folded[id]) {
        g_string_append(out, number_text(node->value).text);
    } else if (node->op == OP_CONTROL) {
        g_string_append(out, graph_control(view->graph, node->size)->path);
    } else if (node->op == OP_INPUT || node->op == OP_WAVEFORM) {
        g_string_append_printf(out, "%s %s%" PRId64, name, node->op == OP_INPUT ? "" : "of ",
                               node->size);
    } else if (node->op == OP_INDEX) {
        append_operand(view, node, 0, out);
        g_string_append_c(out, '[');
        append_operand(view, node, 1, out);
        g_string_append_c(out, ']');
    } else if (infix_priority(node->op) || node->op == OP_CONCAT) {
        append_operand(view, node, 0, out);
        g_string_append_printf(out, " %s ", name);
        append_operand(view, node, 1, out);
    } else if (node->arity) {
        append_call(view, node, out);
    } else {
        g_string_append(out, name);
    }
}

// Bounds are cut to a few digits, so these are for reading and `check` has the exact ones.
static const char *short_type(Arena *arena, const Node *node, Interval interval) {
    return arena_printf(arena, "%s%s[%s,%s]", shape_text(arena, node->shape), kind_name(node->kind),
                        rounded_text(interval.low).text, rounded_text(interval.high).text);
}

const char *node_label(Arena *arena, const View *view, NodeId id) {
    const Node *node = graph_node(view->graph, id);
    g_autoptr(GString) operation = g_string_new(NULL);
    append_operation(view, id, operation);
    g_autoptr(GString) label = g_string_new(NULL);
    if (view->names[id]) {
        g_string_append_printf(label, "<B>%s</B><BR/>", label_text(arena, view->names[id]));
    }
    g_string_append_printf(label,
                           "%s<BR/><FONT POINT-SIZE=\"9\" COLOR=\"#444444\">%s<BR/>rate %s</FONT>",
                           label_text(arena, operation->str),
                           label_text(arena, short_type(arena, node, view->intervals[id])),
                           label_text(arena, rational_text(arena, node->rate)));
    for (Hazard hazard = 0; hazard < HAZARD_COUNT; hazard++) {
        if (view->hazards[id] >> hazard & 1) {
            g_string_append_printf(
                label, "<BR/><FONT POINT-SIZE=\"10\" COLOR=\"" HAZARD_COLOUR "\"><B>%s</B></FONT>",
                hazard_code(hazard));
        }
    }
    return arena_strdup(arena, label->str);
}
