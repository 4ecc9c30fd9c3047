// Chooses the stimuli that `diff` plays when it is given none: a few standard ones, and then those
// that make a choice, a comparison or a delay length heard which the others have not.
//
// The budget counts operations and not seconds, so that a verdict repeats.
#pragma once

#include "interp/compare/planning/coverage.h"
#include "interp/compare/planning/standard_stimuli.h"

enum { HIGH_RATE = 192000 };

typedef struct {
    const Program *programs[2]; // the second is NULL unless the other side is a program
    const size_t *partners;     // of the first program's controls, in the second
    const int *sample_rates;    // as given
    size_t rate_count;
    bool adds_high_rate; // if a program reads the rate; both must be the same programs at that one
    bool tries_levels;   // of the inputs, to find the one at which rounding is worst
    bool is_precise;     // the other side computes with hundreds of bits, and so slowly
    int64_t ticks;       // of every stimulus; 0 for as many as the program calls for
    int64_t lead_in;     // ticks before those, which are not compared
    double most_ticks;   // that memory allows, in all
} PlanRequest;

typedef struct {
    GArray *runs;           // of PlannedRun
    Coverage *coverages[2]; // NULL for a side that has no signal graph
} StimulusPlan;

StimulusPlan plan_stimuli(Arena *arena, const PlanRequest *request);
// For stimuli that the user has given: how long they are by default, and what they cover.
int64_t plan_long_run(const PlanRequest *request);
StimulusPlan plan_of_playbacks(Arena *arena, const PlanRequest *request,
                               const GPtrArray *playbacks);
