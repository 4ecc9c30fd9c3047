// Why a sample has its value, and a signal its rate, as text.
#pragma once

#include "interp/explain/sampler.h"

typedef struct {
    Arena *arena;
    const Graph *graph;
    const char **names; // by node, or NULL
    GString *out;
} Explanation;

// The equations that give the sample, `depth` deep, and then the way back to where a value that is
// not finite arose.
void explain_sample(const Explanation *explanation, Sampler *sampler, SampleId sample,
                    int64_t depth);
// The changes of rate between the signal and whatever fixes its rate.
void explain_rate(const Explanation *explanation, NodeId id);
