#include "typing/intervals/wrapping.h"

#include "typing/intervals/int_arithmetic.h"

static bool node_may_wrap(const Typing *typing, const Node *node) {
    MonotoneRanges a = monotone_ranges_of_ints(typing_operand(typing, node, 0));
    MonotoneRanges b = monotone_ranges_of_ints(typing_operand(typing, node, node->arity - 1));
    bool may = false;
    for (size_t i = 0; i < a.count * b.count; i++) {
        may |= int_may_wrap(node->op, a.items[i / b.count], b.items[i % b.count]);
    }
    return may;
}

bool may_wrap(const Typing *typing) {
    bool may = false;
    for (NodeId id = 0; !may && id < typing->graph->count; id++) {
        const Node *node = typing_node(typing, id);
        may = node->kind == KIND_INT && op_can_wrap(node->op) && node_may_wrap(typing, node);
    }
    return may;
}
