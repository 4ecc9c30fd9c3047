#include "typing/intervals/splitting.h"

#include "typing/intervals/rounding.h"
#include "typing/intervals/rules.h"

#include <string.h>

enum {
    MAX_NODES = 128, // a set of them is two words
    MAX_VARIABLES = 4,
    MAX_CUTS = 48,    // one inside another
    MAX_PARTS = 2048, // for one risk
    TIGHTENING_PARTS = 64,
    SUSPICIOUS_SIZE = 16, // for a sample of an envelope or an oscillator
};

typedef unsigned __int128 NodeSet;

// The pointwise formula of an operand, cut off at the signals that it cannot see into.
typedef struct {
    NodeId nodes[MAX_NODES]; // users first
    NodeSet operands[MAX_NODES];
    size_t count;
} Formula;

typedef struct {
    const Typing *typing;
    Interval *intervals; // its own, to change
    const Risk *risk;
    NodeId variables[MAX_VARIABLES], dependents[MAX_NODES]; // operands first
    size_t variable_count, dependent_count;
    Interval found; // for the operand, over the parts so far
    int parts_left;
    int64_t *budget;
} Splitting;

static NodeSet only(size_t index) {
    return (NodeSet)1 << index;
}

static size_t place_of(const Formula *formula, NodeId id) {
    size_t place = 0;
    while (place < formula->count && formula->nodes[place] > id) {
        place++;
    }
    return place;
}

static bool has_node(const Formula *formula, NodeId id) {
    size_t place = place_of(formula, id);
    return place < formula->count && formula->nodes[place] == id;
}

static void insert_node(Formula *formula, NodeId id) {
    size_t place = place_of(formula, id);
    memmove(formula->nodes + place + 1, formula->nodes + place,
            (formula->count++ - place) * sizeof(NodeId));
    formula->nodes[place] = id;
}

// The operands of a pointwise node have lower ids, so they are inserted after it.
static void gather(const Typing *typing, Formula *formula, NodeId root) {
    *formula = (Formula){.nodes = {root}, .count = 1};
    size_t expanded = 0;
    for (; expanded < formula->count && formula->count + 4 <= MAX_NODES; expanded++) {
        const Node *node = typing_node(typing, formula->nodes[expanded]);
        for (size_t i = 0; i < node->arity && node_is_pointwise(node); i++) {
            if (!interval_is_point(typing_operand(typing, node, i)) &&
                !has_node(formula, node->operands[i])) {
                insert_node(formula, node->operands[i]);
            }
        }
    }
    for (size_t place = 0; place < expanded; place++) {
        const Node *node = typing_node(typing, formula->nodes[place]);
        for (size_t i = 0; i < node->arity && node_is_pointwise(node); i++) {
            if (has_node(formula, node->operands[i])) {
                formula->operands[place] |= only(place_of(formula, node->operands[i]));
            }
        }
    }
}

// What a node reads, however far down, without passing through the nodes of `stops`.
static NodeSet below(const Formula *formula, size_t top, NodeSet stops) {
    NodeSet reached = formula->operands[top];
    for (size_t place = top + 1; place < formula->count; place++) {
        reached |= reached & ~stops & only(place) ? formula->operands[place] : 0;
    }
    return reached;
}

// The first nodes that the formula reads by several paths, and that hide all that they read.
static NodeSet find_variables(const Formula *formula) {
    NodeSet variables = 0;
    NodeSet seen = formula->operands[0];
    NodeSet shared = 0;
    for (size_t place = 1; place < formula->count; place++) {
        if (!(seen & only(place))) {
            continue;
        }
        bool is_shared = shared & only(place);
        if (is_shared && !(below(formula, place, 0) & below(formula, 0, only(place)))) {
            variables |= only(place);
        } else {
            shared |= formula->operands[place] & (is_shared ? ~(NodeSet)0 : seen);
            seen |= formula->operands[place];
        }
    }
    return variables;
}

static void choose_variables(Splitting *splitting, const Formula *formula) {
    NodeSet candidates = find_variables(formula);
    NodeSet varying = 0;
    for (size_t place = 0; place < formula->count; place++) {
        if (candidates & only(place) && splitting->variable_count < MAX_VARIABLES) {
            splitting->variables[splitting->variable_count++] = formula->nodes[place];
            varying |= only(place);
        }
    }
    for (size_t place = formula->count; place-- > 0;) {
        if (formula->operands[place] & varying) {
            splitting->dependents[splitting->dependent_count++] = formula->nodes[place];
            varying |= only(place);
        }
    }
}

// Types the formula for the variables' present parts, and returns its interval. `*is_safe`, unless
// it is NULL, says whether the risk is gone.
static Interval type_part(Splitting *splitting, bool *is_safe) {
    Interval *intervals = splitting->intervals;
    Interval whole[MAX_NODES];
    size_t count = splitting->dependent_count;
    for (size_t i = 0; i < count; i++) {
        NodeId id = splitting->dependents[i];
        whole[i] = intervals[id];
        intervals[id] = interval_meet(whole[i], apply_rule(splitting->typing, id));
    }
    *splitting->budget -= (int64_t)count;
    if (is_safe) {
        *is_safe = !risk_remains(splitting->typing, &(Facts){0}, splitting->risk);
    }
    Interval result = intervals[splitting->dependents[count - 1]];
    for (size_t i = 0; i < count; i++) {
        intervals[splitting->dependents[i]] = whole[i];
    }
    return result;
}

// Cuts the variables in turn, passing over those that are down to one value.
static bool all_parts_are_safe(Splitting *splitting, size_t cuts) {
    if (cuts >= MAX_CUTS || splitting->parts_left-- <= 0 || *splitting->budget <= 0) {
        return false;
    }
    bool is_safe = false;
    Interval result = type_part(splitting, &is_safe);
    if (is_safe) {
        splitting->found = interval_join(splitting->found, result);
        return true;
    }
    Interval *variable =
        &splitting->intervals[splitting->variables[cuts % splitting->variable_count]];
    Interval whole = *variable;
    if (!(whole.low < whole.high)) {
        return all_parts_are_safe(splitting, cuts + 1);
    }
    double middle = interval_middle(whole);
    Interval parts[] = {interval_clipped(whole, -INFINITY, middle),
                        interval_above(splitting->typing->settings, whole, middle)};
    bool safe = true;
    for (size_t i = 0; i < 2 && safe; i++) {
        *variable = parts[i];
        safe = all_parts_are_safe(splitting, cuts + 1);
    }
    *variable = whole;
    return safe;
}

void split_for_risk(WritableTyping *own, const Risk *risk, int64_t *budget) {
    const Typing *typing = &own->typing;
    NodeId operand = typing_node(typing, risk->node)->operands[risk->operand];
    if (*budget <= 0 || !risk_remains(typing, &(Facts){0}, risk)) {
        return;
    }
    Formula formula;
    gather(typing, &formula, operand);
    *budget -= (int64_t)formula.count;
    Splitting splitting = {.typing = typing,
                           .intervals = own->intervals,
                           .risk = risk,
                           .found = interval_empty(),
                           .parts_left = MAX_PARTS,
                           .budget = budget};
    choose_variables(&splitting, &formula);
    if (splitting.variable_count && all_parts_are_safe(&splitting, 0)) {
        own->intervals[operand] = splitting.found;
    }
}

typedef struct {
    Interval variables[MAX_VARIABLES], result;
} Part;

static Part typed_part(Splitting *splitting, Part part) {
    Interval *intervals = splitting->intervals;
    Interval whole[MAX_VARIABLES];
    for (size_t i = 0; i < splitting->variable_count; i++) {
        whole[i] = intervals[splitting->variables[i]];
        intervals[splitting->variables[i]] = part.variables[i];
    }
    part.result = type_part(splitting, NULL);
    for (size_t i = 0; i < splitting->variable_count; i++) {
        intervals[splitting->variables[i]] = whole[i];
    }
    return part;
}

// Cuts the variable that spans the most orders of magnitude. Returns false if there is none to cut.
static bool cut_part(Splitting *splitting, Part *part, Part *upper) {
    size_t widest = 0;
    double most = 1;
    for (size_t i = 0; i < splitting->variable_count; i++) {
        Interval x = part->variables[i];
        double span =
            x.low < x.high ? (interval_magnitude(x) + (x.gap == 0)) / (x.gap > 0 ? x.gap : 1) : 1;
        widest = span > most ? i : widest;
        most = greatest(most, span);
    }
    Interval whole = part->variables[widest];
    if (!(most > 1)) {
        return false;
    }
    *upper = *part;
    part->variables[widest] = interval_clipped(whole, -INFINITY, interval_middle(whole));
    upper->variables[widest] =
        interval_above(splitting->typing->settings, whole, interval_middle(whole));
    *part = typed_part(splitting, *part);
    *upper = typed_part(splitting, *upper);
    return true;
}

static bool is_worth_tightening(const Typing *typing, NodeId id) {
    const Node *node = typing_node(typing, id);
    double size = interval_magnitude(typing->intervals[id]);
    return (node->op == OP_MIN || node->op == OP_SELECT2) && node->kind == KIND_FLOAT &&
           !node_is_constant(node) && size > SUSPICIOUS_SIZE && size < 1e30 &&
           !node_is_constant(graph_operand(typing->graph, node, 0)) &&
           !node_is_constant(graph_operand(typing->graph, node, 1));
}

void split_to_tighten(WritableTyping *own, NodeId id, int64_t *budget) {
    const Typing *typing = &own->typing;
    if (*budget <= 0 || !is_worth_tightening(typing, id)) {
        return;
    }
    Formula formula;
    gather(typing, &formula, id);
    *budget -= (int64_t)formula.count;
    Splitting splitting = {.typing = typing, .intervals = own->intervals, .budget = budget};
    choose_variables(&splitting, &formula);
    Part parts[TIGHTENING_PARTS] = {{.result = typing->intervals[id]}};
    for (size_t i = 0; i < splitting.variable_count; i++) {
        parts[0].variables[i] = typing->intervals[splitting.variables[i]];
    }
    size_t count = 1;
    for (size_t worst = 0; splitting.variable_count && count<TIGHTENING_PARTS && * budget> 0 &&
                           cut_part(&splitting, &parts[worst], &parts[count]);) {
        count++;
        for (size_t i = 0; i < count; i++) {
            worst = interval_magnitude(parts[i].result) > interval_magnitude(parts[worst].result)
                        ? i
                        : worst;
        }
    }
    Interval found = interval_empty();
    for (size_t i = 0; i < count; i++) {
        found = interval_join(found, parts[i].result);
    }
    own->intervals[id] = interval_meet(typing->intervals[id], found);
}
