// The choices that the meaning of a program depends on.
#pragma once

#include "semantics/base/limit.h"

#include <stdbool.h>

struct Graph;

typedef enum { PRECISION_DOUBLE, PRECISION_SINGLE } Precision;
typedef enum { RATES_FLEXIBLE, RATES_STRICT, RATES_COERCE } RateMode;
typedef enum { VECTORIZE_CAUSAL, VECTORIZE_LOOKAHEAD } VectorizeMode;
typedef enum { SELF_NEW, SELF_PREVIOUS } SelfMode;

typedef struct {
    Precision
        precision; // of literals, inputs and controls; of arithmetic too, unless `bits` is set
    int bits;      // when not 0, arithmetic is MPFR's with this many bits
    RateMode rates;
    VectorizeMode vectorize;
    SelfMode self;
    int sample_rate;
    int block_size;
    double input_low, input_high; // what the checker may assume of inputs that declare no range
    const char *process;          // the Faust definition that is the program
    const char *const *include_folders; // ends with NULL; may be NULL
    // Sets the `host` of each foreign function of a graph, or reports why not. NULL refuses them
    // all.
    bool (*load_foreign)(struct Graph *graph);
    int64_t limits[LIMIT_COUNT];
} Settings;

Settings settings_default(void);
