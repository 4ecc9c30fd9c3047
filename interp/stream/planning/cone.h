// The nodes that some others depend on. Unlike graph_cone, it follows clocks, and its cost does not
// grow with the rest of the graph, so each table can have a walk of its own.
#pragma once

#include "interp/stream/network.h"
#include "semantics/signal/traversal.h"

// An array of NodeId, in increasing order. `follow` is given `shared` as its data.
GArray *cone_of(Shared *shared, const NodeId *roots, size_t root_count, EdgeFilter follow);
