// What is shown to a person: diagnostics, colour and progress.
#pragma once

#include "semantics/base/context.h"
#include "semantics/base/quoting.h"

#include <stdio.h>

// A terminal, and NO_COLOR is not set.
bool wants_colour(FILE *stream);
// Prints the context's diagnostics, and forgets them.
void print_diagnostics(Context *context, FILE *stream);

// A progress bar on stderr, drawn only on a terminal and only once the job has taken a while.
typedef struct {
    int64_t next_draw; // monotonic microseconds
    bool enabled, visible;
} Progress;

Progress progress_start(void);
// Cheap to call often. `fraction` is in [0, 1].
void progress_show(Progress *progress, double fraction, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
// Erases the bar: call it before printing anything else, and at the end.
void progress_clear(Progress *progress);
