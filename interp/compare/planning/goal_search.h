// Proposes a position of the controls at which a goal may be met.
#pragma once

#include "interp/compare/planning/coverage.h"
#include "interp/compare/planning/standard_stimuli.h"

// The goal is of `graph`, in which `partners` finds the controls of the maker's graph; NULL if it
// is that graph. `start` is a position at which its node was heard, or NULL. Returns NULL if no
// control helps.
double *position_for(const ScenarioMaker *maker, const Graph *graph, const size_t *partners,
                     Goal goal, const double *start);
