// A run's outputs on the one rational time axis, a window at a time.
#pragma once

#include "interp/program.h"

// The samples of one signal in a window.
typedef struct {
    size_t count;
    const double *values;
    const Taint *taints; // or NULL
    int64_t first;       // on the base clock: the tick of the first sample
    mpq_t *times;        // on any other: the time of each; else NULL
} Stretch;

typedef struct {
    mpq_srcptr start, end;
    const Stretch *stretches; // by signal
    double done;              // the part of the whole span that lies before `end`
} Window;

typedef struct Timeline Timeline;

// The signals over [from, until). The arena owns the timeline. Returns NULL after an error.
Timeline *timeline_open(Arena *arena, const Program *program, EngineChoice engine,
                        const Stimulus *stimulus, const GArray *signals, mpq_srcptr from,
                        mpq_srcptr until);
// The next window, valid until the next call. NULL at the end, or after an error.
const Window *timeline_next(Timeline *timeline);

// The time of sample i of a stretch of `node`.
void stretch_time(const Stretch *stretch, const Node *node, size_t i, mpq_ptr time);
// When a node has that sample, as in "at time 3/2".
const char *sample_moment(Arena *arena, const Node *node, int64_t sample);
