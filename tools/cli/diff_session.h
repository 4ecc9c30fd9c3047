// A whole run of `diff` or `prove`: the survey, its report, and the exit status.
#pragma once

#include "tools/cli/diff_arguments.h"
#include "tools/diff/survey.h"
#include "tools/prove/baseline.h"

typedef struct {
    Examiner examine;
    const char *reduce_path;      // of `diff`, or NULL
    const Baseline *baseline;     // of `prove`, or NULL
    const char *certificate_path; // likewise
    bool allows_open;             // likewise
} SessionRequest;

// `diff` is NULL after an error, which this prints.
Status session_run(const Command *command, Options *options, DiffOptions *diff,
                   SessionRequest request);
