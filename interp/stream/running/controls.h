// The values of the controls over a run.
#pragma once

#include "interp/stream/network.h"

// The state of each control at tick 0.
ControlState *controls_open(Arena *arena, const Graph *graph, const Stimulus *stimulus);
// Makes the changes up to `tick`, from `*next` on, and computes what depends on them again. Returns
// the tick of the next change, or FAR.
int64_t controls_update(Network *network, size_t *next, int64_t tick);
