// A child process with a time limit, whose messages are kept.
#pragma once

#include "tools/diff/sides/workspace.h"

// Where and how children run.
typedef struct {
    Workspace *workspace;
    Context *context; // takes the errors of usage
    Arena *arena;
    const char *folder;
    double timeout; // seconds
} Site;

typedef struct {
    const Site *site;
    pid_t leader;     // 0 once it has ended
    int channel;      // a socket whose other end is the child's stdin
    int log;          // what it prints
    int64_t deadline; // in monotonic microseconds
} Child;

typedef struct {
    bool timed_out;
    int signal; // that killed it, or 0
    int status; // of its exit
    const char *log;
} Ending;

// Both return false after reporting that the program cannot be started.
bool child_start(Child *child, const Site *site, const char *const *argv);
// Runs a child, with nothing to read, to its end.
bool child_run(const Site *site, const char *const *argv, Ending *ending);

void child_restart_clock(Child *child);
// Both stop short when the child has gone or its time is up. The second counts the bytes read.
bool child_send(Child *child, const void *bytes, size_t size);
size_t child_receive(Child *child, void *bytes, size_t size);

// Waits, until its time is up, for the child to end.
Ending child_wait(Child *child);
// Kills it, unless it has ended.
void child_stop(Child *child);

static inline bool ending_is_success(Ending ending) {
    return !ending.timed_out && !ending.signal && !ending.status;
}

// "`who` was killed by signal 11 (Segmentation fault)" or the like, then the start of its log.
const char *ending_text(const Site *site, Ending ending, const char *who);
