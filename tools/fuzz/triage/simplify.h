// Shrinks a failure. Each round puts all the simpler specimens into one program, so that a few
// compilations do the work of hundreds.
#pragma once

#include "tools/fuzz/triage/cause.h"

typedef struct {
    Arena *arena;
    const Examiner *examiner;
    const GArray *configs; // of Config: those to fall back on, from the plainest
    // Runs a failure in a program of its own, and returns whether it fails there too.
    bool (*record)(const FailedCase *failure, void *data);
    void *data;
} Simplifier;

// Makes `failure` as simple as it can be. Returns whether that was recorded.
bool simplify(const Simplifier *simplifier, FailedCase *failure);
