// The child process that runs a compiled program, so that its crash or hang is only a verdict:
//
//     mrsem diff --worker BACKEND PRECISION LIBRARY [FILE FLAG...]
//
// LIBRARY is the compiled program, or libfaust, which then compiles or loads FILE. The worker talks
// through the socket that is its stdin, in the records below, all made of doubles. It sends a
// WorkerGreeting, and for each widget a WorkerWidget and its path. Then, for each run, it reads a
// WorkerRun, the changes and the input frames, and sends the output frames block by block.
#pragma once

#define WORKER_OPTION "--worker"

// Its exit statuses, with the reason on stderr.
enum { WORKER_REJECTS = 3, WORKER_LACKS_TOOL = 4, WORKER_FAILS = 5 };

typedef struct {
    double inputs, outputs, widgets;
} WorkerGreeting;

typedef struct {
    double init, min, max, path_length;
} WorkerWidget;

typedef struct {
    double sample_rate, block_size, ticks, changes;
    double mixes;       // 1 if the code is to add to its outputs, as under -cm
    double is_in_place; // 1 if each output is to share the buffer of the input of its number
} WorkerRun;

// A block ends early at the tick of a change.
typedef struct {
    double tick, widget, value;
} WorkerChange;

// `argv` starts at BACKEND. Returns the exit status.
int worker_main(int argc, char **argv);
