// What the outside world gives to a run: input samples and changes of controls.
#pragma once

#include "semantics/signal/graph.h"

// Writes the next `count` samples of one input. Returns false after reporting an error.
typedef bool (*SampleReader)(void *state, size_t count, double *samples);

typedef struct {
    SampleReader read;
    void *state;
} InputFeed;

// From the time of tick `tick` (see graph_tick_rate) on, the control has this value.
typedef struct {
    int64_t tick;
    size_t control;
    double value;
} ControlChange;

// Feeds are consumed, so a stimulus serves one run.
typedef struct {
    InputFeed *feeds;             // one for each input of the graph
    const ControlChange *changes; // by increasing tick; a later entry wins
    size_t change_count;
} Stimulus;

// A feed that gives samples[0..count) and then zeros. It does not copy them.
InputFeed feed_of_samples(Arena *arena, const double *samples, size_t count);
// The same, but it gives them over and over.
InputFeed feed_of_cycle(Arena *arena, const double *samples, size_t count);

// How engines read: the next `count` samples of an input, the first being its sample `first`,
// rounded to the precision. A value outside the input's declared type is reported as an error.
bool stimulus_read(const Stimulus *stimulus, const Graph *graph, size_t input, int64_t first,
                   size_t count, double *samples);
