// How far rounding can move each number of a playback's outputs, as other runs of it have shown.
#pragma once

#include "tools/diff/playback.h"

// Arrays with an entry for each number of an output.
typedef struct {
    double *farthest, *next; // the two greatest distances of another run from the recorded one
    double *drift;           // the most that one run's gross_part has added up to, so far
    double peak;             // of the recorded run's finite, defined numbers
} Spread;

// Which outputs a run is for, and how long it is.
typedef struct {
    const size_t *outputs;
    size_t output_count;
    int64_t ticks;
} Inquiry;

// Both add a run to a recorded playback's evidence. Successive runs round differently; the second
// function's hardly rounds at all. Neither does anything for a program that has no signal graph.
void evidence_add_jittered(Playback *playback, const Inquiry *inquiry);
void evidence_add_precise(Playback *playback, const Inquiry *inquiry);

const Spread *evidence_spread(Playback *playback, size_t output);

double output_peak(const Playback *playback, size_t output);
// What a difference has beyond a small share of the peak, with its sign, and never more than the
// peak. A shifted pulse or edge adds little of it over time; a lost one does.
double gross_part(double difference, double peak);

// One number of an output, as the precise run has it.
bool evidence_true_value(const Playback *playback, size_t output, size_t index, double *value);

// |a - b|: 0 for two NaNs or equal infinities, and infinite when only one is such.
static inline double distance(double a, double b) {
    return a == b || (isnan(a) && isnan(b)) ? 0 : isnan(a - b) ? INFINITY : fabs(a - b);
}
