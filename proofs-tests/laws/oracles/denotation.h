// Section 8 of the 2009 paper, directly: a block diagram is a function from sheafs to sheafs, and a
// loop is a least fixed point. It shares nothing with propagation or with the interpreters.
#pragma once

#include "proofs-tests/laws/generators/diagrams.h"

// A signal that is defined before `support`, and bottom from there on. Its numbers are 32-bit ints.
typedef struct {
    size_t support;
    const Shape *shape;
    const int32_t *numbers;
} History;

typedef struct {
    size_t count;
    const History *signals;
} Sheaf;

// E[diagram] applied to `inputs`. Every signal on the way is cut at `horizon` samples, which makes
// the fixed points finite; the semantics being monotone, the result is a prefix of the true one.
Sheaf denote(Arena *arena, const Diagram *diagram, Sheaf inputs, size_t horizon);
