// A case file: a program whose comments say what must come out. docs/cases.md gives the format.
#pragma once

#include "semantics/base/context.h"

typedef struct {
    const char *key;  // "out0", "rate in1", "total"...
    const char *want; // what follows the colon
    uint32_t line;
} Expectation;

typedef struct {
    const char *command; // eval, check or diff
    char **options;      // ends with NULL
    GArray *expectations;
    uint32_t line;
} CaseRun;

// An array of CaseRun that the context owns; NULL after reporting an error.
GArray *case_file_read(Context *context, const char *path);
