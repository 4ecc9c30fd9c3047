// The choices that the meaning of a program depends on, and the bounds on the work done for it.
#pragma once

#include "semantics/base/limit.h"

#include <glib.h>
#include <stdbool.h>

struct Graph;

typedef enum { PRECISION_DOUBLE, PRECISION_SINGLE } Precision;
typedef enum { RATES_FLEXIBLE, RATES_STRICT, RATES_COERCE } RateMode;
typedef enum { VECTORIZE_CAUSAL, VECTORIZE_LOOKAHEAD } VectorizeMode;
typedef enum { SELF_NEW, SELF_PREVIOUS } SelfMode;

// When work is given up. Once it has passed, it must stay so until that work has returned.
typedef struct {
    int64_t time;     // as g_get_monotonic_time gives it; 0 for none
    int is_cancelled; // atomic: any thread may set it
} Deadline;

// How a proof reads a program. All are false for a run.
typedef struct {
    bool is_modelled;    // a front end fills in all of semantics/signal/host.h
    bool shares_buffers; // an output may be an input's buffer, whatever the code's comment says
    bool varies_count;   // the block size is one more input, the last
} HostSettings;

typedef struct {
    // Of literals, inputs and controls; of arithmetic too, unless `bits` is set.
    Precision precision;
    int bits;       // when not 0, arithmetic is MPFR's with this many bits
    bool is_c_code; // for intervals, a cast that overflows or a shift out of range gives any int
    RateMode rates;
    VectorizeMode vectorize;
    SelfMode self;
    int sample_rate;
    int block_size;
    double input_low, input_high; // what the checker may assume of inputs that declare no range
    HostSettings host;
    const char *process;                // the Faust definition that is the program
    const char *const *include_folders; // ends with NULL; may be NULL
    GHashTable *texts; // by canonical path: read in place of that file, if any; or NULL
    // Sets the `host` of each foreign function of a graph, or reports why not. NULL refuses them
    // all.
    bool (*load_foreign)(struct Graph *graph);
    int64_t limits[LIMIT_COUNT];
    const Deadline *deadline; // or NULL
} Settings;

Settings settings_default(void);

static inline bool deadline_has_passed(const Deadline *deadline) {
    return deadline && (__atomic_load_n(&deadline->is_cancelled, __ATOMIC_SEQ_CST) ||
                        (deadline->time && g_get_monotonic_time() >= deadline->time));
}
