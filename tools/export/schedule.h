// When each sample of a graph is computed in its export, which has one rate and no clock.
//
// Time is cut into steps. Off any clock a step is a tick of the export. A run of a clock is a fixed
// number of steps, and all the runs that one tick may hold are unrolled: each step of them is a
// lane, a copy of the signals on that clock. A signal has a sample once in every `period` steps.
#pragma once

#include "typing/types.h"

enum { MOST_LANES = 1024, HIGHEST_SAMPLE_RATE = 192000 };

// The time of the base clock, of the generators of tables, or of one clock.
typedef struct Timeline {
    struct Timeline *outer; // that of the clock's own samples; NULL off any clock
    NodeId clock;
    uint32_t index;
    mpq_ptr rate;  // steps in a unit of its time: the least multiple of all the rates on it
    int64_t runs;  // the most that one sample of the clock asks for
    int64_t steps; // in one run
    int64_t lanes; // in one tick
} Timeline;

// Sample k is computed in step k * period, and `latency` ticks late: look-ahead has to wait.
typedef struct {
    const Timeline *timeline;
    int64_t period, latency;
} Beat;

typedef struct {
    const Graph *graph;
    const Interval *intervals;
    // Those at HIGHEST_SAMPLE_RATE, if the graph reads the sample rate: the export may run at it.
    const Interval *other_intervals;
    GPtrArray *timelines; // the base first; each after its outer one
    Beat *beats;          // by node
} Schedule;

// Returns NULL after reporting what cannot be exported.
Schedule *schedule_of(Arena *arena, const Graph *graph);

// The least and the greatest number of samples by which `mem`, `@` or `prefix` reads back.
int64_t least_delay(const Schedule *schedule, const Node *node);
int64_t greatest_delay(const Schedule *schedule, const Node *node);

// Whether all the samples of an int signal are one number, and which.
bool is_fixed(const Schedule *schedule, NodeId id, int64_t *value);

// Reports that plain Faust cannot say what `node` does, and why. Returns false.
bool refuse_export(const Graph *graph, const Node *node, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
