// The static schedule of a network, and where each signal keeps its samples.
#pragma once

#include "interp/stream/running/stage.h"

typedef struct {
    Arena *arena;
    GPtrArray *live; // of Signal
    Stage *stages;
    size_t stage_count;
} Plan;

// Replaces the plan, between slices. Signals that are new to it start with a past of zeros. Halts
// the network after reporting an error.
void plan_make(Plan *plan, Network *network);
void plan_clear(Plan *plan);
