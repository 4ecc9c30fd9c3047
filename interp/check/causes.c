#include "interp/check/causes.h"

#include "semantics/signal/traversal.h"
#include "typing/types.h"

typedef bool (*NodeTest)(const Typing *typing, NodeId id);

bool is_unbounded(const Typing *typing, NodeId id) {
    const Node *node = typing_node(typing, id);
    id = node->op == OP_FLOAT ? node->operands[0] : id;
    Interval x = shown_interval(typing, id);
    return typing_node(typing, id)->kind == KIND_INT
               ? x.low < x.high && interval_magnitude(x) >= INT32_MAX
               : !interval_is_finite(x);
}

static bool varies(const Typing *typing, NodeId id) {
    return !interval_is_point(typing->intervals[id]);
}

// Breadth first from the `starts`, through users that pass the test.
static NodeId *steps_back(Arena *arena, const Typing *typing, const Users *users, bool *starts,
                          NodeTest passes) {
    uint32_t count = typing->graph->count;
    NodeId *steps = graph_node_map(arena, typing->graph);
    g_autoptr(Arena) scratch = arena_new();
    NodeId *queue = ARENA_NEW(scratch, NodeId, count);
    size_t queued = 0;
    for (NodeId id = 0; id < count; id++) {
        if (starts[id]) {
            queue[queued++] = id;
        }
    }
    for (size_t next = 0; next < queued; next++) {
        NodeId id = queue[next];
        for (uint32_t edge = users->starts[id]; edge < users->starts[id + 1]; edge++) {
            NodeId user = users->nodes[edge];
            if (!starts[user] && steps[user] == NO_NODE && passes(typing, user)) {
                steps[user] = id;
                queue[queued++] = user;
            }
        }
    }
    return steps;
}

static bool edge_is_unbounded(const Graph *graph, NodeId user, size_t operand, const void *typing) {
    return is_unbounded(typing, user) &&
           is_unbounded(typing, graph_node(graph, user)->operands[operand]);
}

// Bounds are lost at an unbounded node, or loop of them, that reads no other.
static bool *find_losses(Arena *arena, const Typing *typing) {
    const Graph *graph = typing->graph;
    Components parts = graph_components(arena, graph, edge_is_unbounded, typing);
    bool *losses = ARENA_NEW(arena, bool, graph->count);
    for (uint32_t part = 0; part < parts.count; part++) {
        NodeId last = parts.order[parts.starts[part + 1] - 1];
        losses[last] = is_unbounded(typing, last);
        for (uint32_t at = parts.starts[part]; at < parts.starts[part + 1]; at++) {
            const Node *node = graph_node(graph, parts.order[at]);
            for (size_t i = 0; i < node->arity; i++) {
                NodeId operand = node->operands[i];
                losses[last] &= parts.of_node[operand] == part || !is_unbounded(typing, operand);
            }
        }
    }
    return losses;
}

Causes causes_new(Arena *arena, const Typing *typing) {
    const Graph *graph = typing->graph;
    g_autoptr(Arena) scratch = arena_new();
    Users users = graph_users(scratch, graph);
    bool *sources = ARENA_NEW(scratch, bool, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        sources[id] = node_is_source(graph_node(graph, id));
    }
    return (Causes){typing, steps_back(arena, typing, &users, sources, varies),
                    steps_back(arena, typing, &users, find_losses(scratch, typing), is_unbounded)};
}

NodeId cause_of_loss(const Causes *causes, NodeId id) {
    while (causes->to_loss[id] != NO_NODE) {
        id = causes->to_loss[id];
    }
    return id;
}

GArray *cause_path(Arena *arena, const Causes *causes, NodeId id) {
    GArray *path = arena_array(arena, sizeof(NodeId));
    const NodeId *steps = causes->to_loss;
    for (; id != NO_NODE; id = steps[id]) {
        steps = steps[id] == NO_NODE ? causes->to_source : steps;
        if (steps[id] == NO_NODE || !typing_node(causes->typing, id)->implicit) {
            g_array_append_val(path, id);
        }
    }
    return path;
}
