// Which nodes of an elaborated graph a drawing shows.
#pragma once

#include "typing/types.h"

typedef struct {
    const char *signal; // an output or a named signal to start from; NULL for all outputs
    int64_t depth;      // how many operators back from there to go; negative for all
    int64_t fold;       // definitions this deep, from 1, are drawn as single boxes; 0 for none
} Focus;

typedef struct {
    const Graph *graph;
    const Interval *intervals;
    const char **names;    // by node: as in the equations of `lower`, or NULL
    unsigned *hazards;     // by node: bit h is set for each Hazard h that it risks
    bool *is_folded;       // by node: a constant, whose value is written into its users
    bool *is_hub;          // by node: a setting with many users, whose name is written into them
    bool *is_shown;        // by node
    bool *is_cut;          // by node: shown, but not all its operands are
    bool *shows_output;    // by output
    bool has_rates;        // some node has a rate other than 1
    struct Group **groups; // by node: the innermost that it is in, or NULL
    size_t node_count;     // with one for each output shown
} View;

// Returns NULL after reporting that there is no such signal.
View *view_of(Arena *arena, const Graph *graph, Focus focus);
// The node that stands for `id`: an implicit cast is not drawn, unless it is a hazard.
NodeId view_node(const View *view, NodeId id);
// Whether an edge is drawn from operand `index` to `node`.
bool view_has_edge(const View *view, const Node *node, size_t index);
