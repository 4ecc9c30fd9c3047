// Where the values of a signal come from: a path back to an input or a control.
#pragma once

#include "typing/intervals/typing.h"

// For each node, the operand that is the next step back; NO_NODE at the end of a path.
typedef struct {
    const Typing *typing;
    NodeId *to_source; // by a shortest path through signals that vary
    NodeId *to_loss;   // through unbounded signals, to the node at which the bounds are lost
} Causes;

Causes causes_new(Arena *arena, const Typing *typing);

// Whether a signal may be NaN, or as large as its kind allows.
bool is_unbounded(const Typing *typing, NodeId id);
// The node at which an unbounded signal lost its bounds; otherwise the node itself.
NodeId cause_of_loss(const Causes *causes, NodeId id);
// The nodes from `id` back through cause_of_loss to an input or a control, if there is one,
// without the casts that the text does not show.
GArray *cause_path(Arena *arena, const Causes *causes, NodeId id);
