// How much of its past a delay that varies must keep.
#pragma once

#include "interp/stream/network.h"

// Such a delay starts by keeping everything, so that a short run never pays for intervals. This
// bounds them all once one has kept a fair amount, and returns whether it has.
bool delays_try_bounding(Network *network, const GPtrArray *live);
