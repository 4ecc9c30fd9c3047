// Which nodes may be undefined, and which stay defined however they are rounded.
#pragma once

#include "semantics/signal/traversal.h"
#include "typing/intervals/hazards.h"

// By node: whether it is at risk, or something that flows into it is.
const bool *find_reached(Arena *arena, const Graph *graph, const Components *loops,
                         const bool *is_at_risk);
// By node: that, or it is undefined at ticks at which a guard discards it.
const bool *find_undefined(Arena *arena, const Typing *typing, const bool *is_reached);
// Whether it stays defined if its operands are rounded in another way.
bool has_margin(const Typing *typing, const Node *node);
// Whether it may be infinite by the `usual` intervals, though it is defined and its operands are
// finite.
bool may_overflow_first(const Typing *typing, const Interval *usual, NodeId id);
