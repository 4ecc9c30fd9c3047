// Rules for expressions that read one signal twice, where [l, h] ⋆ [l', h'] would pair values that
// never occur together. Each gives a bound to meet with the plain rule's, or any float.
#pragma once

#include "typing/intervals/facts.h"

// x * x, x - floor(x) and their like. `a` and `b` are what is known of the node's operands.
Interval rule_same_operand(const Typing *typing, const Node *node, Interval a, Interval b);
// (1 - s) * x + s * y and y + s * (x - y), for s in [0, 1].
Interval rule_interpolation(const Typing *typing, const Facts *facts, const Node *node);
