// What a condition tells of the signals that it was computed from, at the same instant.
#pragma once

#include "typing/intervals/typing.h"

enum { FACT_CAPACITY = 16 };

// Start as {0}. Facts past the capacity are forgotten, which is sound.
typedef struct {
    size_t count;
    NodeId earliest; // no node before it depends on a fact
    NodeId nodes[FACT_CAPACITY];
    Interval intervals[FACT_CAPACITY];
} Facts;

Interval facts_interval(const Typing *typing, const Facts *facts, NodeId id);
// Adds that the node's value is in `allowed`. Returns false if that cannot be.
bool facts_assume(const Typing *typing, Facts *facts, NodeId id, Interval allowed);
// The same, and slowly, also back through functions such as `exp`.
bool facts_assume_thoroughly(const Typing *typing, Facts *facts, NodeId id, Interval allowed);
// What the assumed comparisons of a with b say of the node a - b.
Interval facts_on_difference(const Typing *typing, const Facts *facts, const Node *difference);
