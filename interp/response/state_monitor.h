// Watches all that a running program stores, since quiet outputs do not show that it is quiet.
#pragma once

#include "interp/program.h"

typedef struct StateMonitor StateMonitor;

typedef enum {
    MONITOR_SILENCE,        // one run with no input
    MONITOR_IMPULSE,        // how a run differs from one in which nothing changes
    MONITOR_IMPULSE_MOVING, // how it differs from one in which something does
} MonitorMode;

// For runs at the controls of `stimulus`. If the program has no graph, it sees the outputs alone.
StateMonitor *monitor_new(Arena *arena, const Program *program, const Stimulus *stimulus,
                          MonitorMode mode);
// A run with the taps that the monitor needs, the outputs first, and no stimulus yet.
Run monitor_run(const StateMonitor *monitor);
// Takes the next `ticks` ticks. `silence` is the run with no input, or NULL if `blocks` is.
void monitor_add(StateMonitor *monitor, const Block *blocks, const Block *silence, int64_t ticks);

typedef struct {
    const Node *active; // a signal that may yet change an output, or NULL
    int64_t quiet_from; // the tick from which none of the others can
} Activity;

// A signal is quiet when it has kept its value, to a part in 10^9, for as long as a change could
// take to reach an output, and for the last eighth of the run. What an impulse has left in it must
// not have grown since the check before; in an output, or where something moves, it must be gone.
Activity monitor_check(StateMonitor *monitor);
