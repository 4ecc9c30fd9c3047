// Inside the reducer: the smallest failing program so far, and the test of a smaller one.
#pragma once

#include "interp/stimuli/scenario.h"
#include "tools/diff/reducing/reduce.h"

typedef struct {
    Arena *arena;
    const Reduction *reduction;
    Settings settings;
    const char *path; // of the first program, so that its imports are found
    Case best;
    Scenario script;     // for the controls of the first program, so that it outlasts changes
    const char *symptom; // of a crash or a rejection: what must stay the same in its message
    bool *failing;       // for each output of the last program that had a mismatch
    bool is_rejected;    // by the reference, as every smaller program must then be
    int attempts, readings;
    int64_t deadline;
    GHashTable *tried; // digests of the attempts so far
} Shrinker;

// Whether there is budget for another attempt.
bool shrinker_can_go_on(const Shrinker *shrinker);

// Whether `text` fails in the same way under `script`.
bool shrinker_probe(Shrinker *shrinker, const char *text, const Scenario *script);
// The same; if it does, it becomes the best.
bool shrinker_try(Shrinker *shrinker, const char *text, const char *process,
                  const Scenario *script);

// Those two are hasty. This judges the best on full evidence, whatever the budget.
bool shrinker_confirm(Shrinker *shrinker);

// The part of a message that does not change with names and places.
const char *symptom_of(Arena *arena, const char *message);
// The failure in an outcome, with copies in `arena`.
void case_take_outcome(Arena *arena, Case *failure, const Outcome *outcome);

// The ways to shrink. The first cuts the signal graph and exports it, which leaves no library.
void shrink_graph(Shrinker *shrinker, size_t output);
void shrink_text(Shrinker *shrinker);
// Replaces imports by the definitions that are used. Returns whether that still fails.
bool inline_libraries(Shrinker *shrinker);

// The best program as the reference reads it, owned by `arena`; NULL if it is rejected.
const Program *shrinker_read_best(Arena *arena, const Shrinker *shrinker);
