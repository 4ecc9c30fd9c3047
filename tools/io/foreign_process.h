// The process in which one program's own C code runs, so that a function that exits, crashes or
// hangs fails only that program. What the code prints goes to stderr.
#pragma once

#include "semantics/signal/foreign.h"

// `mrsem FOREIGN_WORKER_OPTION LIBRARY` is that process.
#define FOREIGN_WORKER_OPTION "--foreign-worker"
// The library has one of these for each function, by its index among the graph's `foreigns`.
#define FOREIGN_WRAPPER "mrsem_foreign_%u"

// Starts the process, which ends with the graph's context, and waits until it has loaded the
// library. Returns NULL after reporting an error, at `origin` if the code is to blame.
ForeignHost *foreign_process_start(const Graph *graph, const char *library, const Origin *origin);

// Returns the exit status.
int foreign_worker_main(const char *library);
