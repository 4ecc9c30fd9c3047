// A Faust program that a compiler has built, alive in a worker process.
#pragma once

#include "interp/stimulus.h"
#include "tools/diff/sides/toolchain.h"

typedef struct {
    const Site *site;
    Backend backend;
    bool mixes, is_in_place; // under -cm and -inpl
    const char *const *command;
    Dialect dialect;
    Child worker;
    size_t input_count, output_count;
    GArray *controls; // of Control, with the compiler's paths
} Compiled;

// The site's arena owns `*compiled`, and ends its worker.
Failure compiled_open(const Site *site, const DiffOptions *options, const Config *config,
                      const FaustText *program, Compiled **compiled);

// One run of a fresh instance.
typedef struct {
    int64_t ticks;
    int sample_rate, block_size;
    const GArray *changes;       // of ControlChange, by increasing tick, for `controls`
    const double *const *inputs; // a channel for each
    double **outputs;            // set by the run, in its arena
    int64_t ticks_done;          // set by the run: those of the blocks that it completed
} Performance;

// After a failure, the next call starts a new worker.
Failure compiled_perform(Arena *arena, Compiled *compiled, Performance *performance);
