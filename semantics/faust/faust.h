// The front end of the Faust language: parse, expand to a block diagram, propagate to signals.
#pragma once

#include "semantics/signal/graph.h"

// The raw graph of a program, or NULL after reporting an error.
Graph *faust_read(Context *context, const Source *source);
