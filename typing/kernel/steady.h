// A program in exact arithmetic, long after its controls have stopped moving.
#pragma once

#include "semantics/signal/traversal.h"
#include "typing/intervals/typing.h"

typedef struct {
    Typing typing; // what each signal tends to stay in
    // By node, for a signal that tends to a function of the controls: the node that has that value,
    // which is the signal itself unless it is a smoother or a delay. Otherwise NO_NODE.
    const NodeId *limits;
    const uint32_t *ranks; // by node: a settled node reads only nodes of a lower rank
} Steady;

// From intervals that hold in exact arithmetic at all times.
Steady steady_of(Arena *arena, Typing exact);

static inline bool steady_is_settled(const Steady *steady, NodeId id) {
    return steady->limits[id] != NO_NODE;
}

// The memory of a sample-and-hold. It stands still, but at a value that the controls do not tell.
static inline bool steady_is_held(const Steady *steady, NodeId id) {
    Op op = typing_node(&steady->typing, id)->op;
    return steady->limits[id] == id && (op == OP_MEM || op == OP_DELAY);
}

// An array of NodeId: the settled nodes that depend on controls and lead to `roots`, each after
// those that it reads.
GArray *steady_cone(Arena *arena, const Steady *steady, const NodeId *roots, size_t root_count);
// Types such a cone, in place in `intervals`, for these ranges of its controls.
void steady_type_cone(const Steady *steady, const GArray *cone, const Interval *controls,
                      Interval *intervals);
