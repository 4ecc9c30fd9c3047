// How a signal is computed, for the functions that tell 0 from -0.
#include "typing/equality/translator.h"

// The same number, on either side, for nodes that are computed by the very same operations, and so
// agree even in the sign of a 0. A loop has a number of its own.
uint32_t spelling_of(const Translation *t, NodeId id) {
    const Node *node = typing_node(t->typing, id);
    double value = 0;
    GString *key = arena_string(t->terms->arena);
    if (term_value(t->terms, t->own[id], &value) && node->constancy < CONSTANCY_CONTROL) {
        g_string_printf(key, "%a", value);
        return number_of(t->terms->spellings, key->str);
    }
    g_string_printf(key, "%d %d %" G_GINT64_FORMAT, node->op, node->kind,
                    node->op == OP_CONTROL ? t->side->controls[node->size] : node->size);
    for (int64_t i = 0; node->data && i < node->size; i++) {
        g_string_append_printf(key, " %a", round_to(t->terms->precision, node->data[i]));
    }
    for (size_t i = 0; i < node->arity; i++) {
        uint32_t own = t->spellings[node->operands[i]];
        g_string_append_printf(key, own ? " %u" : " new %u",
                               own ? own : g_hash_table_size(t->terms->spellings));
    }
    return number_of(t->terms->spellings, key->str);
}

// The reals have one 0, so a function that tells the two apart is matched only as it is spelt.
int64_t spelling_of_operands(const Translation *t, const Node *node) {
    if (!op_reads_sign_of_zero(node->op) || node->constancy < CONSTANCY_CONTROL) {
        return 0;
    }
    Interval signs = typing_operand(t->typing, node, node->op == OP_COPYSIGN);
    uint32_t first = node->op == OP_ATAN2 ? t->spellings[node->operands[0]] : 0;
    return !interval_contains(signs, 0) ||
                   (node->op == OP_ATAN2 && typing_operand(t->typing, node, 1).low > 0)
               ? 0
               : (int64_t)first << 32 | t->spellings[node->operands[1]];
}
