// What the reference computes for a phrase, which is how the generator sees where it is going.
#pragma once

#include "tools/fuzz/phrase.h"

typedef struct {
    Arena *arena; // takes new phrases
    const Settings *settings;
} Lab;

typedef struct {
    Kind kind;
    double low, high;
    double values[RUN_TICKS];
} Observation;

// Returns whether a comparison of `phrase` can be expected to give a firm verdict: the reference
// accepts it, no operation in it is undefined or near overflow, even in a branch that is not
// taken, and other ways of rounding hardly move the result.
bool observe(const Lab *lab, const Phrase *phrase, Observation *seen);
