// What the reference computes for an expression, which is how the generator sees where it is going.
#pragma once

#include "tools/fuzz/generating/expression.h"

struct Specimen;

typedef struct {
    Arena *arena; // takes new expressions
    const Settings *settings;
    unsigned features; // a bit for each Family beyond the usual ones
    // Cases for which this holds are mostly left out. It may be NULL.
    bool (*is_known)(const void *data, const struct Specimen *specimen);
    const void *data;
} Lab;

typedef struct {
    Kind kind;
    double low, high;
    double values[RUN_TICKS];
} Observation;

// Returns whether a comparison of `expression` can be expected to give a firm verdict: the
// reference accepts it, no operation in it is undefined or near overflow, even in a branch that is
// not taken, and other ways of rounding hardly move the result.
bool observe(const Lab *lab, const Expression *expression, Observation *seen);
