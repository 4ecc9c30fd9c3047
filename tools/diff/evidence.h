// How far rounding can move each number of a trial's outputs, as other runs of it have shown.
#pragma once

#include "tools/diff/trial.h"

// For each number of an output, the two greatest distances of another run from the recorded one.
typedef struct {
    double *farthest, *next;
} Spread;

// Which outputs a run is for, and how long it is.
typedef struct {
    const size_t *outputs;
    size_t output_count;
    int64_t ticks;
} Inquiry;

// Both add a run to a recorded trial's evidence. Successive runs round differently; the second
// function's hardly rounds at all. Neither does anything for a program that has no signal graph.
void evidence_add_jittered(Trial *trial, const Inquiry *inquiry);
void evidence_add_precise(Trial *trial, const Inquiry *inquiry);

const Spread *evidence_spread(Trial *trial, size_t output);

// One number of an output, as the precise run has it.
bool evidence_true_value(const Trial *trial, size_t output, size_t index, double *value);

// |a - b|: 0 for two NaNs or equal infinities, and infinite when only one is such.
static inline double distance(double a, double b) {
    return a == b || (isnan(a) && isnan(b)) ? 0 : isnan(a - b) ? INFINITY : fabs(a - b);
}
