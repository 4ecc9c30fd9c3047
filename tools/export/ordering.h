// The last step of flattening.
#pragma once

#include "semantics/signal/graph.h"

// What the outputs of `circuit` need of it, without aliases and in the order of flatten.h, with
// few loops closed. `circuit` is used up. Returns NULL after reporting a loop that has no `mem`.
Graph *order_circuit(Arena *arena, Graph *circuit);
