// Handing the samples of taps to the caller. They stay in the taps' windows until the next call.
#pragma once

#include "interp/engine.h"
#include "interp/stream/planning/lower.h"

// Lets go of the samples before tick `start`, which is where the last blocks ended.
void taps_start_block(const Lowering *lowering, int64_t start);
// By look-ahead, a sample may need later ones. This is the tick to which a network that has reached
// `now` must run for the taps to be complete up to `end`: ask again there, until it is `now`.
int64_t taps_horizon(const Lowering *lowering, const GPtrArray *live, int64_t now, int64_t end);
// The blocks up to tick `end`.
void taps_deliver(const Lowering *lowering, int64_t end, Block *blocks);
