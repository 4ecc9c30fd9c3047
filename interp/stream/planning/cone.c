#include "interp/stream/planning/cone.h"

static void visit(Shared *shared, GArray *found, NodeId id) {
    if (id != NO_NODE && !shared->visited[id]) {
        shared->visited[id] = true;
        g_array_append_val(found, id);
    }
}

// Lists the visited nodes again, in order, and forgets them.
static void sort_found(Shared *shared, GArray *found) {
    bool *next = shared->visited;
    const bool *end = shared->visited + shared->graph->count;
    for (guint i = 0; i < found->len; i++) {
        next = memchr(next, true, end - next);
        *next = false;
        g_array_index(found, NodeId, i) = (NodeId)(next - shared->visited);
    }
}

GArray *cone_of(Shared *shared, const NodeId *roots, size_t root_count, EdgeFilter follow) {
    GArray *found = g_array_new(FALSE, FALSE, sizeof(NodeId));
    for (size_t i = 0; i < root_count; i++) {
        visit(shared, found, roots[i]);
    }
    for (guint next = 0; next < found->len; next++) {
        NodeId id = g_array_index(found, NodeId, next);
        const Node *node = graph_node(shared->graph, id);
        visit(shared, found, node->clock);
        for (size_t i = 0; i < node->arity; i++) {
            if (!follow || follow(shared->graph, id, i, shared)) {
                visit(shared, found, node->operands[i]);
            }
        }
    }
    sort_found(shared, found);
    return found;
}
