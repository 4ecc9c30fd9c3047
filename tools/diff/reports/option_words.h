// Options turned back into words, for a command that repeats a run.
#pragma once

#include "tools/diff/diff_options.h"

// Each appends to an array of strings, and leaves out what is the default.

// The options that `eval` takes too.
void add_run_options(Arena *arena, const DiffOptions *options, Precision precision,
                     const StimulusSpec *stimulus, int64_t ticks, GPtrArray *words);
// Those that say what the other side is.
void add_other_side_options(Arena *arena, const DiffOptions *options, const Config *config,
                            GPtrArray *words);
