// A stimulus as the command line spells it.
#pragma once

#include "interp/stimulus.h"
#include "semantics/base/words.h"

// The lists end with NULL, or are NULL.
typedef struct {
    const char *const *inputs;   // each a SPEC of --input
    const char *const *settings; // each NAME=V[@TICK], as for --set
    int64_t press;               // buttons are held for this many ticks
} StimulusSpec;

static inline bool stimulus_is_given(const StimulusSpec *spec) {
    return (spec->inputs && *spec->inputs) || (spec->settings && *spec->settings) ||
           spec->press > 0;
}

// A fresh stimulus for one run, owned by `arena`. Returns NULL after reporting an error.
Stimulus *stimulus_open(Arena *arena, const Graph *graph, const StimulusSpec *spec);

// Appends the options that spell `spec` to an array of strings.
void stimulus_spec_options(Arena *arena, const StimulusSpec *spec, GPtrArray *options);
