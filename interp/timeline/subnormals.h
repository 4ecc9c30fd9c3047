// Whether the state of a loop decays into subnormal numbers in a run. A state that only passes
// through them as it rises from 0 has not decayed.
#pragma once

#include "interp/program.h"
#include "interp/stimuli/stimulus_spec.h"

// Nodes times ticks that `eval` spends on running a program again.
#define MOST_RERUN_WORK 4e9

typedef struct {
    NodeId node;       // the first state to decay, or NO_NODE
    int64_t sample;    // of that node: the first subnormal one of its decay
    int64_t ticks;     // that were run: enough for `eval` to notice it
    double peak;       // of the state, before that
    bool is_cut_short; // the run failed or took too much work, so there may be a decay unseen
} Decay;

// Why the stream engine cannot show the inner signals of a program, or NULL.
const char *why_no_float_signals(const Program *program);

// The states of the loops that these NamedSignals read, as an array of NodeId.
GArray *loop_states(Arena *arena, const Graph *graph, const GArray *signals);

// Runs the stream engine, for a decay that starts within `ticks`. Reports nothing.
Decay find_decay(const Graph *graph, const GArray *states, const StimulusSpec *spec, int64_t ticks);

// The warning `denormal`.
Diagnostic *warn_of_decay(const Graph *graph, Decay decay);
