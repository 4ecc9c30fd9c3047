// Any sample of any node of one run, up to a time. The run is made again for what is not yet known.
#pragma once

#include "interp/program.h"
#include "interp/stimuli/stimulus_spec.h"

// Sample `tick` of a node, counted at its own rate and on its own clock.
typedef struct {
    NodeId node;
    int64_t tick;
} SampleId;

typedef struct Sampler Sampler;

Sampler *sampler_new(Arena *arena, const Program *program, EngineChoice engine,
                     const StimulusSpec *spec, int64_t ticks);
// The numbers of a sample. NULL before time 0, and past the end of the run.
const double *sampler_at(Sampler *sampler, SampleId sample);
// Appends to an array of SampleId what the sample's equation reads.
void sampler_reads(Sampler *sampler, SampleId sample, GArray *reads);
