// Runs a case file as a user would: each run is mrsem itself, started anew.
#pragma once

#include <glib.h>

typedef enum {
    CASE_PASSED,
    CASE_FAILED,
    CASE_HAS_NO_RUN,
    CASE_UNREADABLE,
    CASE_OUTCOMES
} CaseOutcome;

// `only` is a command, or NULL for all. Appends a line to `failures` for each expectation that does
// not hold. May be called from several threads at once.
CaseOutcome case_run(const char *path, const char *only, unsigned timeout, GString *failures);
