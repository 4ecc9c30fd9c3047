#include "interp/check/narrowing.h"

#include "typing/intervals/rounding.h"

enum {
    MOST_SOURCES = 6,
    SEARCHED_NODES = 256, // round the risk, for its sources
    HALVINGS = 400,       // for one source
};

typedef struct {
    const Typing *typing;
    const Risk *risk;
    Facts facts; // the values chosen so far
    NodeId source;
    bool from_above;
    int halvings_left;
} Narrowing;

// Breadth first, so the nearest come first.
static size_t nearest_sources(const Typing *typing, const Risk *risk, NodeId *sources) {
    const Node *start = typing_node(typing, risk->node);
    NodeId queue[SEARCHED_NODES] = {start->op == OP_POW ? risk->node
                                                        : start->operands[risk->operand]};
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_hash_table_add(seen, GUINT_TO_POINTER(queue[0]));
    size_t queued = 1;
    size_t count = 0;
    for (size_t next = 0; next < queued && count < MOST_SOURCES; next++) {
        const Node *node = typing_node(typing, queue[next]);
        if (node_is_source(node)) {
            sources[count++] = queue[next];
        }
        for (size_t i = 0; i < node->arity && queued < SEARCHED_NODES; i++) {
            if (!interval_is_point(typing_operand(typing, node, i)) &&
                g_hash_table_add(seen, GUINT_TO_POINTER(node->operands[i]))) {
                queue[queued++] = node->operands[i];
            }
        }
    }
    return count;
}

static bool assume_source(const Narrowing *state, Facts *facts, Interval values) {
    bool is_float = typing_node(state->typing, state->source)->kind == KIND_FLOAT;
    return facts_assume(state->typing, facts, state->source,
                        is_float ? interval_rounded(state->typing->settings, values) : values);
}

static bool allows(const Narrowing *state, Interval values) {
    Facts facts = state->facts;
    return assume_source(state, &facts, values) && risk_remains(state->typing, &facts, state->risk);
}

// A value of the range that the risk allows, or NaN. The ends have been tried.
static double search(Narrowing *state, Interval range) {
    const Settings *settings = state->typing->settings;
    if (!interval_has_numbers(range) || state->halvings_left-- <= 0 || !allows(state, range)) {
        return NAN;
    }
    double middle = interval_middle(range);
    if (allows(state, interval_point(middle))) {
        return middle;
    }
    Interval halves[] = {interval_below(settings, range, middle),
                         interval_above(settings, range, middle)};
    double found = search(state, halves[state->from_above]);
    return isnan(found) ? search(state, halves[!state->from_above]) : found;
}

static double value_for_source(Narrowing *state, Interval range) {
    double first[] = {state->from_above ? range.high : range.low, 0,
                      state->from_above ? range.low : range.high};
    for (size_t i = 0; i < G_N_ELEMENTS(first); i++) {
        if (interval_contains(range, first[i]) && allows(state, interval_point(first[i]))) {
            return first[i];
        }
    }
    state->halvings_left = HALVINGS;
    return search(state, range);
}

bool narrow_scenario(Arena *arena, const Typing *typing, const Risk *risk, bool from_above,
                     Scenario *scenario) {
    NodeId sources[MOST_SOURCES];
    size_t count = nearest_sources(typing, risk, sources);
    Narrowing state = {.typing = typing, .risk = risk, .from_above = from_above};
    for (size_t i = 0; i < count; i++) {
        state.source = sources[i];
        const Node *source = typing_node(typing, state.source);
        double value = value_for_source(&state, scenario_range(typing, source));
        if (!isnan(value)) {
            assume_source(&state, &state.facts, interval_point(value));
            scenario_hold(arena, scenario, source, value);
        }
    }
    return state.facts.count > 0;
}
