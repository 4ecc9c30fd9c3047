#include "tools/export/ordering.h"

#include "semantics/signal/sharing.h"
#include "semantics/signal/traversal.h"
#include "tools/export/schedule.h"

typedef struct {
    Graph *circuit, *result;
    Sharing *sharing;
    Components components;
    Users users;
    uint32_t *waiting; // by node: its operands on the same loop that have no place yet
    NodeId *places;    // by node: its id in the result, or NO_NODE
    GArray *ready;     // of NodeId
    GArray *closings;  // of NodeId: each `mem` that was placed before its operand
} Ordering;

static bool refuse_loop(const Graph *circuit, NodeId id) {
    return refuse_export(circuit, graph_node(circuit, id),
                         "at the common rate, this signal would feed itself within one tick");
}

// Points each alias at a node that is not one.
static bool shorten_aliases(Graph *circuit) {
    for (NodeId id = 0; id < circuit->count; id++) {
        NodeId end = id;
        for (uint32_t length = 0; graph_node(circuit, end)->op == OP_ALIAS; length++) {
            if (length > circuit->count) {
                return refuse_loop(circuit, id);
            }
            end = graph_node(circuit, end)->operands[0];
        }
        for (NodeId alias = id; alias != end;) {
            NodeId next = graph_node(circuit, alias)->operands[0];
            graph_node(circuit, alias)->operands[0] = end;
            alias = next;
        }
    }
    return true;
}

static NodeId behind_alias(const Graph *circuit, NodeId id) {
    return graph_node(circuit, id)->op == OP_ALIAS ? graph_node(circuit, id)->operands[0] : id;
}

static void skip_aliases(Graph *circuit) {
    for (NodeId id = 0; id < circuit->count; id++) {
        Node *node = graph_node(circuit, id);
        for (size_t i = 0; i < node->arity; i++) {
            node->operands[i] = behind_alias(circuit, node->operands[i]);
        }
    }
}

static bool *needed_nodes(Arena *arena, const Graph *circuit) {
    NodeId *roots = ARENA_NEW(arena, NodeId, circuit->outputs->len);
    for (size_t i = 0; i < circuit->outputs->len; i++) {
        roots[i] = behind_alias(circuit, graph_output(circuit, i)->node);
    }
    return graph_cone(arena, circuit, roots, circuit->outputs->len, NULL, NULL);
}

static bool on_same_loop(const Ordering *ordering, NodeId a, NodeId b) {
    return ordering->components.of_node[a] == ordering->components.of_node[b];
}

// Until close_loops, a closing `mem` has its operand's old id, and `scope` keeps that apart.
static NodeId copy_node(Ordering *ordering, NodeId id) {
    Node node = *graph_node(ordering->circuit, id);
    NodeId operands[4];
    for (size_t i = 0; i < node.arity; i++) {
        operands[i] = ordering->places[node.operands[i]];
        if (operands[i] == NO_NODE) {
            operands[i] = node.operands[i];
            node.scope = 1;
            g_array_append_val(ordering->closings, id);
        }
    }
    node.operands = operands;
    node.clock = BASE_CLOCK;
    node.constancy = CONSTANCY_SIGNAL;
    return sharing_add(ordering->sharing, node);
}

// Places a node, and all on its loop that then have their operands.
static void place(Ordering *ordering, NodeId first) {
    g_array_append_val(ordering->ready, first);
    while (ordering->ready->len) {
        NodeId id = g_array_index(ordering->ready, NodeId, --ordering->ready->len);
        ordering->places[id] = copy_node(ordering, id);
        for (uint32_t i = ordering->users.starts[id]; i < ordering->users.starts[id + 1]; i++) {
            NodeId user = ordering->users.nodes[i];
            if (on_same_loop(ordering, user, id) && --ordering->waiting[user] == 0 &&
                ordering->places[user] == NO_NODE) {
                g_array_append_val(ordering->ready, user);
            }
        }
    }
}

// Wires were defined from the outputs inwards, so the first members of a loop are the likeliest to
// be the source's own recursive signals. Their `mem`s close it.
static bool place_loop(Ordering *ordering, const NodeId *members, uint32_t count) {
    for (uint32_t m = 0; m < count; m++) {
        const Node *node = graph_node(ordering->circuit, members[m]);
        for (size_t i = 0; i < node->arity; i++) {
            ordering->waiting[members[m]] += on_same_loop(ordering, node->operands[i], members[m]);
        }
    }
    for (uint32_t m = 0; m < count; m++) {
        const uint32_t *starts = &ordering->users.starts[members[m]];
        for (uint32_t i = starts[0]; i < starts[1]; i++) {
            NodeId user = ordering->users.nodes[i];
            if (graph_node(ordering->circuit, user)->op == OP_MEM &&
                on_same_loop(ordering, user, members[m]) && ordering->places[user] == NO_NODE) {
                place(ordering, user);
            }
        }
    }
    for (uint32_t m = 0; m < count; m++) {
        if (ordering->places[members[m]] == NO_NODE) {
            return refuse_loop(ordering->circuit, members[m]);
        }
    }
    return true;
}

static void close_loops(Ordering *ordering) {
    for (size_t i = 0; i < ordering->closings->len; i++) {
        NodeId id = g_array_index(ordering->closings, NodeId, i);
        NodeId operand = graph_node(ordering->circuit, id)->operands[0];
        graph_node(ordering->result, ordering->places[id])->operands[0] = ordering->places[operand];
    }
}

static bool place_nodes(Ordering *ordering, const bool *is_needed) {
    const Components *components = &ordering->components;
    for (uint32_t c = 0; c < components->count; c++) {
        const NodeId *members = &components->order[components->starts[c]];
        if (!is_needed[members[0]] && graph_node(ordering->circuit, members[0])->op != OP_INPUT) {
            continue;
        }
        if (!components->is_loop[c]) {
            place(ordering, members[0]);
        } else if (!place_loop(ordering, members,
                               components->starts[c + 1] - components->starts[c])) {
            return false;
        }
    }
    close_loops(ordering);
    return true;
}

static void copy_signals(const Ordering *ordering, const GArray *signals, GArray *copies) {
    for (size_t i = 0; i < signals->len; i++) {
        NamedSignal signal = g_array_index(signals, NamedSignal, i);
        signal.node = ordering->places[behind_alias(ordering->circuit, signal.node)];
        if (signal.node != NO_NODE) {
            g_array_append_val(copies, signal);
        }
    }
}

Graph *order_circuit(Arena *arena, Graph *circuit) {
    if (!shorten_aliases(circuit)) {
        return NULL;
    }
    skip_aliases(circuit);
    Graph *result = graph_new(circuit->context);
    g_autoptr(Sharing) sharing = sharing_new(result);
    Ordering ordering = {circuit,
                         result,
                         sharing,
                         graph_components(arena, circuit, NULL, NULL),
                         graph_users(arena, circuit),
                         ARENA_NEW(arena, uint32_t, circuit->count),
                         graph_node_map(arena, circuit),
                         arena_array(arena, sizeof(NodeId)),
                         arena_array(arena, sizeof(NodeId))};
    if (!place_nodes(&ordering, needed_nodes(arena, circuit))) {
        return NULL;
    }
    result->controls = circuit->controls;
    result->inputs = circuit->inputs;
    for (size_t i = 0; i < result->inputs->len; i++) {
        graph_input(result, i)->node = ordering.places[graph_input(result, i)->node];
    }
    copy_signals(&ordering, circuit->outputs, result->outputs);
    copy_signals(&ordering, circuit->names, result->names);
    return result;
}
