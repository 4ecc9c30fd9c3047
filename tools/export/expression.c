#include "tools/export/expression.h"

#include <inttypes.h>
#include <string.h>

enum { FULL_LINE = 92 };

void append_item_break(size_t index, GString *out) {
    size_t reach = MIN(out->len, FULL_LINE);
    bool is_full = reach == FULL_LINE && !memchr(out->str + out->len - reach, '\n', reach);
    g_string_append(out, index == 0 ? "" : is_full ? ",\n        " : ", ");
}

// Beside those of infix_priority. Parentheses go round what binds less tightly than its place asks.
enum { PRIORITY_ANY = 0, PRIORITY_SIGN = 10, PRIORITY_ATOM = 11 };

static int expression_priority(const Node *node) {
    if (node->op == OP_NEG || (node->op == OP_LITERAL && signbit(node->value))) {
        return PRIORITY_SIGN;
    }
    Op like = node->op == OP_CONCAT ? OP_ADD : node->op;
    return infix_priority(like) ? infix_priority(like) : PRIORITY_ATOM;
}

static void append_operand(const EquationList *equations, NodeId id, int least, GString *out) {
    id = shown_node(equations->graph, id);
    if (equations->names[id]) {
        g_string_append(out, equations->names[id]);
        return;
    }
    bool is_loose = expression_priority(graph_node(equations->graph, id)) < least;
    g_string_append(out, is_loose ? "(" : "");
    append_expression(equations, id, out);
    g_string_append(out, is_loose ? ")" : "");
}

void append_reference(const EquationList *equations, NodeId id, GString *out) {
    append_operand(equations, id, PRIORITY_ANY, out);
}

NumberText faust_number_text(Kind kind, double value) {
    if (isinf(value)) {
        return value > 0 ? (NumberText){"1e999"} : (NumberText){"-1e999"};
    }
    return kind == KIND_INT ? number_text(value) : float_literal_text(value);
}

static void append_number(const EquationList *equations, Kind kind, double value, GString *out) {
    bool is_named = isinf(value) && !equations->notation.is_faust;
    g_string_append(out, (is_named ? number_text(value) : faust_number_text(kind, value)).text);
}

// In .sig, `-0.0` is 0 - 0.0, which has no sign.
static void append_literal(const EquationList *equations, const Node *node, GString *out) {
    if (node->value == 0 && signbit(node->value) && !equations->notation.is_faust) {
        g_string_append(out, "copysign(0, -1)");
    } else {
        append_number(equations, node->kind, node->value, out);
    }
}

static void append_waveform(const EquationList *equations, const Node *node, GString *out) {
    g_string_append(out, "waveform{");
    for (int64_t i = 0; i < node->size; i++) {
        append_item_break(i, out);
        append_number(equations, node->kind, node->data[i], out);
    }
    g_string_append_c(out, '}');
}

static void append_operands(const EquationList *equations, const Node *node, GString *out) {
    for (size_t i = 0; i < node->arity; i++) {
        append_item_break(i, out);
        append_reference(equations, node->operands[i], out);
    }
}

// A table has its size first, and the other sized operators have it last.
static void append_call(const EquationList *equations, const Node *node, GString *out) {
    const Operator *info = operator_of(node->op);
    g_string_append_printf(out, "%s(", info->name);
    if (operand_is_generator(node, 0)) {
        g_string_append_printf(out, "%" PRId64 ", ", node->size);
    }
    append_operands(equations, node, out);
    if (info->traits & SIZED && !operand_is_generator(node, 0)) {
        g_string_append_printf(out, ", %" PRId64, node->size);
    }
    g_string_append_c(out, ')');
}

// Every infix operator groups to the left.
static void append_infix(const EquationList *equations, const Node *node, GString *out) {
    int priority = expression_priority(node);
    append_operand(equations, node->operands[0], priority, out);
    const char *space = node->op == OP_DELAY ? "" : " ";
    g_string_append_printf(out, "%s%s%s", space, operator_of(node->op)->name, space);
    append_operand(equations, node->operands[1], priority + 1, out);
}

void append_expression(const EquationList *equations, NodeId id, GString *out) {
    const Node *node = graph_node(equations->graph, id);
    switch (node->op) {
    case OP_LITERAL: append_literal(equations, node, out); break;
    case OP_WAVEFORM: append_waveform(equations, node, out); break;
    case OP_SAMPLE_RATE:
    case OP_BLOCK_SIZE: g_string_append(out, operator_of(node->op)->name); break;
    case OP_NEG:
        g_string_append_c(out, '-');
        append_operand(equations, node->operands[0], PRIORITY_ATOM, out);
        break;
    case OP_MEM:
        append_operand(equations, node->operands[0], PRIORITY_ATOM, out);
        g_string_append_c(out, '\'');
        break;
    case OP_INDEX:
        append_operand(equations, node->operands[0], PRIORITY_ATOM, out);
        g_string_append_c(out, '[');
        append_reference(equations, node->operands[1], out);
        g_string_append_c(out, ']');
        break;
    case OP_VECTOR:
        g_string_append_c(out, '[');
        append_operands(equations, node, out);
        g_string_append_c(out, ']');
        break;
    default:
        if (expression_priority(node) < PRIORITY_SIGN) {
            append_infix(equations, node, out);
        } else {
            append_call(equations, node, out);
        }
    }
}
