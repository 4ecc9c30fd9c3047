// The front end of the Faust language: parse, expand to a block diagram, propagate to signals.
#pragma once

#include "semantics/faust/box.h"
#include "semantics/signal/graph.h"

// The raw graph of a program, or NULL after reporting an error.
Graph *faust_read(Context *context, const Source *source);

// The two halves of faust_read; each returns NULL after reporting an error. The diagram lives in
// `arena`, and the graph does not need it.
const Box *faust_diagram(Context *context, Arena *arena, const Source *source);
Graph *faust_propagate(Context *context, const Box *diagram);
