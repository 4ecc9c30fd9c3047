// Adding nodes to a graph without adding the same one twice.
//
// Two nodes are the same when their op, operands, size, value, kind, data pointer and scope are. A
// TIMED operator whose operands are all constant expressions takes its rate and clock from its
// use, so the caller must give it a different scope wherever those may differ.
#pragma once

#include "semantics/signal/graph.h"

typedef struct Sharing Sharing;

Sharing *sharing_new(Graph *graph);
void sharing_free(Sharing *sharing);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sharing, sharing_free)

// graph_add, unless an equal node was added through `sharing`. The first origin stays.
NodeId sharing_add(Sharing *sharing, Node node);

// Whether two nodes are the same expression written twice, loops included. At one rate and on one
// clock they are then one signal.
bool same_expression(const Graph *graph, NodeId a, NodeId b);
