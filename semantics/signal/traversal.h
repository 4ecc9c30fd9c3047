// Walks over a graph that use no C recursion.
#pragma once

#include "semantics/signal/graph.h"

// Whether a walk goes from a node to one of its operands. NULL follows every edge.
typedef bool (*EdgeFilter)(const Graph *graph, NodeId user, size_t operand, const void *data);

// For each node, whether it is a root or an operand of one, however far down.
bool *graph_cone(Arena *arena, const Graph *graph, const NodeId *roots, size_t root_count,
                 EdgeFilter follow, const void *data);
// The node of each output.
NodeId *output_nodes(Arena *arena, const Graph *graph);
// A filter that stays out of the generators of tables.
bool edge_is_sampled(const Graph *graph, NodeId user, size_t operand, const void *data);
// One that also leaves out what only a bargraph or an `attach` keeps alive.
bool edge_is_heard(const Graph *graph, NodeId user, size_t operand, const void *data);

// The strongly connected components. Component c is order[starts[c]] to order[starts[c + 1] - 1],
// by increasing id, and comes after the components that it reads.
typedef struct {
    uint32_t count;
    NodeId *order;
    uint32_t *starts;
    uint32_t *of_node;
    bool *is_loop; // by component
} Components;

Components graph_components(Arena *arena, const Graph *graph, EdgeFilter follow, const void *data);

// The nodes that read node n are nodes[starts[n]] to nodes[starts[n + 1] - 1], once for each edge.
typedef struct {
    uint32_t *starts;
    NodeId *nodes;
} Users;

Users graph_users(Arena *arena, const Graph *graph);
