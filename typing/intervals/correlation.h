// Rules for expressions that read one signal twice, where [l, h] ⋆ [l', h'] would pair values that
// never occur together. Each gives a bound to meet with the plain rule's, or any float.
#pragma once

#include "typing/intervals/facts.h"

// x * x, x - floor(x) and their like. `a` and `b` are what is known of the node's operands.
Interval rule_same_operand(const Typing *typing, const Node *node, Interval a, Interval b);
// (1 - s) * x + s * y and y + s * (x - y), for s in [0, 1].
Interval rule_interpolation(const Typing *typing, const Facts *facts, const Node *node);

// A step from `base` toward `target`, by a weight in [0, 1].
typedef struct {
    NodeId base, target, weight;
    enum { WEIGHS_BASE, WEIGHS_STEP, DIVIDES_STEP } form;
} Blend;

// Whether the node is such a step.
bool blend_of(const Typing *typing, const Node *node, Blend *blend);
// Whether the share of one of its two ends stays away from 0.
bool blend_always_takes(const Typing *typing, const Blend *blend, NodeId end);
