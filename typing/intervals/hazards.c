#include "typing/intervals/hazards.h"

#include "semantics/signal/traversal.h"
#include "typing/intervals/cases.h"

enum {
    GUARD_DEPTH = 32,  // operators between an operation and a choice that can still guard it
    GUARD_STEPS = 256, // uses of one operation that are followed
};

int64_t index_limit(const Graph *graph, const Node *node) {
    return node->op == OP_INDEX ? graph_operand(graph, node, 0)->shape->length : node->size;
}

Premises premises_of(const Graph *graph, NodeId id) {
    const Node *node = graph_node(graph, id);
    Hazard hazard = operator_of(node->op)->hazard;
    switch (node->op) {
    case OP_POW: return (Premises){{{id, hazard, 0, false}}, 1};
    case OP_DELAY: return (Premises){{{id, HAZARD_DELAY, 1, false}}, 1};
    case OP_INDEX: return (Premises){{{id, HAZARD_INDEX, 1, false}}, 1};
    case OP_RDTABLE: return (Premises){{{id, HAZARD_TABLE_INDEX, 1, false}}, 1};
    case OP_RWTABLE:
        return (Premises){{{id, HAZARD_TABLE_INDEX, 1, false}, {id, HAZARD_TABLE_INDEX, 3, false}},
                          2};
    default: return (Premises){{{id, hazard, node->arity - 1, false}}, hazard != HAZARD_NONE};
    }
}

// The premise of (Op).
static bool fails_operation(const Typing *typing, const Facts *facts, const Node *node) {
    Operation operation = operation_given(typing, facts, node);
    return operation_may_be_undefined(&operation);
}

// The premise of (Delay): 0 <= k1.
static bool fails_delay(Interval amount) {
    return amount.low < 0;
}

// The premise of (Access): 0 <= k1 and k2 < n.
static bool fails_access(Interval index, int64_t limit) {
    return !interval_within(index, 0, (double)limit - 1);
}

bool risk_remains(const Typing *typing, const Facts *facts, const Risk *risk) {
    const Node *node = typing_node(typing, risk->node);
    if (op_is_numeric(node->op)) {
        return fails_operation(typing, facts, node);
    }
    Interval values = interval_given(typing, facts, node->operands[risk->operand]);
    return node->op == OP_DELAY ? fails_delay(values)
                                : fails_access(values, index_limit(typing->graph, node));
}

typedef struct {
    const Typing *typing;
    Users users;
    bool *is_output;
    const Risk *risk;
    int steps_left;
    bool has_met_guard;
} GuardSearch;

// Whether what happens at this operand shows in the node at once, and is then forgotten.
static bool acts_at_once(const Graph *graph, const Node *node, size_t operand) {
    if (node_is_pointwise(node)) {
        return true;
    }
    size_t position = node->op == OP_RWTABLE ? 3 : node->op == OP_ATTACH ? 0 : 1;
    bool has_position = node->op == OP_DELAY || node->op == OP_INDEX || node->op == OP_RDTABLE ||
                        node->op == OP_RWTABLE || node->op == OP_ATTACH;
    return has_position && operand == position && !graph_operand(graph, node, operand)->shape;
}

static bool escapes(GuardSearch *search, const Facts *facts, NodeId id, int depth);

static bool escapes_through(GuardSearch *search, const Facts *facts, NodeId id, size_t operand,
                            int depth) {
    const Typing *typing = search->typing;
    const Node *user = typing_node(typing, id);
    Facts reading = *facts;
    search->has_met_guard |= read_is_conditional(user, operand);
    if (!assume_is_read(typing, &reading, user, operand) ||
        (read_is_conditional(user, operand) && !risk_remains(typing, &reading, search->risk))) {
        return false;
    }
    return !acts_at_once(typing->graph, user, operand) || escapes(search, &reading, id, depth - 1);
}

// Whether some use of the node may read it while the risk stands.
static bool escapes(GuardSearch *search, const Facts *facts, NodeId id, int depth) {
    const Users *users = &search->users;
    if (depth == 0 || search->is_output[id] || users->starts[id] == users->starts[id + 1]) {
        return true;
    }
    for (uint32_t edge = users->starts[id]; edge < users->starts[id + 1]; edge++) {
        const Node *user = typing_node(search->typing, users->nodes[edge]);
        if (user->op == OP_VECTOR || search->steps_left-- <= 0) {
            return true;
        }
        for (size_t i = 0; i < user->arity; i++) {
            if (user->operands[i] == id &&
                escapes_through(search, facts, users->nodes[edge], i, depth)) {
                return true;
            }
        }
    }
    return false;
}

// The other way round: whether a divisor can be read when it is 0. That may say more of a condition
// than the condition says of it.
static bool escapes_when_undefined(GuardSearch *search, const Risk *risk) {
    const Node *node = typing_node(search->typing, risk->node);
    Facts undefined = {0};
    if (risk->hazard != HAZARD_DIVISION || node->shape || search->typing->settings->bits ||
        !search->has_met_guard) {
        return true;
    }
    search->steps_left = GUARD_STEPS;
    return facts_assume_thoroughly(search->typing, &undefined, node->operands[risk->operand],
                                   interval_point(0)) &&
           escapes(search, &undefined, risk->node, GUARD_DEPTH);
}

static void consider(GuardSearch *search, Risk risk, GArray *risks) {
    const Facts nothing = {0};
    const Graph *graph = search->typing->graph;
    search->risk = &risk;
    search->has_met_guard = false;
    search->steps_left = GUARD_STEPS;
    if (risk_remains(search->typing, &nothing, &risk) &&
        (!acts_at_once(graph, graph_node(graph, risk.node), risk.operand) ||
         (escapes(search, &nothing, risk.node, GUARD_DEPTH) &&
          escapes_when_undefined(search, &risk)))) {
        g_array_append_val(risks, risk);
    }
    search->risk = NULL;
}

static void consider_node(GuardSearch *search, NodeId id, GArray *risks) {
    Premises premises = premises_of(search->typing->graph, id);
    for (size_t i = 0; i < premises.count; i++) {
        consider(search, premises.risks[i], risks);
    }
    const Node *node = typing_node(search->typing, id);
    if (node->op == OP_DELAY && !delay_is_bounded(typing_operand(search->typing, node, 1))) {
        g_array_append_val(risks, ((Risk){id, HAZARD_DELAY, 1, true}));
    }
}

GArray *find_risks(Arena *arena, const Typing *typing) {
    const Graph *graph = typing->graph;
    g_autoptr(Arena) scratch = arena_new();
    GuardSearch search = {.typing = typing,
                          .users = graph_users(scratch, graph),
                          .is_output = ARENA_NEW(scratch, bool, graph->count)};
    for (size_t i = 0; i < graph->outputs->len; i++) {
        search.is_output[graph_output(graph, i)->node] = true;
    }
    GArray *risks = arena_array(arena, sizeof(Risk));
    for (NodeId id = 0; id < graph->count; id++) {
        consider_node(&search, id, risks);
    }
    return risks;
}
