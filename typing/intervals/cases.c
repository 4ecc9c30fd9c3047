#include "typing/intervals/cases.h"

#include "typing/intervals/correlation.h"
#include "typing/intervals/rounding.h"

enum {
    CASE_DEPTH = 12,  // operators between a node and a fact that can still refine it
    CASE_STEPS = 128, // nodes typed again for one case
    SWITCH_DEPTH = 4, // operators between a sum or a product and a comparison that switches it
};

typedef struct {
    const Typing *typing;
    int steps_left;
} Effort;

static Interval by_cases(Effort *effort, const Facts *facts, NodeId id, int depth);

static Interval given(Effort *effort, const Facts *facts, NodeId id, int depth) {
    Interval known = facts_interval(effort->typing, facts, id);
    if (!facts->count || id <= facts->earliest || depth == 0 || interval_is_point(known) ||
        !node_is_pointwise(typing_node(effort->typing, id)) || effort->steps_left <= 0) {
        return known;
    }
    effort->steps_left--;
    return interval_meet(known, by_cases(effort, facts, id, depth - 1));
}

// The first split gives each case the whole effort.
static void start_case(Effort *effort, const Facts *outer) {
    effort->steps_left = outer->count ? effort->steps_left : CASE_STEPS;
}

static Operation operation_of(Effort *effort, const Facts *facts, const Node *node, int depth) {
    Operation operation = {.op = node->op,
                           .first = graph_operand(effort->typing->graph, node, 0)->kind,
                           .a = given(effort, facts, node->operands[0], depth)};
    operation.b = node->arity > 1 ? given(effort, facts, node->operands[1], depth) : operation.a;
    return operation;
}

static bool is_refined(const Typing *typing, const Node *node, const Operation *operation) {
    return !interval_includes(operation->a, typing_operand(typing, node, 0)) ||
           !interval_includes(operation->b, typing_operand(typing, node, node->arity - 1));
}

// (Op)
static Interval rule_operation(Effort *effort, const Facts *facts, const Node *node, int depth) {
    const Typing *typing = effort->typing;
    Operation operation = operation_of(effort, facts, node, depth);
    // Below the node being typed, a result is met with what is known, so need not be found again.
    Interval result =
        depth < CASE_DEPTH && !is_refined(typing, node, &operation)
            ? interval_any(node->kind)
            : interval_meet(operation_result(typing->settings, &operation),
                            rule_same_operand(typing, node, operation.a, operation.b));
    if (node->op == OP_ADD || node->op == OP_SUB) {
        result = interval_meet(result, rule_interpolation(typing, facts, node));
    }
    return node->op == OP_SUB && facts->count
               ? interval_meet(result, facts_on_difference(typing, facts, node))
               : result;
}

// The values of the selector that pick a branch, which is counted from 1.
static Interval picking(const Settings *settings, const Node *choice, Interval selector,
                        size_t branch) {
    if (branch + 1 < choice->arity) {
        return interval_meet(selector, interval_point((double)branch - 1));
    }
    for (size_t earlier = 1; earlier < branch; earlier++) {
        selector = interval_without(settings, selector, (double)earlier - 1);
    }
    return selector;
}

// (Select): the join of the branches that can be picked, each as it is when it is picked.
static Interval rule_select(Effort *effort, const Facts *facts, const Node *node, int depth) {
    const Typing *typing = effort->typing;
    Interval selector = given(effort, facts, node->operands[0], depth);
    Interval result = interval_empty();
    for (size_t branch = 1; branch < node->arity; branch++) {
        Facts picked = *facts;
        start_case(effort, facts);
        if (facts_assume(typing, &picked, node->operands[0],
                         picking(typing->settings, node, selector, branch))) {
            result = interval_join(result, given(effort, &picked, node->operands[branch], depth));
        }
    }
    return result;
}

static bool is_arithmetic(Op op) {
    return op == OP_ADD || op == OP_SUB || op == OP_MUL;
}

// An undecided comparison that the node uses as a number, as in x * (x < 10); or NO_NODE.
static NodeId find_switch(const Typing *typing, const Facts *facts, const Node *node, int depth) {
    for (size_t i = 0; i < node->arity; i++) {
        NodeId id = node->operands[i];
        const Node *operand = typing_node(typing, id);
        if (op_is_comparison(operand->op) || operand->op == OP_AND || operand->op == OP_OR) {
            Interval truth = facts_interval(typing, facts, id);
            if (truth.low == 0 && truth.high == 1) {
                return id;
            }
        } else if (depth > 1 && (is_arithmetic(operand->op) || operand->op == OP_FLOAT)) {
            NodeId found = find_switch(typing, facts, operand, depth - 1);
            if (found != NO_NODE) {
                return found;
            }
        }
    }
    return NO_NODE;
}

static Interval rule_switched(Effort *effort, const Facts *facts, const Node *node, NodeId test,
                              int depth) {
    Interval result = interval_empty();
    for (int truth = 0; truth < 2; truth++) {
        Facts decided = *facts;
        start_case(effort, facts);
        if (facts_assume(effort->typing, &decided, test, interval_point(truth))) {
            result = interval_join(result, rule_operation(effort, &decided, node, depth));
        }
    }
    return result;
}

static Interval by_cases(Effort *effort, const Facts *facts, NodeId id, int depth) {
    const Node *node = typing_node(effort->typing, id);
    if (node_is_choice(node)) {
        return rule_select(effort, facts, node, depth);
    }
    NodeId test =
        is_arithmetic(node->op) ? find_switch(effort->typing, facts, node, SWITCH_DEPTH) : NO_NODE;
    return test == NO_NODE ? rule_operation(effort, facts, node, depth)
                           : rule_switched(effort, facts, node, test, depth);
}

Interval pointwise_interval(const Typing *typing, NodeId id) {
    static const Facts NOTHING_ASSUMED;
    return by_cases(&(Effort){typing, CASE_STEPS}, &NOTHING_ASSUMED, id, CASE_DEPTH);
}

Interval interval_given(const Typing *typing, const Facts *facts, NodeId id) {
    return given(&(Effort){typing, CASE_STEPS}, facts, id, CASE_DEPTH);
}

Operation operation_given(const Typing *typing, const Facts *facts, const Node *node) {
    return operation_of(&(Effort){typing, 2 * CASE_STEPS}, facts, node, CASE_DEPTH);
}

// What the facts say of its operands is noted first, so that it bounds the other operand.
static bool assume_comparison_given(const Typing *typing, Facts *facts, NodeId test, int truth) {
    const Node *node = typing_node(typing, test);
    bool is_possible = true;
    for (size_t i = 0; i < node->arity && is_possible; i++) {
        is_possible = facts_assume(typing, facts, node->operands[i],
                                   interval_given(typing, facts, node->operands[i]));
    }
    return is_possible && facts_assume(typing, facts, test, interval_point(truth));
}

// (x > 0) + (x > 0) is 0 or 2, and its interval cannot tell that it is never 1.
static bool may_be_in(const Typing *typing, const Facts *facts, NodeId id, Interval wanted) {
    const Node *node = typing_node(typing, id);
    NodeId test =
        is_arithmetic(node->op) ? find_switch(typing, facts, node, SWITCH_DEPTH) : NO_NODE;
    bool may = test == NO_NODE;
    for (int truth = 0; truth < 2 && !may; truth++) {
        Facts decided = *facts;
        may = assume_comparison_given(typing, &decided, test, truth) &&
              !interval_is_empty(interval_meet(interval_given(typing, &decided, id), wanted));
    }
    return may;
}

bool assume_is_read(const Typing *typing, Facts *facts, const Node *user, size_t operand) {
    if (!read_is_conditional(user, operand)) {
        return true;
    }
    if (!node_is_choice(user)) {
        return facts_assume(typing, facts, user->operands[1], interval_between(1, INFINITY));
    }
    Interval selector = interval_given(typing, facts, user->operands[0]);
    Interval wanted = picking(typing->settings, user, selector, operand);
    return may_be_in(typing, facts, user->operands[0], wanted) &&
           facts_assume(typing, facts, user->operands[0], wanted);
}
