// Proposes a position of the controls at which a goal may be met.
#pragma once

#include "tools/diff/stimuli/coverage.h"
#include "tools/diff/stimuli/takes.h"

// The goal is of `graph`, in which `partners` finds the instrument's controls; NULL if it is the
// instrument's own. `start` is a position at which its node was heard, or NULL. Returns NULL if no
// control helps.
double *position_for(const Instrument *instrument, const Graph *graph, const size_t *partners,
                     Goal goal, const double *start);
