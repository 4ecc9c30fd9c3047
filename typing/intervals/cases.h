// The rule (Op), and choices, reasoned case by case: each branch is typed again under what its
// condition says, as far as a fixed effort reaches.
#pragma once

#include "typing/intervals/arithmetic.h"
#include "typing/intervals/facts.h"

// The interval of a pointwise node, from those of the nodes before it.
Interval pointwise_interval(const Typing *typing, NodeId id);
// The values of a node at the instants when the facts hold.
Interval interval_given(const Typing *typing, const Facts *facts, NodeId id);
// A numeric node's operator, with the values of its operands at those instants.
Operation operation_given(const Typing *typing, const Facts *facts, const Node *node);

// A branch of a choice, or a signal that a clock samples.
static inline bool read_is_conditional(const Node *user, size_t operand) {
    return operand > 0 ? node_is_choice(user) : user->op == OP_SAMPLE || user->op == OP_STUFF;
}

// Adds what must hold for `user` to read its operand: the selector picks it, or the clock runs.
// Returns false if it is never read.
bool assume_is_read(const Typing *typing, Facts *facts, const Node *user, size_t operand);
