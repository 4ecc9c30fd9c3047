#include "typing/equality/safety.h"

#include "semantics/signal/traversal.h"

enum { MOST_FACTOR_DEPTH = 16 };

NodeId find_unsafe_code(const Typing *typing, const GArray *risks) {
    for (guint i = 0; i < risks->len; i++) {
        const Risk *risk = &g_array_index(risks, Risk, i);
        const Node *node = typing_node(typing, risk->node);
        if (risk->hazard == HAZARD_TABLE_INDEX || (node->op == OP_MOD && node->kind == KIND_INT)) {
            return risk->node;
        }
    }
    for (NodeId id = 0; id < typing->graph->count; id++) {
        const Node *node = typing_node(typing, id);
        if (node->op == OP_MOD && node->kind == KIND_INT &&
            interval_contains(typing_operand(typing, node, 0), INT32_MIN) &&
            interval_contains(typing_operand(typing, node, 1), -1)) {
            return id;
        }
    }
    return NO_NODE;
}

// How many of its operands make it 0 or undefined when they are 0.
static size_t factor_count(const Node *node) {
    return node->op == OP_MUL || node->op == OP_DIV
               ? 2
               : node->op == OP_NEG || node->op == OP_FLOAT || node->op == OP_POW;
}

static TermId class_of(const Side *side, const Multiple *proved, NodeId id) {
    return side->terms[id] == NO_TERM ? NO_TERM : proved[side->terms[id]].base;
}

static bool is_heard(const Graph *graph, NodeId user, size_t operand, const void *data) {
    (void)data;
    return graph_node(graph, user)->op != OP_ATTACH || operand == 0;
}

static const bool *heard_nodes(Arena *arena, const Graph *graph) {
    return graph_cone(arena, graph, output_nodes(arena, graph), graph->outputs->len, is_heard,
                      NULL);
}

typedef struct {
    GHashTable *divisors, *results; // of the first side, as classes
} Excuses;

static Excuses excuses_of(Arena *arena, const Side *side, const Multiple *proved) {
    const Graph *graph = side->typing.graph;
    Excuses excuses = {arena_table(arena, NULL, NULL), arena_table(arena, NULL, NULL)};
    const bool *heard = heard_nodes(arena, graph);
    bool *divides = ARENA_NEW(arena, bool, graph->count);
    for (NodeId id = graph->count; id-- > 0;) {
        const Node *node = graph_node(graph, id);
        void *class = GUINT_TO_POINTER(class_of(side, proved, id));
        for (size_t i = 0; heard[id] && i < factor_count(node); i++) {
            divides[node->operands[i]] |=
                divides[id] || (node->op == OP_DIV && i == 1) ||
                (node->op == OP_POW && typing_operand(&side->typing, node, 1).high < 0);
        }
        if (divides[id]) {
            g_hash_table_add(excuses.divisors, class);
        }
        if (heard[id] && op_is_numeric(node->op) && operator_of(node->op)->hazard != HAZARD_NONE) {
            g_hash_table_add(excuses.results, class);
        }
    }
    return excuses;
}

static bool is_excused_divisor(const Side *side, const Multiple *proved, const Excuses *excuses,
                               NodeId id, int depth) {
    const Node *node = typing_node(&side->typing, id);
    TermId class = class_of(side, proved, id);
    if (!interval_contains(side->typing.intervals[id], 0) ||
        (class != NO_TERM && class != TERM_ONE &&
         g_hash_table_contains(excuses->divisors, GUINT_TO_POINTER(class)))) {
        return true;
    }
    bool is_excused = factor_count(node) && depth > 0;
    for (size_t i = 0; is_excused && i < factor_count(node); i++) {
        is_excused = is_excused_divisor(side, proved, excuses, node->operands[i], depth - 1);
    }
    return is_excused;
}

NodeId find_own_undefined(const Side sides[2], const GArray *risks, const Multiple *proved) {
    g_autoptr(Arena) arena = arena_new();
    Excuses excuses = excuses_of(arena, &sides[0], proved);
    const bool *heard = heard_nodes(arena, sides[1].typing.graph);
    for (guint i = 0; i < risks->len; i++) {
        const Risk *risk = &g_array_index(risks, Risk, i);
        const Node *node = typing_node(&sides[1].typing, risk->node);
        TermId class = class_of(&sides[1], proved, risk->node);
        bool is_value = node->kind == KIND_FLOAT &&
                        (risk->hazard == HAZARD_DIVISION || risk->hazard == HAZARD_DOMAIN);
        bool is_quotient = node->op == OP_DIV ||
                           (node->op == OP_POW && typing_operand(&sides[1].typing, node, 1).whole);
        if (is_value && heard[risk->node] &&
            !(is_quotient
                  ? is_excused_divisor(&sides[1], proved, &excuses,
                                       node->operands[node->op == OP_DIV], MOST_FACTOR_DEPTH)
                  : class != NO_TERM &&
                        g_hash_table_contains(excuses.results, GUINT_TO_POINTER(class)))) {
            return risk->node;
        }
    }
    return NO_NODE;
}
