// Sample types with intervals: the typing judgement of the 2016 paper.
#pragma once

#include "typing/intervals/typing.h"

// An interval for each node of the cone of `roots` (NULL: of the whole graph), owned by `arena`.
// It holds every sample at t >= 0 of the arithmetic as executed, for all finite inputs and all
// control values in their ranges; of a node that only fills tables, the samples that do.
// The graph needs kinds, shapes, casts and graph.h's order, but no rates or clocks; it may still
// hold OP_LOWEST, OP_HIGHEST and loops that are not causal.
Typing infer_types(Arena *arena, const Graph *graph, const NodeId *roots, size_t root_count);

// The same as users see them, indexed by NodeId: never empty, and with an input's bounds infinite.
const Interval *infer_intervals(Arena *arena, const Graph *graph, const NodeId *roots,
                                size_t root_count);
// One of those.
Interval shown_interval(const Typing *typing, NodeId id);

// "[3]int[0,1]".
const char *type_text(Arena *arena, const Node *node, Interval interval);
