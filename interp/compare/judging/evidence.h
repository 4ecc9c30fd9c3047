// How far rounding can move each number of a playback's outputs, as variants of it have shown.
#pragma once

#include "interp/compare/judging/variant.h"
#include "interp/compare/playback.h"

// The numbers of one output in one run.
typedef struct {
    size_t count;
    const double *values;
    const double *slack; // for each, the error that storing it may have added; or NULL
} Samples;

// Errors that swing through zero are also measured over stretches of this many numbers.
enum { STRETCH = 32 };

// The least and the greatest value of one number in the runs, and the farthest that any has been
// from both.
typedef struct {
    double low, high, blur;
} Ends;

// The least and the greatest finite value of one number in the other runs. Low is above high if
// there is none.
typedef struct {
    double low, high;
} FiniteRange;

// For one output. The arrays have an entry for each of its numbers, or each stretch.
typedef struct {
    double *farthest, *next; // the two greatest distances of another run from the baseline
    double *typical;         // the geometric mean of `farthest` over a stretch
    double *typical_share;   // the same, with each in units of the baseline's size_above_one
    FiniteRange *finite;     // what may stand in place of a number that is not finite
    bool *may_overflow;   // some run had no finite number there, and it need not be the baseline's
    bool *needs_no_edges; // one of those runs was not made to overflow early
    bool *has_any_sign;   // one of them had the opposite infinity, or had grown until it overflowed
    Ends *ends;           // NULL unless the output has one free jump, and no memory after that
} Spread;

// One side of a request that has a program.
typedef struct {
    Arena *arena;
    Playback *playback;
    GArray *ties;        // of Tie: where the baseline follows the other side
    GArray *tie_history; // of Tie: each that follow_ties has taken, or taken back
    bool *released;      // by node, as in Variation
    bool has_released;   // any
    Samples *baseline;   // by output: the recorded run, or that with the ties taken
    Arena *measures;     // of all that is measured against this baseline
    Spread *spreads;     // by output; each is made when first asked for
    uint64_t runs;
} Evidence;

// Which outputs a run is for, and how long it is.
typedef struct {
    const size_t *outputs;
    size_t output_count;
    int64_t ticks;
} Inquiry;

// For a recorded playback.
Evidence *evidence_new(Arena *arena, Playback *playback);
bool evidence_has_signals(const Evidence *evidence);
// After a change of the ties or of what is released: forgets every spread, and renews the baseline.
void evidence_restart(Evidence *evidence);
Spread *evidence_spread(Evidence *evidence, size_t output);

// The variation that gives the baseline, and that of the moved run with this number.
Variation evidence_variation(const Evidence *evidence);
Variation moved_variation(const Evidence *evidence, uint64_t run, bool mirrors_first);

// The inquiry's outputs in a variant, in `arena`; NULL if the run fails, which is no evidence.
Samples *run_variation(Arena *arena, const Playback *playback, const Variation *variation,
                       const Inquiry *inquiry);
// The same with hardly any rounding: 256 bits, or double precision for a program in single that is
// too long for that or in a sweep. NULL also when that would take more than a few seconds, unless
// it `must`.
Samples *run_precisely(Arena *arena, const Playback *playback, const Inquiry *inquiry, bool must);

// Adds a run that rounds differently from those before it.
void evidence_add_moved(Evidence *evidence, const Inquiry *inquiry);
void evidence_add_samples(Evidence *evidence, size_t output, Samples samples, bool tries_edges);

static inline double size_above_one(double value) {
    return isfinite(value) ? MAX(fabs(value), 1) : 1;
}

// |a - b|: 0 for two NaNs or equal infinities, and infinite when only one is such.
static inline double distance(double a, double b) {
    return a == b || (isnan(a) && isnan(b)) ? 0 : isnan(a - b) ? INFINITY : fabs(a - b);
}
