// The ties that a side has taken. Each stands for an operand that rounding has moved over an edge.
#pragma once

#include "interp/compare/judging/variant.h"

// Whether they are results of one operation for the same operands.
static inline bool ties_are_alternatives(const Tie *a, const Tie *b) {
    return a->node == b->node && a->a == b->a && a->b == b->b;
}

// Whether two operations decide between the same two numbers, and so are likely to turn together.
static inline bool ties_are_twins(const Tie *a, const Tie *b) {
    return a->node != b->node && ((a->a == b->a && a->b == b->b) || (a->a == b->b && a->b == b->a));
}

// What the operation gives when the tie is not taken.
double tie_plain_result(const Graph *graph, const Tie *tie);
// The tie's result without the small moves of a remainder: `held`, unless it has jumped from there.
double tie_jump_from(const Graph *graph, const Tie *tie, double held);

// Whether `other` jumps on the same operand as `id`, as `x < 3`, `3 <= x` and `int(x)` do, or on
// the same two, as `x < y` and `y <= x` do.
bool shares_operand(const Graph *graph, NodeId id, NodeId other);

// Puts it in place of its alternative, and gives each operation that shares its operand the result
// for the moved value. `ties` keeps only those that change a result.
void ties_take(GArray *ties, const Graph *graph, const Tie *tie);
// A hash of the ties that a side has taken, in whatever order; 0 for none.
uint64_t ties_key(const GArray *ties, size_t side);
