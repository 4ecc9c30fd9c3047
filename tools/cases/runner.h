// Runs a case file as a user would: each run is mrsem itself, started anew.
#pragma once

#include "semantics/base/arena.h"

typedef enum {
    CASE_PASSED,
    CASE_FAILED,
    CASE_SKIPPED,        // every run is for other versions of the compiler
    CASE_PARTLY_SKIPPED, // some are, and the rest passed
    CASE_HAS_NO_RUN,
    CASE_UNREADABLE,
    CASE_OUTCOMES
} CaseOutcome;

typedef struct {
    const char *only;   // a command, or NULL for all
    const char *engine; // of each `eval` that names none, or NULL
    const char *faust;  // the compiler of each `diff` and `prove`, or NULL
    unsigned timeout;   // seconds for one run
} CaseOptions;

// Appends a line to `failures` for each expectation that does not hold. May be called from several
// threads at once.
CaseOutcome case_run(const char *path, const CaseOptions *options, GString *failures);

// The worst verdict of the case's `diff` runs, whatever it expects; NULL if it has none, and
// "error", with the cause appended to `failures`, if one gives no verdict.
const char *case_verdict(Arena *arena, const char *path, const CaseOptions *options,
                         GString *failures);
