// A case file: a program whose comments say what must come out. docs/cases.md gives the format.
#pragma once

#include "semantics/base/context.h"

typedef struct {
    const char *key;  // "out0", "rate in1", "total"...
    const char *want; // what follows the colon
    uint32_t line;
} Expectation;

#define CASE_COMMANDS ((const char *const[]){"eval", "check", "diff", "prove", "response", NULL})

typedef struct {
    const char *command;  // one of CASE_COMMANDS
    char **options;       // ends with NULL
    const char *versions; // of the compiler, for which the expectations hold; NULL for all
    GArray *expectations;
    uint32_t line;
} CaseRun;

bool case_run_uses_compiler(const CaseRun *run);

// An array of CaseRun that the context owns; NULL after reporting an error.
GArray *case_file_read(Context *context, const char *path);
