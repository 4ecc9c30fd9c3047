// A comparison as `diff`, `prove` and `fuzz` ask for it: what the core needs, and the compilers.
#pragma once

#include "interp/compare/request.h"
#include "tools/diff/config.h"
#include "tools/diff/known_faults.h"

// Plain data: copy it to vary a field.
typedef struct {
    CompareRequest request; // a configuration overrides its precision
    const char *faust;      // of --faust, or NULL
    const Config *configs;
    size_t config_count;
    const KnownFaults *known;  // or NULL
    const char *const *denied; // the codes of --deny; ends with NULL, or is NULL
    int jobs;
    const char *worker; // the mrsem binary, which runs compiled programs as a child
} DiffOptions;
