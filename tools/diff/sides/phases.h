// Code whose inputs and outputs have rates. A signal of rate r is r channels, which take its
// samples in turn, so that a frame is one unit of time.
#pragma once

#include "interp/compare/playback.h"

// Whether every input and output is a scalar of a whole rate, on no clock.
bool fits_phases(const Graph *graph);
size_t phase_count(const Graph *graph, bool of_outputs);
// In a frame, of graph_tick_rate.
int64_t ticks_in_frame(const Graph *graph);

// NULL after reporting an error.
double **phases_of_inputs(Arena *arena, const Graph *graph, const Stimulus *stimulus,
                          int64_t frames);
// The samples of an output in that many ticks.
Block output_of_phases(Arena *arena, const Graph *graph, size_t output, double *const *channels,
                       int64_t ticks);
