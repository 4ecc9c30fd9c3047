// One signal against another, where `min`, `max` and `abs` say which is the greater: a clamp
// between -w and w has an interval that knows nothing of w.
#pragma once

#include "typing/intervals/typing.h"

// For a sum, a difference or a quotient of floats: a bound to meet with the plain rule's, or any
// float.
Interval rule_order(const Typing *typing, const Node *node);
