// Sample types with intervals: the typing judgement of the 2016 paper.
#pragma once

#include "semantics/signal/graph.h"

// Every number of the signal at t >= 0 is in [low, high], or is a NaN if `may_be_nan`. This holds
// for the arithmetic as executed, for all finite inputs and all control values in their ranges.
typedef struct {
    double low, high;
    bool may_be_nan;
} Interval;

// An interval for each node of the cone of `roots` (NULL: of the whole graph), indexed by NodeId
// and owned by `arena`. The graph needs kinds, shapes, casts and graph.h's order, but no rates or
// clocks; it may still hold OP_LOWEST, OP_HIGHEST and loops that are not causal.
const Interval *infer_intervals(Arena *arena, const Graph *graph, const NodeId *roots,
                                size_t root_count);

// "[3]int[0,1]".
const char *type_text(Arena *arena, const Node *node, Interval interval);
