#include "interp/compare/planning/goal_search.h"

#include "interp/compare/pairing.h"
#include "semantics/signal/constancy.h"
#include "semantics/signal/traversal.h"
#include "typing/invariants/box_search.h"

#include <string.h>

// For a case that the controls decide at once, positions are tried without running the program.
enum { MOST_GUESSES = 1000, GUESSING_WORK = 200000 };

typedef struct {
    const ScenarioMaker *maker;
    const Graph *graph;
    const size_t *partners;
    Goal goal;
    const Node *node;
    GArray *cone;             // of NodeId, in order: what the case depends on
    GArray *controls;         // of size_t: those of the maker's graph among them
    bool is_immediate;        // no signal there depends on a control
    double threshold;         // a constant that is compared with there, or NaN
    double *values, *setting; // of `graph`, at the last guess
    int64_t guesses;
} Decision;

static size_t own_index(const Decision *decision, size_t control) {
    return decision->partners ? decision->partners[control] : control;
}

static bool is_through_constants(const Graph *graph, NodeId user, size_t operand,
                                 const void *data) {
    return edge_is_sampled(graph, user, operand, data) && node_is_constant(graph_node(graph, user));
}

static void note_threshold(Decision *decision, const Node *node) {
    for (size_t i = 0; op_is_comparison(node->op) && i < 2; i++) {
        const Node *operand = graph_operand(decision->graph, node, i);
        if (operand->constancy == CONSTANCY_LITERAL &&
            (isnan(decision->threshold) || g_rand_boolean(decision->maker->random))) {
            decision->threshold = operand->value;
        }
    }
}

// Whatever the signal that a product scales, a factor that is 0 silences it.
static void find_decision(Arena *arena, Decision *decision) {
    const Graph *graph = decision->graph;
    const Node *node = decision->node;
    const NodeId *roots = node->operands + (node->op == OP_DELAY);
    size_t count = node->op == OP_SELECT2 || node->op == OP_SELECT3 || node->op == OP_DELAY ? 1 : 2;
    bool is_switched =
        node->op == OP_MUL && (graph_operand(graph, node, 0)->constancy == CONSTANCY_CONTROL ||
                               graph_operand(graph, node, 1)->constancy == CONSTANCY_CONTROL);
    decision->is_immediate = is_switched || (node_is_constant(graph_node(graph, roots[0])) &&
                                             node_is_constant(graph_node(graph, roots[count - 1])));
    const bool *decides = graph_cone(arena, graph, roots, count,
                                     decision->is_immediate ? is_through_constants : NULL, NULL);
    decision->cone = arena_array(arena, sizeof(NodeId));
    decision->controls = arena_array(arena, sizeof(size_t));
    bool *is_used = ARENA_NEW(arena, bool, graph->controls->len);
    note_threshold(decision, node);
    for (NodeId id = 0; id < graph->count; id++) {
        if (decides[id]) {
            g_array_append_val(decision->cone, id);
            note_threshold(decision, graph_node(graph, id));
        }
        if (decides[id] && graph_node(graph, id)->op == OP_CONTROL) {
            is_used[graph_node(graph, id)->size] = true;
        }
    }
    for (size_t i = 0; i < decision->maker->graph->controls->len; i++) {
        size_t own = own_index(decision, i);
        if (own != NO_PARTNER && is_used[own] && decision->maker->is_settable[i]) {
            g_array_append_val(decision->controls, i);
        }
    }
}

// Moves one of the deciding controls, and each other with this chance.
static void move_controls(const Decision *decision, double *position, double chance) {
    const ScenarioMaker *maker = decision->maker;
    guint sure = (guint)g_rand_int_range(maker->random, 0, (int)decision->controls->len);
    for (guint i = 0; i < decision->controls->len; i++) {
        size_t index = g_array_index(decision->controls, size_t, i);
        const Control *control = graph_control(maker->graph, index);
        bool fits = control->widget == WIDGET_SLIDER && decision->threshold >= control->min &&
                    decision->threshold <= control->max;
        if (i == sure || g_rand_double(maker->random) < chance) {
            position[index] = fits && g_rand_boolean(maker->random) ? decision->threshold
                                                                    : random_value(maker, control);
        }
    }
}

static double merit_at(void *data, const double *position) {
    Decision *decision = data;
    const Graph *graph = decision->graph;
    double *values = decision->values;
    for (guint i = 0; i < decision->controls->len; i++) {
        size_t index = g_array_index(decision->controls, size_t, i);
        decision->setting[own_index(decision, index)] = position[index];
    }
    for (guint i = 0; i < decision->cone->len; i++) {
        NodeId id = g_array_index(decision->cone, NodeId, i);
        values[id] = node_is_constant(graph_node(graph, id))
                         ? value_at_setting(graph, id, values, decision->setting)
                         : NAN;
    }
    decision->guesses++;
    const Node *node = decision->node;
    return goal_merit(node, decision->goal, values[node->operands[0]],
                      values[node->operands[node->arity - 1]]);
}

// Returns whether some guess has merit. Any will do, except that a delay should be long.
static bool guess(Arena *arena, Decision *decision, double *position) {
    size_t size = decision->maker->graph->controls->len;
    decision->values = ARENA_NEW(arena, double, decision->graph->count);
    decision->setting = default_setting(arena, decision->graph);
    BoxSearch search = {merit_at, decision, position, size, .work = &decision->guesses};
    search.budget = CLAMP(GUESSING_WORK / decision->cone->len, 1, MOST_GUESSES);
    search.enough = decision->node->op == OP_DELAY ? INFINITY : 0;
    double *trial = ARENA_NEW(arena, double, size);
    while (box_goes_on(&search)) {
        memcpy(trial, position, size * sizeof *trial);
        move_controls(decision, trial, decision->guesses < 8 ? 0 : decision->guesses % 2 ? 1 : 0.5);
        box_try(&search, trial);
    }
    return search.value > 0;
}

double *position_for(const ScenarioMaker *maker, const Graph *graph, const size_t *partners,
                     Goal goal, const double *start) {
    g_autoptr(Arena) arena = arena_new();
    Decision decision = {maker,           graph, partners, goal, graph_node(graph, goal.node),
                         .threshold = NAN};
    find_decision(arena, &decision);
    if (decision.controls->len == 0) {
        return NULL;
    }
    double *position = position_new(maker, SLIDERS_AT_DEFAULT);
    for (size_t i = 0; i < maker->graph->controls->len; i++) {
        const Control *control = graph_control(maker->graph, i);
        bool is_shuffled = !start && control->widget != WIDGET_BUTTON &&
                           g_rand_int_range(maker->random, 0, 3) == 0;
        position[i] = start ? start[i] : is_shuffled ? random_value(maker, control) : position[i];
    }
    if (decision.is_immediate) {
        return guess(arena, &decision, position) ? position : NULL;
    }
    move_controls(&decision, position, g_rand_boolean(maker->random) ? 0.6 : 0);
    return position;
}
