// A whole run of `diff` or `prove`: the survey, its report, and the exit status.
#pragma once

#include "tools/diff/survey.h"

// `diff` is NULL after an error, which this prints. `reduce_path` may be NULL.
Status session_run(const Command *command, Options *options, DiffOptions *diff, Examiner examine,
                   const char *reduce_path);
