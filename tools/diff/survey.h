// Many programs in many configurations, several at a time, with their results in order.
#pragma once

#include "tools/diff/reports/result.h"

typedef struct {
    ProgramText candidate;
    const char *const *operands; // as for result_new
} Entry;

// Makes a result, on a thread of the survey's; NULL after an error.
typedef Result *(*Examiner)(Arena *arena, Comparison *comparison, const Config *config,
                            const char *const *operands);

typedef struct {
    Workspace *workspace;
    const DiffOptions *options;
    const Entry *entries;
    size_t entry_count;
    // Called on the caller's thread for each result, in order, while no progress bar is shown.
    // Returns whether to go on.
    bool (*on_result)(Result *result, const Entry *entry, const Config *config, void *data);
    void *data;
    Examiner examine;
} Survey;

Result *examine_by_comparison(Arena *arena, Comparison *comparison, const Config *config,
                              const char *const *operands);
// The result has a `proof`.
Result *examine_by_proof(Arena *arena, Comparison *comparison, const Config *config,
                         const char *const *operands);

// Prints warnings and errors as they come, and returns whether there was no error. A program that
// cannot be read or run as asked is passed over; a missing tool ends the survey. `arena` owns the
// results.
bool survey_run(Arena *arena, const Survey *survey);
