#include "tools/draw/groups.h"

enum { LEAST_SIZE = 3, DEEPEST = 6, LONGEST_CHAIN = 256 };

// The groups of a node, from the outermost. Returns how many there are.
static size_t chain_of(Arena *arena, GHashTable *uses, const Origin *origin, Group **chain) {
    size_t count = 0;
    for (const Origin *link = origin; link->caller && count <= LONGEST_CHAIN; link = link->caller) {
        count++;
    }
    count = count > LONGEST_CHAIN ? 0 : count;
    for (size_t i = count; i-- > 0; origin = origin->caller) {
        chain[i] = g_hash_table_lookup(uses, origin->caller);
        if (!chain[i]) {
            Group group = {.name = origin->definition, .number = g_hash_table_size(uses)};
            chain[i] = ARENA_COPY(arena, group);
            g_hash_table_insert(uses, (Origin *)origin->caller, chain[i]);
        }
    }
    return count;
}

// A clock has a frame of its own, which no other may cross.
static bool is_grouped(const View *view, NodeId id) {
    return view->is_shown[id] && graph_node(view->graph, id)->clock == BASE_CLOCK &&
           graph_node(view->graph, id)->op != OP_INPUT;
}

void find_groups(Arena *arena, View *view, int64_t fold) {
    const Graph *graph = view->graph;
    GHashTable *uses = arena_table(arena, NULL, NULL);
    Group *chain[LONGEST_CHAIN];
    size_t total = 0;
    for (NodeId id = 0; id < graph->count; id++) {
        for (size_t i = is_grouped(view, id)
                            ? chain_of(arena, uses, graph_node(graph, id)->origin, chain)
                            : 0;
             i-- > 0;) {
            chain[i]->size++;
        }
        total += is_grouped(view, id);
    }
    view->groups = ARENA_NEW(arena, Group *, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        size_t count =
            is_grouped(view, id) ? chain_of(arena, uses, graph_node(graph, id)->origin, chain) : 0;
        Group *inner = NULL;
        int64_t depth = 0;
        for (size_t i = 0; i < count && depth < (fold ? MIN(fold, DEEPEST) : DEEPEST); i++) {
            if (chain[i]->name && chain[i]->size >= LEAST_SIZE &&
                chain[i]->size < (inner ? inner->size : total)) {
                chain[i]->outer = inner;
                inner = chain[i];
                depth++;
            }
        }
        if (inner && depth == fold) {
            view->node_count -= inner->is_folded;
            inner->is_folded = true;
        }
        view->groups[id] = inner;
    }
}
