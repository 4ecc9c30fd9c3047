#include "interp/compare/judging/tie_set.h"

double tie_plain_result(const Graph *graph, const Tie *tie) {
    return operator_apply(graph_node(graph, tie->node)->op, KIND_FLOAT, tie->a, tie->b);
}

// A remainder also moves a little where it does not jump. Its other result is a whole divisor away,
// and smaller than the divisor.
double tie_jump_from(const Graph *graph, const Tie *tie, double held) {
    if (!node_wraps(graph_node(graph, tie->node))) {
        return tie->result;
    }
    double turns = rint((tie->result - held) / tie->b);
    double plain = tie_plain_result(graph, tie);
    if (turns == 0 || rint((tie->result - plain) / tie->b) == 0) {
        return turns == 0 ? held : plain;
    }
    Precision precision = graph->context->settings.precision;
    double most = fabs(tie->b) * (1 - precision_epsilon(precision));
    return round_to(precision, CLAMP(held + turns * tie->b, -most, most));
}

// ---- Operations on one operand

// The value of a number that the program writes out, or NaN.
static double written_value(const Graph *graph, NodeId id) {
    const Node *node = graph_node(graph, id);
    node = node->op == OP_FLOAT ? graph_operand(graph, node, 0) : node;
    return node->op == OP_LITERAL ? round_to(graph->context->settings.precision, node->value) : NAN;
}

// The operands that rounding may move. With only one, both are that.
typedef struct {
    NodeId first, last;
} Movable;

static Movable movable_of(const Graph *graph, NodeId id) {
    const Node *node = graph_node(graph, id);
    NodeId first = node->operands[0];
    NodeId last = node->operands[node->arity - 1];
    return !isnan(written_value(graph, last))    ? (Movable){first, first}
           : !isnan(written_value(graph, first)) ? (Movable){last, last}
                                                 : (Movable){first, last};
}

bool shares_operand(const Graph *graph, NodeId id, NodeId other) {
    if (!node_may_tie(graph, other)) {
        return false;
    }
    Movable a = movable_of(graph, id);
    Movable b = movable_of(graph, other);
    return (a.first == b.first && a.last == b.last) || (a.first == b.last && a.last == b.first);
}

// An operand of the tie's operation or of one that shares it, if the first movable one is `value`.
static double operand_value(const Graph *graph, const Tie *tie, NodeId operand, double value) {
    Movable movable = movable_of(graph, tie->node);
    return operand == movable.first  ? value
           : operand == movable.last ? tie->b
                                     : written_value(graph, operand);
}

static Tie operation_at(const Graph *graph, const Tie *tie, NodeId id, double value) {
    const Node *node = graph_node(graph, id);
    Tie at = {id, operand_value(graph, tie, node->operands[0], value),
              operand_value(graph, tie, node->operands[node->arity - 1], value), 0};
    at.result = tie_plain_result(graph, &at);
    return at;
}

// What operation `id` does when the tie's operand is moved from one value to another.
static Tie moved_tie(const Graph *graph, const Tie *tie, NodeId id, double from, double to) {
    Tie moved = operation_at(graph, tie, id, from);
    double plain = moved.result;
    moved.result = operation_at(graph, tie, id, to).result;
    moved.result = tie_jump_from(graph, &moved, plain);
    return moved;
}

// The nearest value of the operand at which the operation may jump.
static double edge_near(const Node *node, double value, double other_operand) {
    double step = node->arity == 1 ? 1 : other_operand;
    return op_has(node->op, IS_COMPARISON) ? other_operand : value - remainder(value, step / 2);
}

// Where the operand must go to give the tie's result: onto the edge or to one side of it, whichever
// changes the fewest of `sharers`. A cast that is many steps off has its result as its operand.
static double destination(const Graph *graph, const Tie *tie, const GArray *sharers, double from,
                          double edge) {
    const double places[] = {from, edge, nextafter(edge, -INFINITY), nextafter(edge, INFINITY)};
    double best = graph_node(graph, tie->node)->arity == 1 ? tie->result : from;
    guint fewest = G_MAXUINT;
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
        guint changes = 0;
        for (guint j = 0; j < sharers->len; j++) {
            Tie moved = moved_tie(graph, tie, g_array_index(sharers, NodeId, j), from, places[i]);
            changes += moved.result != tie_plain_result(graph, &moved);
        }
        Tie own = moved_tie(graph, tie, tie->node, from, places[i]);
        if (tie_jump_from(graph, &own, tie->result) == tie->result && changes < fewest) {
            best = places[i];
            fewest = changes;
        }
    }
    return best;
}

// ---- Sets of ties

static void put(GArray *ties, const Graph *graph, const Tie *tie) {
    for (guint i = ties->len; i-- > 0;) {
        if (ties_are_alternatives(&g_array_index(ties, Tie, i), tie)) {
            g_array_remove_index(ties, i);
        }
    }
    if (tie->result != tie_plain_result(graph, tie)) {
        g_array_append_val(ties, *tie);
    }
}

void ties_take(GArray *ties, const Graph *graph, const Tie *tie) {
    g_autoptr(GArray) sharers = g_array_new(false, false, sizeof(NodeId));
    for (NodeId id = 0; id < graph->count; id++) {
        if (id != tie->node && shares_operand(graph, tie->node, id)) {
            g_array_append_val(sharers, id);
        }
    }
    const Node *node = graph_node(graph, tie->node);
    bool moves_a = movable_of(graph, tie->node).first == node->operands[0];
    double from = moves_a ? tie->a : tie->b;
    double to =
        destination(graph, tie, sharers, from, edge_near(node, from, moves_a ? tie->b : tie->a));
    put(ties, graph, tie);
    for (guint i = 0; i < sharers->len; i++) {
        Tie moved = moved_tie(graph, tie, g_array_index(sharers, NodeId, i), from, to);
        put(ties, graph, &moved);
    }
}

uint64_t ties_key(const GArray *ties, size_t side) {
    uint64_t key = 0;
    for (guint i = 0; i < ties->len; i++) {
        const Tie *tie = &g_array_index(ties, Tie, i);
        key += hash_with(hash_with(hash_with(hash_with(side, tie->node), tie->a), tie->b),
                         tie->result);
    }
    return key;
}
