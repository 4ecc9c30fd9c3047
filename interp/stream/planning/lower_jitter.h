// The value of a node that a Jitter moves: see running/jitter.h.
#pragma once

#include "interp/stream/planning/moves.h"

// For a literal or a numeric operator that gives a float. It is not yet rounded to the precision.
Signal *lower_jittered(Site site);
