#include "interp/check/narrowing.h"

#include "typing/intervals/rounding.h"

enum {
    AIMED_SOURCES = 6,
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
} Aim;

static bool is_listed(const NodeId *nodes, size_t count, NodeId id) {
    size_t i = 0;
    while (i < count && nodes[i] != id) {
        i++;
    }
    return i < count;
}

// Breadth first, so the nearest come first.
static size_t nearest_sources(const Typing *typing, const Risk *risk, NodeId *sources) {
    const Node *start = typing_node(typing, risk->node);
    NodeId queue[SEARCHED_NODES] = {start->op == OP_POW ? risk->node
                                                        : start->operands[risk->operand]};
    size_t queued = 1;
    size_t count = 0;
    for (size_t next = 0; next < queued && count < AIMED_SOURCES; next++) {
        const Node *node = typing_node(typing, queue[next]);
        if (node_is_source(node)) {
            sources[count++] = queue[next];
        }
        for (size_t i = 0; i < node->arity && queued < SEARCHED_NODES; i++) {
            if (!interval_is_point(typing_operand(typing, node, i)) &&
                !is_listed(queue, queued, node->operands[i])) {
                queue[queued++] = node->operands[i];
            }
        }
    }
    return count;
}

static bool assume_source(const Aim *aim, Facts *facts, Interval values) {
    bool is_float = typing_node(aim->typing, aim->source)->kind == KIND_FLOAT;
    return facts_assume(aim->typing, facts, aim->source,
                        is_float ? interval_rounded(aim->typing->settings, values) : values);
}

static bool allows(const Aim *aim, Interval values) {
    Facts facts = aim->facts;
    return assume_source(aim, &facts, values) && risk_remains(aim->typing, &facts, aim->risk);
}

// A value of the range that the risk allows, or NaN. The ends have been tried.
static double search(Aim *aim, Interval range) {
    const Settings *settings = aim->typing->settings;
    if (!interval_has_numbers(range) || aim->halvings_left-- <= 0 || !allows(aim, range)) {
        return NAN;
    }
    double middle = interval_middle(range);
    if (allows(aim, interval_point(middle))) {
        return middle;
    }
    Interval halves[] = {interval_below(settings, range, middle),
                         interval_above(settings, range, middle)};
    double found = search(aim, halves[aim->from_above]);
    return isnan(found) ? search(aim, halves[!aim->from_above]) : found;
}

static double value_for_source(Aim *aim, Interval range) {
    double first[] = {aim->from_above ? range.high : range.low, 0,
                      aim->from_above ? range.low : range.high};
    for (size_t i = 0; i < G_N_ELEMENTS(first); i++) {
        if (interval_contains(range, first[i]) && allows(aim, interval_point(first[i]))) {
            return first[i];
        }
    }
    aim->halvings_left = HALVINGS;
    return search(aim, range);
}

bool aim_scenario(Arena *arena, const Typing *typing, const Risk *risk, bool from_above,
                  Scenario *scenario) {
    NodeId sources[AIMED_SOURCES];
    size_t count = nearest_sources(typing, risk, sources);
    Aim aim = {.typing = typing, .risk = risk, .from_above = from_above};
    for (size_t i = 0; i < count; i++) {
        aim.source = sources[i];
        const Node *source = typing_node(typing, aim.source);
        double value = value_for_source(&aim, scenario_range(typing, source));
        if (!isnan(value)) {
            assume_source(&aim, &aim.facts, interval_point(value));
            scenario_hold(arena, scenario, source, value);
        }
    }
    return aim.facts.count > 0;
}
