// One way to compile and run a Faust program.
#pragma once

#include "semantics/base/context.h"

typedef enum {
    BACKEND_C,
    BACKEND_CPP,
    BACKEND_INTERP,
    BACKEND_LLVM,
    BACKEND_OCPP,
    BACKEND_WASM
} Backend;

typedef struct {
    Backend backend;          // BACKEND_WASM is the faustwasm package
    Precision precision;      // the reference's too
    const char *const *flags; // for the compiler, beside the precision's; ends with NULL
} Config;

const char *backend_name(Backend backend);
// C or C++, which the system's compiler then builds.
static inline bool backend_writes_code(Backend backend) {
    return backend == BACKEND_C || backend == BACKEND_CPP || backend == BACKEND_OCPP;
}

// "-double" or "-single".
const char *precision_flag(Precision precision);

// `base` with more flags, split as a shell would. -single and -double set its precision.
Config config_with(Arena *arena, Config base, const char *flags);
// `flag` is the short spelling, and finds either.
bool config_has_flag(const Config *config, const char *flag);
// As in "c -double -vec".
const char *config_text(Arena *arena, const Config *config);

// Appends the standard variations of `base` that its back end offers to an array of Config.
void config_variations(Arena *arena, Config base, GArray *configs);
