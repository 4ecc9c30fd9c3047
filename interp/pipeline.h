// From a front end's graph to one that can be run: shapes, causality, rates and clocks, in order.
#pragma once

#include "semantics/signal/graph.h"

// The elaborated graph (see graph.h), or NULL after reporting an error. `raw` is used up.
Graph *elaborate(Graph *raw);

// Its first half, in place: everything but rates and clocks. Returns false after an error.
bool elaborate_types(Graph *raw);
