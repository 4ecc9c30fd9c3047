// All that `mrsem explain` says of one signal.
#pragma once

#include "interp/program.h"
#include "interp/stimuli/stimulus_spec.h"

enum { DEFAULT_EXPLAIN_DEPTH = 6 };

typedef struct {
    const char *signal; // NULL for out0
    mpq_srcptr time;    // NULL to explain only the rate
    int64_t depth;
    EngineChoice engine;
    StimulusSpec stimulus;
    int64_t ticks; // the most to run for; -1 for as many as the time calls for
} ExplainRequest;

// Returns NULL after reporting an error.
const char *explain_signal(Arena *arena, const Program *program, const ExplainRequest *request);
