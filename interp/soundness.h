// The test of subject reduction: run a program, and compare every sample of every node with the
// node's interval, and every undefined operation that reaches an output with the checker's risks.
#pragma once

#include "interp/engine.h"
#include "typing/intervals/hazards.h"

// What the checker claims of an elaborated graph.
typedef struct {
    Typing typing;
    const GArray *risks; // of Risk
} Claims;

typedef struct {
    uint64_t compared;     // numbers
    const char *violation; // the first, described; NULL when there is none
    NodeId node;           // where it is: an input or a control if the stimulus left its range
} Soundness;

Claims claims_of(Arena *arena, const Graph *graph);

// Returns false after reporting an error.
bool test_soundness(Arena *arena, const Claims *claims, EngineOpener open, const Stimulus *stimulus,
                    int64_t ticks, Soundness *result);
