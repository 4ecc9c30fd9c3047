// Tests a law, and shrinks its first counterexample.
#pragma once

#include "proofs-tests/laws/engine/law.h"

typedef enum {
    OUTCOME_HOLDS,
    OUTCOME_REFUTED,
    OUTCOME_DERAILED, // a case could not be tested: see trial_derail
    OUTCOME_VACUOUS,  // of 100 cases or more, under a tenth were non-trivial
} LawOutcome;

typedef struct {
    const Law *law;
    LawOutcome outcome;
    int64_t cases; // tried, up to the first that failed
    int64_t nontrivial;
    const char *counterexample; // lines of text, or NULL
    const char *tape;           // of the counterexample, as tape_text writes it
} LawResult;

// A law that is expected to be false is tried on at least this many cases, so that its outcome
// does not depend on the seed.
enum { LEAST_SEARCH = 20000 };

typedef struct {
    uint64_t seed;
    int64_t cases; // 0 for the law's default
    // Unless NULL, called before each case with the share of the cases that are done, and after it
    // with no trial.
    void (*watch)(void *data, const Trial *trial, double done);
    void *data;
} LawPlan;

// The result depends on the law, the seed and the number of cases alone. `arena` owns its text.
LawResult law_test(Arena *arena, const Law *law, const LawPlan *plan);
// The one case that `tape` makes, with its story in `counterexample` if it fails.
LawResult law_replay(Arena *arena, const Law *law, const LawPlan *plan, Tape tape);

bool law_came_out_as_expected(const LawResult *result);
