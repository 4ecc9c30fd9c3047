// The proof that a program is stable: docs/stability.md.
#pragma once

#include "typing/kernel/boundedness.h"

// A run that passes this has blown up, so a bound counts only below it.
#define BLOW_UP_LEVEL 1e12

// Whether the intervals keep every output finite, and never NaN.
bool outputs_are_bounded(const Typing *typing);

typedef struct {
    const Steady *steady;
    GArray *gaps;       // of Gap
    bool lacks_library; // FLINT, without which no loop is proved
} StabilityProof;

// At the graph's present sample rate. `effort` scales the budget, and is 1 by default.
StabilityProof prove_stability(Arena *arena, const Graph *graph, double effort);
// NULL if the program is stable.
const Gap *first_gap(const StabilityProof *proof);
