// Recursive composition. Sharing finds equal nodes from their operands, which a loop does not have
// until it is closed; so each closed loop is spelt out, and one spelt like an earlier one gives way
// to it.
#include "semantics/faust/propagate/propagator.h"

#include "semantics/faust/wires.h"

#include <string.h>

// In a spelling, this marks a position among the loop's own nodes.
static const uint32_t OWN = UINT32_C(1) << 31;

typedef struct {
    Propagator *propagator;
    GArray *members;      // of NodeId: the nodes that read the loop's feedback, as they are met
    uint32_t outer_depth; // of the innermost other loop that they read
} Spelling;

static void spell_reference(Spelling *spelling, NodeId id) {
    Propagator *propagator = spelling->propagator;
    Facts *facts = facts_of(propagator, id);
    if (facts->loop_depth < propagator->loop_depth) {
        spelling->outer_depth = MAX(spelling->outer_depth, facts->loop_depth);
        key_add(propagator, id);
        return;
    }
    if (!facts->mark) {
        facts->mark = OWN | spelling->members->len;
        g_array_append_val(spelling->members, id);
    }
    key_add(propagator, facts->mark);
}

static void spell_node(Spelling *spelling, NodeId id) {
    Propagator *propagator = spelling->propagator;
    const Node *node = graph_node(propagator->graph, id);
    key_add(propagator, node->op | (uint32_t)facts_of(propagator, id)->is_gate_clock << 16);
    key_add(propagator, (uint32_t)node->size);
    for (uint32_t i = 0; i < node->arity; i++) {
        spell_reference(spelling, node->operands[i]);
    }
}

// Leaves the spelling as the key, and hands the loop's nodes over to the loop around it.
static void spell_loop(Propagator *propagator, const NodeId *out, uint32_t count) {
    g_autoptr(GArray) members = g_array_new(FALSE, FALSE, sizeof(NodeId));
    Spelling spelling = {propagator, members, 0};
    key_add(propagator, propagator->scope);
    key_add(propagator, count);
    for (uint32_t i = 0; i < count; i++) {
        spell_reference(&spelling, out[i]);
    }
    for (guint i = 0; i < members->len; i++) {
        spell_node(&spelling, g_array_index(members, NodeId, i));
    }
    for (guint i = 0; i < members->len; i++) {
        Facts *facts = facts_of(propagator, g_array_index(members, NodeId, i));
        facts->mark = 0;
        facts->loop_depth = spelling.outer_depth;
    }
    propagator->budget.steps += members->len;
}

static void share_loop(Propagator *propagator, NodeId *out, uint32_t count) {
    spell_loop(propagator, out, count);
    ByteEntry *entry = key_enter(propagator, &propagator->loops);
    if (entry->value) {
        memcpy(out, entry->value, count * sizeof *out);
    } else if (propagator->in_scope) {
        entry->value = arena_copy(propagator->budget.arena, out, count * sizeof *out);
    }
}

void propagate_recursion(Propagator *propagator, const Box *box, const NodeId *in, NodeId *out) {
    const Box *forward = box->left;
    const Box *feedback = box->right;
    g_auto(Wires) room = {0};
    NodeId *aliases = WIRES(&room, NodeId, 2 * feedback->inputs + forward->inputs);
    NodeId *delayed = aliases + feedback->inputs;
    NodeId *entering = delayed + feedback->inputs;
    propagator->loop_depth++;
    for (uint32_t i = 0; i < feedback->inputs; i++) {
        aliases[i] = emit_alias(propagator, box->place);
        facts_of(propagator, aliases[i])->loop_depth = propagator->loop_depth;
        delayed[i] = emit_unary(propagator, OP_MEM, aliases[i], box->place);
    }
    propagate(propagator, feedback, delayed, entering);
    memcpy(entering + feedback->outputs, in, box->inputs * sizeof *in);
    propagate(propagator, forward, entering, out);
    for (uint32_t i = 0; i < feedback->inputs; i++) {
        graph_node(propagator->graph, aliases[i])->operands[0] = out[i];
    }
    if (!context_failed(propagator->budget.context)) {
        share_loop(propagator, out, box->outputs);
    }
    propagator->loop_depth--;
}
