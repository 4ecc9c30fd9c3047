// A small sum of products that reads a signal twice, but never multiplies one by itself. It is
// linear in each signal, and the bound on its rounding error is convex in each, so both have their
// extremes where every signal is at an end of its interval.
#pragma once

#include "typing/intervals/typing.h"

// A bound to meet with the plain rule's, or any float.
Interval rule_multilinear(const Typing *typing, const Node *node);
