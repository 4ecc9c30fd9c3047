// The stimuli that `diff` tries when it is given none.
#pragma once

#include "interp/program.h"
#include "tools/io/stimulus_spec.h"

// Long enough for a sample to pass through the program's delays, as far as its size affords.
int64_t default_ticks(const Program *program);

// An array of StimulusSpec: an impulse; noise with the buttons pressed; and, if there are controls,
// the same with all at their least, all at their greatest, and moving. The inputs also respect the
// types of `other`, which may be NULL.
GArray *default_stimuli(Arena *arena, const Graph *graph, const Graph *other, int64_t ticks);

bool reads_block_size(const Graph *graph);
