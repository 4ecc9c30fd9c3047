// From λmmm to the signal graph.
#pragma once

#include "interp/mmm/unit.h"
#include "semantics/signal/graph.h"

typedef struct {
    // Elaborated. With `refusal`, it has the program's inputs and outputs, and no more meaning.
    Graph *graph;
    const Diagnostic *refusal; // why the program is no signal graph, or NULL
    // For each of the module's partials, a node of `graph` that is written at the same place.
    const NodeId *blame;
} Lowering;

// Also warns of the traps. Returns NULL after reporting an error that every run would meet.
Lowering *mmm_lower(const Unit *unit);
