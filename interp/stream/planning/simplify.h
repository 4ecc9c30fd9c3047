// Passes that leave every sample as it is.
#pragma once

#include "interp/stream/network.h"

// Makes the readers of a copy read its source, with its lag: a short delay then costs nothing.
void bypass_copies(Network *network);
// Wakes the dormant signals that a tripped source of taints reaches.
void wake_taints(Network *network);
// The signals that must be computed for the taps, the inputs and the watches, by increasing id.
GPtrArray *live_signals(Arena *arena, Network *network);
// Merges arithmetic that is read once into the formula that reads it.
void fuse_formulas(Network *network, const GPtrArray *live);
