// From a failing program to a case file of a few lines of standalone Faust.
#pragma once

#include "tools/diff/comparison.h"

typedef struct {
    const char *text;    // of the program, in Faust
    const char *process; // the definition of `text` that is the program; NULL for `process`
    Config config;
    StimulusSpec stimulus;
    int64_t ticks;
    int sample_rate;
    Verdict verdict;
    const char *message; // as in Outcome
    // The first sample of a mismatch.
    size_t output;
    int64_t tick;
    double expected, actual;
} Case;

typedef struct {
    Workspace *workspace;
    const DiffOptions *options;
    const Config *config;
    int attempts;   // at most this many programs are compiled, so that a reduction repeats exactly
    double seconds; // and none after this long; 0 for no limit
    // Says whether a smaller program, whose verdict is the same, still shows the same fault. May be
    // NULL.
    bool (*still_fails)(const char *text, const Outcome *outcome, void *data);
    void *data;
} Reduction;

// Shrinks the program of `comparison`, whose last run gave `outcome`, a finding. `output` picks the
// mismatch to keep among outcome->outputs. The case is in `arena`; at worst it has the whole
// program. Returns NULL if no Faust text shows the failure.
Case *reduce(Arena *arena, const Reduction *reduction, Comparison *comparison,
             const Outcome *outcome, size_t output);

// The case as a file that `mrsem test` replays: `title` as a comment, an `eval:` run with the right
// samples, a `diff:` run with the verdict, and the program.
const char *case_file_text(Arena *arena, const DiffOptions *options, const Case *failure,
                           const char *title);
