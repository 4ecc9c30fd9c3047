#include "typing/kernel/steady.h"

#include "typing/intervals/correlation.h"
#include "typing/intervals/rules.h"

typedef struct {
    Steady steady;
    Interval *intervals; // those of `steady`, to change
    NodeId *limits;
} Settling;

// The operand whose past a node repeats for no longer than a bounded time; -1 if there is none.
static int repeated_operand(const Node *node) {
    switch (node->op) {
    case OP_MEM:
    case OP_DELAY:
    case OP_PIN:
    case OP_ATTACH:
    case OP_UP:
    case OP_DOWN: return 0;
    case OP_PREFIX: return 1;
    default: return -1;
    }
}

static void tend_to(Settling *own, NodeId id, NodeId target) {
    own->limits[id] = own->limits[target];
    own->intervals[id] = own->intervals[target];
}

static void settle_node(Settling *own, NodeId id) {
    const Steady *steady = &own->steady;
    const Typing *typing = &steady->typing;
    const Node *node = typing_node(typing, id);
    int repeated = repeated_operand(node);
    if (node->shape || node->in_generator) {
        return;
    }
    if (repeated >= 0 && steady_is_settled(steady, node->operands[repeated])) {
        tend_to(own, id, node->operands[repeated]);
        return;
    }
    bool is_settled = node_is_pointwise(node);
    for (size_t i = 0; is_settled && i < node->arity; i++) {
        is_settled = steady_is_settled(steady, node->operands[i]);
    }
    if (node_is_pointwise(node) && !node_is_constant(node)) {
        Interval narrowed = interval_meet(typing->intervals[id], apply_rule(typing, id));
        own->intervals[id] = interval_is_empty(narrowed) ? typing->intervals[id] : narrowed;
    }
    if (is_settled || node_is_constant(node) || interval_is_point(typing->intervals[id])) {
        own->limits[id] = id;
    }
}

static bool is_last_sample_of(const Typing *typing, NodeId past, NodeId id) {
    const Node *node = typing_node(typing, past);
    return interval_within(node_delay(node, typing->intervals), 1, 1) && node->operands[0] == id;
}

// y = s y' + (1 - s) x tends to x if x is settled, and s stays in [0, 1) and away from 1.
static void settle_smoother(Settling *own, NodeId id) {
    const Steady *steady = &own->steady;
    const Typing *typing = &steady->typing;
    Blend blend;
    if (typing_node(typing, id)->kind != KIND_FLOAT || typing_node(typing, id)->shape ||
        !blend_of(typing, typing_node(typing, id), &blend)) {
        return;
    }
    bool keeps_base = is_last_sample_of(typing, blend.base, id);
    NodeId past = keeps_base ? blend.base : blend.target;
    NodeId goal = keeps_base ? blend.target : blend.base;
    if (is_last_sample_of(typing, past, id) && steady_is_settled(steady, goal) &&
        blend_always_takes(typing, &blend, goal)) {
        tend_to(own, id, goal);
        tend_to(own, past, goal);
    }
}

// y = select2(c, y', x), with c and x settled, comes to rest: at x, or at whatever it held.
static void settle_latch(Settling *own, NodeId id) {
    const Steady *steady = &own->steady;
    const Node *node = typing_node(&steady->typing, id);
    for (size_t side = 1; node->op == OP_SELECT2 && !node->shape && side <= 2; side++) {
        NodeId past = node->operands[side];
        if (!node->in_generator && is_last_sample_of(&steady->typing, past, id) &&
            steady_is_settled(steady, node->operands[0]) &&
            steady_is_settled(steady, node->operands[3 - side])) {
            own->limits[past] = past;
            own->limits[id] = id;
        }
    }
}

Steady steady_of(Arena *arena, Typing exact) {
    const Graph *graph = exact.graph;
    Components parts = graph_components(arena, graph, NULL, NULL);
    uint32_t *ranks = ARENA_NEW(arena, uint32_t, graph->count);
    Interval *intervals = arena_copy(arena, exact.intervals, graph->count * sizeof(Interval));
    NodeId *limits = graph_node_map(arena, graph);
    Settling own = {{{graph, exact.settings, intervals}, limits, ranks}, intervals, limits};
    for (uint32_t rank = 0; rank < graph->count; rank++) {
        NodeId id = parts.order[rank];
        ranks[id] = rank;
        if (parts.is_loop[parts.of_node[id]]) {
            settle_smoother(&own, id);
            settle_latch(&own, id);
        } else {
            settle_node(&own, id);
        }
    }
    return own.steady;
}

static int by_rank(const void *left, const void *right, void *ranks) {
    uint32_t a = ((const uint32_t *)ranks)[*(const NodeId *)left];
    uint32_t b = ((const uint32_t *)ranks)[*(const NodeId *)right];
    return (a > b) - (a < b);
}

static void visit(const Steady *steady, GHashTable *seen, GArray *cone, NodeId id) {
    bool varies = steady_is_settled(steady, id) && !steady_is_held(steady, id) &&
                  typing_node(&steady->typing, steady->limits[id])->constancy > CONSTANCY_SETUP &&
                  !interval_is_point(steady->typing.intervals[id]);
    if (varies && g_hash_table_add(seen, GUINT_TO_POINTER(id))) {
        g_array_append_val(cone, id);
    }
}

GArray *steady_cone(Arena *arena, const Steady *steady, const NodeId *roots, size_t root_count) {
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    GArray *cone = arena_array(arena, sizeof(NodeId));
    for (size_t i = 0; i < root_count; i++) {
        visit(steady, seen, cone, roots[i]);
    }
    for (guint next = 0; next < cone->len; next++) {
        NodeId id = g_array_index(cone, NodeId, next);
        const Node *node = typing_node(&steady->typing, id);
        visit(steady, seen, cone, steady->limits[id]);
        for (size_t i = 0; steady->limits[id] == id && i < node->arity; i++) {
            visit(steady, seen, cone, node->operands[i]);
        }
    }
    g_array_sort_with_data(cone, by_rank, (void *)steady->ranks);
    return cone;
}

void steady_type_cone(const Steady *steady, const GArray *cone, const Interval *controls,
                      Interval *intervals) {
    Typing typing = {steady->typing.graph, steady->typing.settings, intervals};
    for (guint i = 0; i < cone->len; i++) {
        NodeId id = g_array_index(cone, NodeId, i);
        const Node *node = typing_node(&typing, id);
        intervals[id] = steady->typing.intervals[id];
        Interval narrowed = node->op == OP_CONTROL     ? controls[node->size]
                            : steady->limits[id] != id ? intervals[steady->limits[id]]
                                                       : apply_rule(&typing, id);
        intervals[id] = interval_meet(intervals[id], narrowed);
    }
}
