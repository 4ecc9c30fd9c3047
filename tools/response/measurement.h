// The frequency response of a program, from its response to a small impulse.
#pragma once

#include "interp/program.h"
#include "tools/io/stimulus_spec.h"

typedef struct {
    const Program *program;
    EngineChoice engine;
    size_t input;
    int64_t ticks; // of the impulse response; 0 for as long as it takes to die away
    const double *hertz;
    size_t count;
} Sweep;

// By frequency.
typedef struct {
    const double *decibels, *degrees;
} Response;

// One for each output, at the controls of `spec`; NULL after reporting an error. It warns if the
// program is not linear and time-invariant, does not settle, or may still hold the impulse.
const Response *measure_response(Arena *arena, const Sweep *sweep, const StimulusSpec *spec);
