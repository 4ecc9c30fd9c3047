// The message for two rates that should be one.
#pragma once

#include "semantics/signal/graph.h"

typedef struct {
    NodeId signal; // NO_NODE for a rate that no one signal has
    mpq_srcptr rate;
} RateClaim;

// Reports at `node`, with a note at each operator that produced the rates. Unless they are
// `pinned`, only their ratio is known, and they are shown as multiples of a rate r.
Diagnostic *report_rate_conflict(const Graph *graph, NodeId node, RateClaim a, RateClaim b,
                                 bool pinned);
