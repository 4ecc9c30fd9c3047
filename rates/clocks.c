// Unification, with a clock variable for each node.
#include "rates/clocks.h"

#include "semantics/signal/sharing.h"

typedef struct {
    uint32_t same; // towards the representative
    // Of a representative that is `outer on h`:
    NodeId user; // a node that has h as its second operand; NO_NODE while the clock is unknown
    uint32_t outer;
    bool settled;
    NodeId clock; // once settled
} Variable;

typedef struct {
    Graph *graph;
    Instances *instances;
    GArray *variables;
    NodeId *twin; // of a clock signal: an earlier copy of it that stands in for it, or itself
} Calculus;

static Variable *variable(const Calculus *calculus, uint32_t index) {
    return &g_array_index(calculus->variables, Variable, index);
}

static uint32_t fresh(Calculus *calculus, NodeId user, uint32_t outer) {
    Variable added = {calculus->variables->len, user, outer, false, BASE_CLOCK};
    g_array_append_val(calculus->variables, added);
    return added.same;
}

static uint32_t find(const Calculus *calculus, uint32_t index) {
    while (variable(calculus, index)->same != index) {
        Variable *link = variable(calculus, index);
        index = link->same = variable(calculus, link->same)->same;
    }
    return index;
}

static bool is_known(const Calculus *calculus, uint32_t representative) {
    return variable(calculus, representative)->user != NO_NODE;
}

static const Node *user_of(const Calculus *calculus, uint32_t representative) {
    return graph_node(calculus->graph, variable(calculus, representative)->user);
}

static uint32_t outer_of(const Calculus *calculus, uint32_t representative) {
    return find(calculus, variable(calculus, representative)->outer);
}

static NodeId signal_of(const Calculus *calculus, const Node *user) {
    NodeId signal = user->operands[1];
    while (calculus->twin[signal] != signal) {
        signal = calculus->twin[signal];
    }
    return signal;
}

// A constant h is a different signal at each rate. An h written twice, as `every(3)` may be, is one
// signal once the clocks around the two are unified.
static bool merge_signals(Calculus *calculus, const Node *a, const Node *b) {
    NodeId x = signal_of(calculus, a);
    NodeId y = signal_of(calculus, b);
    if (a->rate != b->rate || (x != y && !same_expression(calculus->graph, x, y))) {
        return false;
    }
    calculus->twin[MAX(x, y)] = MIN(x, y);
    return true;
}

// As it was typed: a composition of clocks is made of a `hold` and a product.
static const char *spelling_of(const Node *node) {
    Span span = node->origin->span;
    const char *text = span.source ? span.source->text + span.start : "";
    return g_str_has_prefix(text, "⊗")         ? "⊗"
           : g_str_has_prefix(text, "compose") ? "compose"
                                               : operator_of(node->op)->name;
}

static bool conflict(const Calculus *calculus, const Node *site, uint32_t a, uint32_t b) {
    Context *context = calculus->graph->context;
    bool both_inside = is_known(calculus, a) && is_known(calculus, b);
    Diagnostic *error = report_error_at(
        context, ERROR_CLOCK, site->origin, "`%s` needs its signals on one clock, but %s",
        spelling_of(site),
        both_inside ? "they are on two different ones"
                    : "one is inside a clock and one outside it; `sample` leads in, `hold` out");
    for (int side = 0; side < 2; side++) {
        uint32_t clock = side ? b : a;
        if (is_known(calculus, clock) && user_of(calculus, clock) != site) {
            add_note(context, error, user_of(calculus, clock)->origin->span,
                     "%s clock comes from this `%s`", both_inside ? "one" : "the",
                     spelling_of(user_of(calculus, clock)));
        }
    }
    if (site->op == OP_HOLD && !g_str_equal(spelling_of(site), "hold")) {
        add_note(context, error, (Span){0},
                 "in `a ⊗ b`, a runs on the clock b, and a signal has one clock; to compare two "
                 "groupings, write each as a program of its own");
    }
    return false;
}

// No clock is inside itself.
static bool bind(Calculus *calculus, const Node *site, uint32_t unknown, uint32_t clock) {
    for (uint32_t around = clock; is_known(calculus, around);) {
        around = outer_of(calculus, around);
        if (around == unknown) {
            return conflict(calculus, site, unknown, clock);
        }
    }
    variable(calculus, unknown)->same = clock;
    return true;
}

static bool unify(Calculus *calculus, const Node *site, uint32_t a, uint32_t b) {
    a = find(calculus, a);
    b = find(calculus, b);
    while (a != b && is_known(calculus, a) && is_known(calculus, b)) {
        if (!merge_signals(calculus, user_of(calculus, a), user_of(calculus, b))) {
            return conflict(calculus, site, a, b);
        }
        a = outer_of(calculus, a);
        b = outer_of(calculus, b);
    }
    return a == b ||
           (is_known(calculus, a) ? bind(calculus, site, b, a) : bind(calculus, site, a, b));
}

static bool operand_on(Calculus *calculus, const Node *node, size_t index, uint32_t clock) {
    return !operand_is_tied(calculus->graph, node, index) ||
           unify(calculus, node, clock, node->operands[index]);
}

static bool rule_op(Calculus *calculus, const Node *node, uint32_t clock) {
    for (size_t i = 0; i < node->arity; i++) {
        if (!operand_on(calculus, node, i, clock)) {
            return false;
        }
    }
    return true;
}

static bool rule_sample(Calculus *calculus, const Node *node, NodeId id) {
    uint32_t outer = fresh(calculus, NO_NODE, 0);
    return rule_op(calculus, node, outer) && unify(calculus, node, id, fresh(calculus, id, outer));
}

static bool rule_hold(Calculus *calculus, const Node *node, NodeId id) {
    return operand_on(calculus, node, 1, id) &&
           operand_on(calculus, node, 0, fresh(calculus, id, id));
}

static bool apply_rule(Calculus *calculus, NodeId id) {
    const Node *node = graph_node(calculus->graph, id);
    switch (node->op) {
    case OP_SAMPLE:
    case OP_STUFF: return rule_sample(calculus, node, id);
    case OP_HOLD: return rule_hold(calculus, node, id);
    default: return rule_op(calculus, node, id);
    }
}

// The node that a clock variable stands for, settling the clocks around it first.
static NodeId settle(Calculus *calculus, uint32_t index) {
    index = find(calculus, index);
    g_autoptr(GArray) inner = NULL;
    for (; is_known(calculus, index) && !variable(calculus, index)->settled;
         index = outer_of(calculus, index)) {
        inner = inner ? inner : g_array_new(FALSE, FALSE, sizeof(uint32_t));
        g_array_append_val(inner, index);
    }
    NodeId clock = variable(calculus, index)->clock;
    while (inner && inner->len) {
        Variable *next = variable(calculus, g_array_index(inner, uint32_t, --inner->len));
        const Node *user = graph_node(calculus->graph, next->user);
        NodeId signal = user->operands[1];
        if (!node_is_constant(graph_node(calculus->graph, signal))) {
            graph_node(calculus->graph, signal)->clock = clock;
        }
        clock = next->clock = instance_of(calculus->instances, signal, clock, user->rate);
        next->settled = true;
    }
    return clock;
}

bool infer_clocks(Instances *instances, Graph *graph) {
    g_autoptr(GArray) variables = g_array_new(FALSE, FALSE, sizeof(Variable));
    NodeId count = graph->count;
    g_autoptr(Arena) scratch = arena_new();
    NodeId *twin = ARENA_NEW(scratch, NodeId, count);
    Calculus calculus = {graph, instances, variables, twin};
    for (NodeId id = 0; id < count; id++) {
        twin[id] = fresh(&calculus, NO_NODE, 0);
    }
    for (NodeId id = 0; id < count; id++) {
        if (!apply_rule(&calculus, id)) {
            return false;
        }
    }
    for (NodeId id = 0; id < count; id++) {
        Node *node = graph_node(graph, id);
        if (node_crosses_clock(node)) {
            node->operands[1] = signal_of(&calculus, node);
        }
    }
    for (NodeId id = 0; id < count; id++) {
        NodeId clock = settle(&calculus, id);
        graph_node(graph, id)->clock = clock;
    }
    return !context_failed(graph->context);
}
