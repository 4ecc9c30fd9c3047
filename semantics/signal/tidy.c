#include "semantics/signal/tidy.h"

#include "semantics/signal/constancy.h"
#include "semantics/signal/sharing.h"
#include "semantics/signal/traversal.h"

static void renumber_signals(GArray *signals, const NodeId *new_id) {
    guint kept = 0;
    for (guint i = 0; i < signals->len; i++) {
        NamedSignal signal = g_array_index(signals, NamedSignal, i);
        signal.node = new_id[signal.node];
        if (signal.node != NO_NODE) {
            g_array_index(signals, NamedSignal, kept++) = signal;
        }
    }
    g_array_set_size(signals, kept);
}

static void renumber_interface(Graph *graph, const NodeId *new_id) {
    renumber_signals(graph->outputs, new_id);
    renumber_signals(graph->names, new_id);
    for (size_t i = 0; i < graph->inputs->len; i++) {
        graph_input(graph, i)->node = new_id[graph_input(graph, i)->node];
    }
}

static void renumber_operands(Node *node, const NodeId *new_id) {
    for (size_t i = 0; i < node->arity; i++) {
        node->operands[i] = new_id[node->operands[i]];
    }
}

void graph_skip_aliases(Graph *graph) {
    g_autoptr(Arena) scratch = arena_new();
    NodeId *target = ARENA_NEW(scratch, NodeId, graph->count);
    bool *seen = ARENA_NEW(scratch, bool, graph->count);
    NodeId *chain = ARENA_NEW(scratch, NodeId, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        target[id] = id;
    }
    for (NodeId id = 0; id < graph->count; id++) {
        size_t length = 0;
        NodeId end = id;
        for (; graph_node(graph, end)->op == OP_ALIAS && !seen[end];
             end = graph_node(graph, end)->operands[0]) {
            seen[end] = true;
            chain[length++] = end;
        }
        while (length) {
            target[chain[--length]] = target[end];
        }
    }
    for (NodeId id = 0; id < graph->count; id++) {
        renumber_operands(graph_node(graph, id), target);
    }
    renumber_interface(graph, target);
}

bool *graph_live_nodes(Arena *arena, const Graph *graph) {
    g_autoptr(GArray) roots = g_array_new(FALSE, FALSE, sizeof(NodeId));
    for (size_t i = 0; i < graph->inputs->len; i++) {
        g_array_append_val(roots, graph_input(graph, i)->node);
    }
    for (size_t i = 0; i < graph->outputs->len; i++) {
        g_array_append_val(roots, graph_output(graph, i)->node);
    }
    for (size_t i = 0; i < graph->names->len; i++) {
        if (graph_name(graph, i)->kept) {
            g_array_append_val(roots, graph_name(graph, i)->node);
        }
    }
    return graph_cone(arena, graph, (const NodeId *)roots->data, roots->len, NULL, NULL);
}

static bool edge_must_come_first(const Graph *graph, NodeId user, size_t operand,
                                 const void *data) {
    const Components *loops = data;
    const Node *node = graph_node(graph, user);
    return !operand_is_delayed(node, operand) || node->may_not_delay ||
           loops->of_node[user] != loops->of_node[node->operands[operand]];
}

static const NodeId *operands_first(Arena *arena, const Graph *graph) {
    Components loops = graph_components(arena, graph, NULL, NULL);
    return graph_components(arena, graph, edge_must_come_first, &loops).order;
}

// A signal whose rate and clock follow from its operands is the same wherever it is written.
static bool is_mergeable(const Graph *tidied, const Node *node) {
    bool anchored = node_is_constant(node);
    for (size_t i = 0; i < node->arity; i++) {
        anchored |=
            !operand_is_generator(node, i) && !node_is_constant(graph_operand(tidied, node, i));
    }
    return anchored;
}

// Marks an operand that closes a loop: it keeps its old id until that node is placed.
#define UNPLACED (UINT32_C(1) << 31)

// Returns whether all of them are placed.
static bool renumber_placed_operands(Node *node, const NodeId *new_id) {
    bool complete = true;
    for (size_t i = 0; i < node->arity; i++) {
        NodeId old = node->operands[i];
        complete &= new_id[old] != NO_NODE;
        node->operands[i] = new_id[old] != NO_NODE ? new_id[old] : old | UNPLACED;
    }
    return complete;
}

static void close_loops(Graph *tidied, const NodeId *new_id) {
    for (NodeId id = 0; id < tidied->count; id++) {
        Node *node = graph_node(tidied, id);
        for (NodeId *operand = node->operands; operand < node->operands + node->arity; operand++) {
            *operand = *operand & UNPLACED ? new_id[*operand & ~UNPLACED] : *operand;
        }
    }
}

// Copies the live nodes into `tidied`, and returns their new ids.
static NodeId *place_nodes(Arena *arena, Graph *graph, Graph *tidied, Sharing *sharing) {
    const bool *live = graph_live_nodes(arena, graph);
    const NodeId *order = operands_first(arena, graph);
    NodeId *new_id = graph_node_map(arena, graph);
    for (size_t i = 0; i < graph->count; i++) {
        if (!live[order[i]]) {
            continue;
        }
        Node node = *graph_node(graph, order[i]);
        bool complete = renumber_placed_operands(&node, new_id);
        node.scope = 0;
        settle_constancy(tidied, &node, graph->context->settings.precision);
        bool merged = sharing && (!complete || is_mergeable(tidied, &node));
        new_id[order[i]] = merged ? sharing_add(sharing, node) : graph_add(tidied, node);
    }
    close_loops(tidied, new_id);
    return new_id;
}

static void drop_unread_controls(Arena *arena, Graph *graph) {
    int64_t *new_index = ARENA_NEW(arena, int64_t, graph->controls->len);
    for (NodeId id = 0; id < graph->count; id++) {
        if (graph->nodes[id].op == OP_CONTROL) {
            new_index[graph->nodes[id].size] = 1;
        }
    }
    guint kept = 0;
    for (size_t i = 0; i < graph->controls->len; i++) {
        if (new_index[i]) {
            *graph_control(graph, kept) = *graph_control(graph, i);
            new_index[i] = kept++;
        }
    }
    g_array_set_size(graph->controls, kept);
    for (NodeId id = 0; id < graph->count; id++) {
        if (graph->nodes[id].op == OP_CONTROL) {
            graph->nodes[id].size = new_index[graph->nodes[id].size];
        }
    }
}

void graph_tidy(Graph *graph, bool merge) {
    g_autoptr(Arena) scratch = arena_new();
    Graph tidied = *graph;
    tidied.nodes = g_new(Node, graph->count);
    tidied.capacity = graph->count;
    tidied.count = 0;
    Sharing *sharing = merge ? sharing_new(&tidied) : NULL;
    const NodeId *new_id = place_nodes(scratch, graph, &tidied, sharing);
    if (sharing) {
        sharing_free(sharing);
    }
    g_free(graph->nodes);
    graph->nodes = tidied.nodes;
    graph->count = tidied.count;
    graph->capacity = tidied.capacity;
    for (NodeId id = 0; id < graph->count; id++) {
        Node *node = graph_node(graph, id);
        node->clock = node->rate && node->clock != BASE_CLOCK ? new_id[node->clock] : BASE_CLOCK;
    }
    renumber_interface(graph, new_id);
    drop_unread_controls(scratch, graph);
}

static bool refuse_generator(const Graph *graph, const GArray *tables, NodeId outsider) {
    const Node *source = graph_node(graph, outsider);
    const Node *table = graph_node(graph, g_array_index(tables, NodeId, 0));
    for (size_t i = 0; i < tables->len; i++) {
        const Node *candidate = graph_node(graph, g_array_index(tables, NodeId, i));
        g_autoptr(Arena) cone = arena_new();
        if (graph_cone(cone, graph, candidate->operands, 1, NULL, NULL)[outsider]) {
            table = candidate;
            break;
        }
    }
    Diagnostic *error =
        report_error_at(graph->context, ERROR_TYPE, table->origin,
                        "a table is filled before the first tick, so its generator cannot read %s",
                        source->op == OP_INPUT ? "an input" : "a control");
    add_note(graph->context, error, source->origin->span, "it reads this one");
    return false;
}

bool graph_separate_generators(Graph *graph) {
    g_autoptr(Arena) scratch = arena_new();
    GArray *tables = arena_array(scratch, sizeof(NodeId));
    GArray *generators = arena_array(scratch, sizeof(NodeId));
    NodeId count = graph->count;
    for (NodeId id = 0; id < count; id++) {
        if (operand_is_generator(graph_node(graph, id), 0)) {
            g_array_append_val(tables, id);
            g_array_append_val(generators, graph_node(graph, id)->operands[0]);
        }
    }
    if (tables->len == 0) {
        return true;
    }
    const bool *needed =
        graph_cone(scratch, graph, (const NodeId *)generators->data, generators->len, NULL, NULL);
    NodeId *copy_of = ARENA_NEW(scratch, NodeId, count);
    for (NodeId id = 0; id < count; id++) {
        Node copy = *graph_node(graph, id);
        if (needed[id] && (copy.op == OP_INPUT || copy.op == OP_CONTROL)) {
            return refuse_generator(graph, tables, id);
        }
        copy.in_generator = true;
        copy_of[id] = needed[id] ? graph_add(graph, copy) : NO_NODE;
    }
    for (NodeId id = count; id < graph->count; id++) {
        renumber_operands(graph_node(graph, id), copy_of);
    }
    for (size_t i = 0; i < tables->len; i++) {
        NodeId *generator = graph_node(graph, g_array_index(tables, NodeId, i))->operands;
        *generator = copy_of[*generator];
    }
    graph_tidy(graph, false);
    return !context_failed(graph->context);
}
