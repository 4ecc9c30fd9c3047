// Whether what a command printed meets an expectation of a case.
#pragma once

#include "tools/cases/case_file.h"

// `eval` and `response` are asked for CSV, the others for JSON.
typedef struct {
    const char *command;
    int status;
    const char *out, *err;
} Answer;

// Its status, and what it printed on stderr.
const char *answer_failure(Arena *arena, const Answer *answer);

// NULL if the expectation holds; else what was found instead.
const char *expectation_miss(Arena *arena, const Answer *answer, const Expectation *expectation);
