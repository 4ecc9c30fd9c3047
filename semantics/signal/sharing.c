#include "semantics/signal/sharing.h"

#include <string.h>

// Nodes move as the graph grows, so a key is a copy of the fields that are compared.
typedef struct {
    struct {
        const double *data;
        int64_t size;
        uint64_t value;
        uint32_t scope;
        uint32_t arity;
        uint32_t op;
        uint32_t kind;
    } fields;
    const NodeId *operands;
    NodeId id;
} Key;

struct Sharing {
    Graph *graph;
    Arena *arena;
    GHashTable *keys;
};

static uint64_t mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 32;
}

static guint hash_key(const void *pointer) {
    const Key *key = pointer;
    uint64_t hash = mix(key->fields.op, key->fields.value);
    hash = mix(mix(hash, (uint64_t)key->fields.size), key->fields.scope);
    hash = mix(hash, (uintptr_t)key->fields.data);
    for (uint32_t i = 0; i < key->fields.arity; i++) {
        hash = mix(hash, key->operands[i]);
    }
    return (guint)hash;
}

static gboolean equal_keys(const void *first, const void *second) {
    const Key *a = first;
    const Key *b = second;
    return memcmp(&a->fields, &b->fields, sizeof a->fields) == 0 &&
           (a->fields.arity == 0 ||
            memcmp(a->operands, b->operands, a->fields.arity * sizeof(NodeId)) == 0);
}

Sharing *sharing_new(Graph *graph) {
    Arena *arena = arena_new();
    return ARENA_COPY(arena, (Sharing){graph, arena, arena_table(arena, hash_key, equal_keys)});
}

void sharing_free(Sharing *sharing) {
    arena_free(sharing->arena);
}

NodeId sharing_add(Sharing *sharing, Node node) {
    Key key = {{node.data, node.size, 0, node.scope, node.arity, node.op, node.kind},
               node.operands,
               NO_NODE};
    memcpy(&key.fields.value, &node.value, sizeof node.value);
    const Key *known = g_hash_table_lookup(sharing->keys, &key);
    if (known) {
        return known->id;
    }
    key.id = graph_add(sharing->graph, node);
    key.operands = graph_node(sharing->graph, key.id)->operands;
    g_hash_table_add(sharing->keys, ARENA_COPY(sharing->arena, key));
    return key.id;
}

static bool same_operator(const Node *a, const Node *b) {
    return a->op == b->op && a->arity == b->arity && a->size == b->size && a->kind == b->kind &&
           same_number(a->value, b->value) &&
           (a->data == b->data || memcmp(a->data, b->data, (size_t)a->size * sizeof(double)) == 0);
}

bool same_expression(const Graph *graph, NodeId a, NodeId b) {
    g_autoptr(GHashTable) assumed = g_hash_table_new(NULL, NULL);
    g_autoptr(GArray) pairs = g_array_new(FALSE, FALSE, sizeof(NodeId[2]));
    g_array_append_vals(pairs, (NodeId[]){a, b}, 1);
    while (pairs->len) {
        const NodeId *pair = (NodeId *)pairs->data + 2 * (size_t)--pairs->len;
        const Node *x = graph_node(graph, pair[0]);
        const Node *y = graph_node(graph, pair[1]);
        size_t key = (size_t)pair[0] * graph->count + pair[1];
        if (x == y || !g_hash_table_add(assumed, GSIZE_TO_POINTER(key))) {
            continue;
        }
        if (!same_operator(x, y)) {
            return false;
        }
        for (size_t i = 0; i < x->arity; i++) {
            g_array_append_vals(pairs, ((NodeId[]){x->operands[i], y->operands[i]}), 1);
        }
    }
    return true;
}
