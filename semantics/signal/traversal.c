#include "semantics/signal/traversal.h"

#define UNSET UINT32_MAX

static bool follows(const Graph *graph, NodeId user, size_t operand, EdgeFilter follow,
                    const void *data) {
    return !follow || follow(graph, user, operand, data);
}

bool edge_is_sampled(const Graph *graph, NodeId user, size_t operand,
                     const void *data G_GNUC_UNUSED) {
    return !operand_is_generator(graph_node(graph, user), operand);
}

bool edge_is_heard(const Graph *graph, NodeId user, size_t operand, const void *data) {
    return edge_is_sampled(graph, user, operand, data) &&
           (graph_node(graph, user)->op != OP_ATTACH || operand == 0);
}

bool *graph_cone(Arena *arena, const Graph *graph, const NodeId *roots, size_t root_count,
                 EdgeFilter follow, const void *data) {
    bool *reached = ARENA_NEW(arena, bool, graph->count);
    g_autoptr(GArray) pending = g_array_new(FALSE, FALSE, sizeof(NodeId));
    g_array_append_vals(pending, roots, (guint)root_count);
    while (pending->len) {
        NodeId id = g_array_index(pending, NodeId, --pending->len);
        if (reached[id]) {
            continue;
        }
        reached[id] = true;
        const Node *node = graph_node(graph, id);
        for (size_t i = 0; i < node->arity; i++) {
            if (!reached[node->operands[i]] && follows(graph, id, i, follow, data)) {
                g_array_append_val(pending, node->operands[i]);
            }
        }
    }
    return reached;
}

NodeId *output_nodes(Arena *arena, const Graph *graph) {
    NodeId *nodes = ARENA_NEW(arena, NodeId, graph->outputs->len);
    for (guint i = 0; i < graph->outputs->len; i++) {
        nodes[i] = graph_output(graph, i)->node;
    }
    return nodes;
}

// Tarjan's algorithm, with its recursion kept in `path`.
typedef struct {
    const Graph *graph;
    EdgeFilter follow;
    const void *data;
    Components result;
    struct Visit {
        uint32_t number, low, next_operand; // number is 0 before the visit
        bool reads_itself;
    } * visits;
    NodeId *path, *open;
    uint32_t path_length, open_count, visit_count;
} Search;

static void enter(Search *search, NodeId id) {
    search->visit_count++;
    search->visits[id] = (struct Visit){search->visit_count, search->visit_count, 0, false};
    search->path[search->path_length++] = id;
    search->open[search->open_count++] = id;
}

static void close_component(Search *search, NodeId head) {
    Components *result = &search->result;
    uint32_t size = 0;
    NodeId member = NO_NODE;
    while (member != head) {
        member = search->open[--search->open_count];
        result->of_node[member] = result->count;
        size++;
    }
    result->is_loop[result->count] = size > 1 || search->visits[head].reads_itself;
    result->starts[result->count + 1] = result->starts[result->count] + size;
    result->count++;
}

static void step(Search *search) {
    NodeId id = search->path[search->path_length - 1];
    struct Visit *visit = &search->visits[id];
    const Node *node = graph_node(search->graph, id);
    for (; visit->next_operand < node->arity; visit->next_operand++) {
        NodeId operand = node->operands[visit->next_operand];
        if (!follows(search->graph, id, visit->next_operand, search->follow, search->data)) {
            continue;
        }
        if (!search->visits[operand].number) {
            enter(search, operand);
            return;
        }
        if (search->result.of_node[operand] == UNSET) {
            visit->low = MIN(visit->low, search->visits[operand].low);
            visit->reads_itself |= operand == id;
        }
    }
    search->path_length--;
    if (visit->low == visit->number) {
        close_component(search, id);
    }
}

Components graph_components(Arena *arena, const Graph *graph, EdgeFilter follow, const void *data) {
    g_autoptr(Arena) scratch = arena_new();
    uint32_t count = graph->count;
    Search search = {.graph = graph,
                     .follow = follow,
                     .data = data,
                     .result = {.order = ARENA_NEW(arena, NodeId, count),
                                .starts = ARENA_NEW(arena, uint32_t, count + 1),
                                .of_node = ARENA_NEW(arena, uint32_t, count),
                                .is_loop = ARENA_NEW(arena, bool, count)},
                     .visits = ARENA_NEW(scratch, struct Visit, count),
                     .path = ARENA_NEW(scratch, NodeId, count),
                     .open = ARENA_NEW(scratch, NodeId, count)};
    Components *result = &search.result;
    for (NodeId id = 0; id < count; id++) {
        result->of_node[id] = UNSET;
    }
    for (NodeId id = 0; id < count; id++) {
        if (!search.visits[id].number) {
            enter(&search, id);
        }
        while (search.path_length) {
            step(&search);
        }
    }
    uint32_t *placed = ARENA_NEW(scratch, uint32_t, count);
    for (NodeId id = 0; id < count; id++) {
        uint32_t component = result->of_node[id];
        result->order[result->starts[component] + placed[component]++] = id;
    }
    return search.result;
}

Users graph_users(Arena *arena, const Graph *graph) {
    Users users = {.starts = ARENA_NEW(arena, uint32_t, graph->count + 1)};
    for (NodeId id = 0; id < graph->count; id++) {
        for (size_t i = 0; i < graph->nodes[id].arity; i++) {
            users.starts[graph->nodes[id].operands[i]]++;
        }
    }
    for (NodeId id = 0; id < graph->count; id++) {
        users.starts[id + 1] += users.starts[id];
    }
    users.nodes = ARENA_NEW(arena, NodeId, users.starts[graph->count]);
    for (NodeId id = graph->count; id-- > 0;) {
        for (size_t i = 0; i < graph->nodes[id].arity; i++) {
            users.nodes[--users.starts[graph->nodes[id].operands[i]]] = id;
        }
    }
    return users;
}
