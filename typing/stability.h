// The proof that a program is stable: docs/stability.md.
#pragma once

#include "typing/kernel/boundedness.h"

// Whether the intervals keep every output finite, and never NaN.
bool outputs_are_bounded(const Typing *typing);

typedef struct {
    const Steady *steady;
    const Gap *gaps;
    size_t gap_count;
    bool lacks_library; // FLINT, without which no loop is proved
} StabilityProof;

// At the graph's present sample rate, at which `check` has found these risks. `effort` scales the
// budget, and is 1 by default.
StabilityProof prove_stability(Arena *arena, const Graph *graph, const GArray *risks,
                               double effort);
// NULL if the program is stable.
const Gap *first_gap(const StabilityProof *proof);
