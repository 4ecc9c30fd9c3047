#include "tools/draw/labels.h"

#include "tools/io/markup.h"

#include <inttypes.h>

#define SMALL "<FONT POINT-SIZE=\"9\" COLOR=\"#444444\">"

enum { LONGEST_TEXT = 100, MOST_OPERANDS = 6 };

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
    NodeId operand = view_node(view, node->operands[index]);
    return !view->is_folded[operand] && !view->is_hub[operand];
}

// How many of the operands before `end` are letters from `a` on.
static size_t letters_before(const View *view, const Node *node, size_t end) {
    size_t count = 0;
    for (size_t i = 0; i < MIN(end, MOST_OPERANDS); i++) {
        count += is_wired(view, node, i) && !operand_is_clock(node, i);
    }
    return count;
}

static char letter_of(const View *view, const Node *node, size_t index) {
    return (char)(operand_is_clock(node, index) ? 'h' : 'a' + letters_before(view, node, index));
}

char edge_letter(const View *view, const Node *node, size_t index) {
    if (index >= MOST_OPERANDS || is_commutative(node->op) ||
        letters_before(view, node, node->arity) < 2) {
        return '\0';
    }
    return letter_of(view, node, index);
}

static double folded_value(const View *view, NodeId id) {
    const Node *node = graph_node(view->graph, id);
    return node->constancy == CONSTANCY_LITERAL ? node->value : view->intervals[id].low;
}

static void append_operand(const View *view, const Node *node, size_t index, GString *out) {
    NodeId operand = view_node(view, node->operands[index]);
    if (is_wired(view, node, index)) {
        g_string_append_c(out, letter_of(view, node, index));
    } else {
        g_string_append(out, view->is_hub[operand]
                                 ? view->names[operand]
                                 : rounded_text(folded_value(view, operand)).text);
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
        g_string_append(out, number_text(folded_value(view, id)).text);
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

// Bounds that say nothing are left out, and the others rounded: `check` has the exact ones.
static const char *short_type(Arena *arena, const Node *node, Interval interval) {
    bool is_int = node->kind == KIND_INT;
    const char *type =
        arena_printf(arena, "%s%s", shape_text(arena, node->shape), kind_name(node->kind));
    if (is_int ? interval.low <= INT32_MIN && interval.high >= INT32_MAX
               : interval.low == -INFINITY && interval.high == INFINITY) {
        return type;
    }
    NumberText (*text_of)(double) = is_int ? number_text : rounded_text;
    return arena_printf(arena, "%s[%s,%s]", type, text_of(interval.low).text,
                        text_of(interval.high).text);
}

static void append_row(Arena *arena, const char *before, const char *text, const char *after,
                       GString *out) {
    g_string_append_printf(out, "<TR><TD>%s%s%s</TD></TR>", before, label_text(arena, text), after);
}

const char *node_label(Arena *arena, const View *view, NodeId id) {
    const Node *node = graph_node(view->graph, id);
    g_autoptr(Arena) scratch = arena_new();
    GString *operation = arena_string(scratch);
    append_operation(view, id, operation);
    GString *label = arena_string(scratch);
    g_string_append(label, "<TABLE BORDER=\"0\" CELLSPACING=\"0\" CELLPADDING=\"1\">");
    if (view->names[id]) {
        append_row(scratch, "<B>", view->names[id], "</B>", label);
    }
    append_row(scratch, "", operation->str, "", label);
    const char *type = short_type(scratch, node, view->intervals[id]);
    if (!g_str_equal(type, "float")) {
        append_row(scratch, SMALL, type, "</FONT>", label);
    }
    if (view->has_rates) {
        append_row(scratch, SMALL "rate ", rational_text(scratch, node->rate), "</FONT>", label);
    }
    for (Hazard hazard = 0; hazard < HAZARD_COUNT; hazard++) {
        if (view->hazards[id] >> hazard & 1) {
            append_row(scratch, "<FONT COLOR=\"" HAZARD_COLOUR "\">", hazard_code(hazard),
                       "</FONT>", label);
        }
    }
    return arena_printf(arena, "%s</TABLE>", label->str);
}
