// "Did you mean ...?"
#pragma once

#include "semantics/base/arena.h"

// Start as {.wanted = name}, then offer every name in scope.
typedef struct {
    const char *wanted;
    const char *best; // NULL while nothing is near enough
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);
// "; did you mean `best`?", or "".
const char *suggestion_text(const Suggestion *suggestion, Arena *arena);
