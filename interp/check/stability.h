// Whether a program can blow up: proved not to, shown to, or neither.
#pragma once

#include "interp/soundness.h"
#include "interp/stimuli/stimulus_spec.h"

// From best to worst.
typedef enum {
    STABILITY_BOUNDED,
    STABILITY_STABLE,
    STABILITY_OPEN,
    STABILITY_BLOWS_UP,
    STABILITY_COUNT
} Stability;

const char *stability_name(Stability stability);

typedef struct {
    Stability stability;
    Diagnostic *warning; // of a blow-up, in the program's context, with its witness
    // Why it is open, or NULL.
    const char *reason;
    const Origin *origin;
    const StimulusSpec *stimulus; // of the blow-up
} StabilityFinding;

// At the present sample rate, for which the claims are made. `options` start the witness,
// and end with NULL. `effort` is 1 by default.
StabilityFinding find_stability(const Claims *claims, const char *const *options, double effort);
