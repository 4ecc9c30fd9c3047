// The rate inference of section 5 of the 2016 paper. It shares no reasoning with flexible.h, so
// each tests the other. Both take a graph from elaborate_types.
//
// A name of an environment is a node: an input, or a recursive signal X, which is an operand that
// closes a loop. The paper has no controls and no waveforms: they are scalable, like inputs.
#pragma once

#include "rates/environment.h"

// E → ⟨Δ, r⟩.
typedef struct {
    RateEnvironment *environment; // NULL when no rule applies
    mpq_srcptr rate;
} LocalRate;

// Section 5.3, for the expression at `id`. The caller releases the environment. A failure is
// reported as an error.
LocalRate strict_local_rate(RatePool *pool, const Graph *graph, NodeId id);

typedef enum {
    FIGURE_5_CORRECTED,  // X is equated with its definition while solving
    FIGURE_5_AS_PRINTED, // the two are only compared at the end
} Figure5;

// Section 5.6: gives a rate to each node that is not a constant expression. Returns false after
// reporting an error.
bool infer_strict_rates(RatePool *pool, Graph *graph, Figure5 version);
