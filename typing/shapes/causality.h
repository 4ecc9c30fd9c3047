// A signal may depend on itself only through the past.
#pragma once

#include "semantics/signal/graph.h"

// On a raw graph without aliases: every live loop has a delayed operand, and passes through no
// table's generator. Returns false after reporting an error.
bool check_loops_have_delays(const Graph *graph);

// For each node of a graph with shapes, the number of samples by which it surely delays its delayed
// operand. For a delay that is on no loop this may be 0, whatever its amount.
int64_t *least_delays(Arena *arena, const Graph *graph);

// On a graph with shapes: one of the delays on each loop is at least 1. Marks the others
// `may_not_delay`, and reorders the graph if their operands came after them.
bool check_delays_are_positive(Graph *graph);
