// The part of a sample type that evaluation needs: int or float, and the dimensions.
#pragma once

#include "semantics/signal/graph.h"

// Gives each node of a tidy graph its kind and shape, and adds the casts that the signatures call
// for, after which the graph needs tidying. Returns false after reporting an error.
bool infer_shapes(Graph *graph);
