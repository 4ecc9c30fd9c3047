#include "interp/compare/planning/goal_search.h"

#include "interp/compare/pairing.h"
#include "semantics/signal/constancy.h"
#include "semantics/signal/traversal.h"

#include <string.h>

// For a case that the controls decide at once, positions are tried without running the program.
enum { MOST_GUESSES = 1000, GUESSING_WORK = 200000 };

typedef struct {
    const Instrument *instrument;
    const Graph *graph;
    const size_t *partners;
    const Node *node;
    GArray *cone;      // of NodeId, in order: what the case depends on
    GArray *controls;  // of size_t: the instrument's among those
    bool is_immediate; // no signal there depends on a control
    double threshold;  // a constant that is compared with there, or NaN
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
            (isnan(decision->threshold) || g_rand_boolean(decision->instrument->random))) {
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
    for (size_t i = 0; i < decision->instrument->graph->controls->len; i++) {
        size_t own = own_index(decision, i);
        g_array_append_vals(decision->controls, &i,
                            own != NO_PARTNER && is_used[own] &&
                                decision->instrument->is_settable[i]);
    }
}

// Moves one of the deciding controls, and each other with this chance.
static void move_controls(const Decision *decision, double *position, double chance) {
    const Instrument *instrument = decision->instrument;
    guint sure = (guint)g_rand_int_range(instrument->random, 0, (int)decision->controls->len);
    for (guint i = 0; i < decision->controls->len; i++) {
        size_t index = g_array_index(decision->controls, size_t, i);
        const Control *control = graph_control(instrument->graph, index);
        bool fits = control->widget == WIDGET_SLIDER && decision->threshold >= control->min &&
                    decision->threshold <= control->max;
        if (i == sure || g_rand_double(instrument->random) < chance) {
            position[index] = fits && g_rand_boolean(instrument->random)
                                  ? decision->threshold
                                  : random_value(instrument, control);
        }
    }
}

static double merit_of(const Decision *decision, Goal goal, const double *position, double *values,
                       double *controls) {
    const Graph *graph = decision->graph;
    for (size_t i = 0; i < graph->controls->len; i++) {
        controls[i] = graph_control(graph, i)->init;
    }
    for (guint i = 0; i < decision->controls->len; i++) {
        size_t index = g_array_index(decision->controls, size_t, i);
        controls[own_index(decision, index)] =
            isnan(position[index]) ? controls[own_index(decision, index)] : position[index];
    }
    for (guint i = 0; i < decision->cone->len; i++) {
        NodeId id = g_array_index(decision->cone, NodeId, i);
        const Node *node = graph_node(graph, id);
        values[id] = node->op == OP_CONTROL
                         ? round_to(graph->context->settings.precision, controls[node->size])
                     : node_is_constant(node) ? pointwise_value(graph, id, values)
                                              : NAN;
    }
    const Node *node = decision->node;
    return goal_merit(node, goal, values[node->operands[0]],
                      values[node->operands[node->arity - 1]]);
}

// Returns whether some guess has merit. A delay climbs towards its greatest length.
static bool guess(Arena *arena, const Decision *decision, Goal goal, double *position) {
    size_t size = decision->instrument->graph->controls->len * sizeof *position;
    double *values = ARENA_NEW(arena, double, decision->graph->count);
    double *controls = ARENA_NEW(arena, double, decision->graph->controls->len);
    double *trial = arena_copy(arena, position, size);
    double best = 0;
    guint guesses = CLAMP(GUESSING_WORK / decision->cone->len, 1, MOST_GUESSES);
    for (guint count = 0; count < guesses && (best == 0 || decision->node->op == OP_DELAY);
         count++) {
        memcpy(trial, position, size);
        move_controls(decision, trial, count < 8 ? 0 : count % 2 ? 1 : 0.5);
        double merit = merit_of(decision, goal, trial, values, controls);
        if (merit > best) {
            best = merit;
            memcpy(position, trial, size);
        }
    }
    return best > 0;
}

double *position_for(const Instrument *instrument, const Graph *graph, const size_t *partners,
                     Goal goal, const double *start) {
    g_autoptr(Arena) arena = arena_new();
    Decision decision = {instrument,
                         graph,
                         partners,
                         graph_node(graph, goal.node),
                         arena_array(arena, sizeof(NodeId)),
                         arena_array(arena, sizeof(size_t)),
                         false,
                         NAN};
    find_decision(arena, &decision);
    if (decision.controls->len == 0) {
        return NULL;
    }
    double *position = position_new(instrument, SLIDERS_AT_DEFAULT);
    for (size_t i = 0; i < instrument->graph->controls->len; i++) {
        const Control *control = graph_control(instrument->graph, i);
        bool is_shuffled = !start && control->widget != WIDGET_BUTTON &&
                           g_rand_int_range(instrument->random, 0, 3) == 0;
        position[i] = start         ? start[i]
                      : is_shuffled ? random_value(instrument, control)
                                    : position[i];
    }
    if (decision.is_immediate) {
        return guess(arena, &decision, goal, position) ? position : NULL;
    }
    move_controls(&decision, position, g_rand_boolean(instrument->random) ? 0.6 : 0);
    return position;
}
