// Compares specimens with the compiler, many to a program, since starting the compilers costs as
// much as a hundred expressions do.
#pragma once

#include "tools/diff/comparison.h"
#include "tools/fuzz/generating/render.h"
#include "tools/fuzz/generating/specimen.h"

// Belongs to one thread.
typedef struct {
    Workspace *workspace;
    const DiffOptions *options;
    Context *context; // takes the errors of usage
} Examiner;

// Whether work must end: after an interrupt or an error, no verdict can be trusted.
bool examiner_has_stopped(const Examiner *examiner);

// One program, compared. `arena` owns all of it.
typedef struct {
    Comparison *comparison;
    const char *text;
    const StimulusSpec *stimulus;
    const Outcome *outcome; // NULL if the examiner has stopped
} Experiment;

typedef struct {
    const char *path;
    const Config *config;
    int64_t ticks;
} Conditions;

Experiment examiner_compare_text(Arena *arena, const Examiner *examiner, Conditions conditions,
                                 Rendering rendering);
Experiment examiner_compare(Arena *arena, const Examiner *examiner, Conditions conditions,
                            const Specimen *const *specimens, size_t count);

typedef struct {
    bool is_judged;
    Verdict verdict;
    const char *symptom; // see symptom_of; for a mismatch, whether the right value is infinite
    int64_t tick;        // of a mismatch
} Ruling;

// For output `output`, or for the whole program if it gave no samples.
Ruling ruling_of(Arena *arena, const Outcome *outcome, size_t output);
// Whether both show the same kind of failure.
bool rulings_match(const Ruling *a, const Ruling *b);

// A ruling for each specimen, in `arena`. A program that fails as a whole is halved until the
// specimens to blame are alone; some are left unjudged if that takes too long. With `sought`, a
// crash or a rejection, it stops at the first specimen that has it.
Ruling *examiner_examine(Arena *arena, const Examiner *examiner, const Config *config,
                         const GPtrArray *specimens, const Ruling *sought);
