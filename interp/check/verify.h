// `check --verify`: the checker put to the test on one program.
#pragma once

#include "interp/program.h"
#include "interp/soundness.h"
#include "interp/stimuli/stimulus_spec.h"

typedef struct {
    EngineChoice engine; // by default the direct one, which uses no interval
    int64_t ticks;
    const StimulusSpec *stimulus; // NULL for the boundary scenarios and a few random ones
} Verification;

// Returns how many numbers were compared with their intervals. A number outside, or a run that
// fails, is reported as an error.
uint64_t verify_claims(const Claims *claims, const Verification *verification);
