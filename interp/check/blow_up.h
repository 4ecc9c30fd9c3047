// The search for a setting of the controls at which a program blows up. It is found by the growth
// of each loop, and counts only once a run has shown it.
#pragma once

#include "interp/stimuli/scenario.h"
#include "typing/stability.h"

typedef struct {
    const Gap *gap;        // the loop that passed BLOW_UP_LEVEL first
    const double *setting; // by control; NaN for one that stays at its default
    Scenario scenario;     // that shows it
    size_t output;
    double value; // that output's first that is too large or not finite
} BlowUp;

// At the graph's present sample rate. In single precision it also tries the loops that are proved,
// since their rounded coefficients may not be. NULL if none was found.
const BlowUp *find_blow_up(Arena *arena, const Graph *graph, const StabilityProof *proof,
                           double effort);
