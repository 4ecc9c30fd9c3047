// What a campaign has found: the best case of each cause, which is on disk as soon as it is here.
// Threads may share it.
#pragma once

#include "tools/diff/reports/result.h"
#include "tools/fuzz/batch.h"

typedef struct {
    const char *cause;
    const char *program, *file_text;
    const Result *result;
} Discovery;

typedef struct Discoveries Discoveries;

// `arena` owns the result, and no other thread may use it meanwhile.
Discoveries *discoveries_new(Arena *arena, const Plan *plan);
// Runs a shrunk suspect once more, as its file would. Returns whether it fails there too.
bool discoveries_add(Discoveries *discoveries, const Examiner *examiner, const Suspect *shrunk);
// An array of Discovery, by cause, in `arena`.
GArray *discoveries_list(Arena *arena, Discoveries *discoveries);
