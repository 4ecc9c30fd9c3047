// Many programs in many configurations, several at a time, with their results in order.
#pragma once

#include "tools/diff/reports/result.h"

typedef struct {
    Candidate candidate;
    const char *const *operands; // as for result_new
} Entry;

typedef struct {
    Workspace *workspace;
    const DiffOptions *options;
    const Entry *entries;
    size_t entry_count;
    // Called on the caller's thread for each result, in order, while no progress bar is shown.
    // Returns whether to go on.
    bool (*on_result)(const Result *result, const Entry *entry, const Config *config, void *data);
    void *data;
} Survey;

// Prints warnings and errors as they come, and returns whether there was no error. A program that
// cannot be read or run as asked is passed over; a missing tool ends the survey. `arena` owns the
// results.
bool survey_run(Arena *arena, const Survey *survey);
