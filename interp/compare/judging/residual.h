// One output while it is being judged: the differences between the two sides that nothing has
// explained yet.
#pragma once

#include "interp/compare/judging/judge.h"

typedef struct {
    const JudgeRequest *request;
    Arena *arena;
    size_t output;
    Evidence *const *sides; // THEIRS is NULL unless the other side is a program
    double unit, peak;      // a few times epsilon; the reference's greatest finite, defined size
    size_t start;           // the first number that is compared

    // Set by residual_reopen.
    Samples samples[SIDES]; // as they are compared: with the ties that have been taken
    size_t count;           // of the numbers that both have
    Spread *spreads[SIDES]; // NULL for a side that has none, or until there is a doubt
    GArray *doubts;         // of size_t, in order
    bool has_diverged;      // some difference is gross
    bool counts_precise;    // the precise run is among the evidence
    GArray *true_values;    // of double: the start of that run, whether or not it counts

    // What undefined operations excuse: see excuses.h.
    GArray *tried_nodes;   // of NodeId: the operations that have been looked into
    GArray *blanket_nodes; // of NodeId: whatever these reach is excused
    double *leeway;        // for each stretch; or NULL
    bool ends_at_excuse;   // an undefined operation may also change samples that it does not reach
    size_t first_excused;  // or SIZE_MAX

    size_t no_tie_at; // the doubt for which ties have been tried in vain, or SIZE_MAX
    bool has_met_ties;
    bool is_mismatch;
} Residual;

// A run goes on this many ticks after a doubt, to show what follows from it.
enum { LOOK_AHEAD = 64 };

Residual residual_new(Arena *arena, const JudgeRequest *request, Evidence *const *sides,
                      size_t output);
// Puts every difference in doubt, after the sides' evidence has been restarted.
void residual_reopen(Residual *residual);
void residual_drop_explained(Residual *residual);

static inline size_t residual_doubt(const Residual *residual, size_t which) {
    return g_array_index(residual->doubts, size_t, which);
}

static inline double residual_difference(const Residual *residual, size_t i) {
    return distance(residual->samples[OURS].values[i], residual->samples[THEIRS].values[i]);
}

// A distant peak counts only up to full scale, so that one huge sample cannot hide the others.
static inline double residual_scale(const Residual *residual, double value) {
    return MAX(isfinite(value) ? fabs(value) : 0, MIN(residual->peak, 1));
}

static inline double residual_negligible(const Residual *residual, double value) {
    return residual->unit * residual_scale(residual, value);
}

// Whether the difference at number `i` is so large that the two sides may have diverged.
bool residual_is_gross(const Residual *residual, size_t i);

// The numbers of one side with no tie taken.
Samples residual_recorded(const Residual *residual, size_t side);

// Only one side takes ties.
static inline bool residual_may_move(const Residual *residual, size_t side) {
    const Evidence *other = residual->sides[SIDES - 1 - side];
    return !other || other->ties->len == 0;
}

// Whether ours has overflowed at number `i`, and the other side still has the true value.
bool residual_overflows_late(const Residual *residual, size_t i);
// The greatest difference at number `i` that rounding has been shown to explain.
double residual_tolerance(const Residual *residual, size_t i);
// The taint of that number on one side, if it lets a compiler give another value; else 0.
Taint residual_taint(const Residual *residual, size_t side, size_t i);
// The length of a run that has that number.
int64_t residual_ticks_through(const Residual *residual, size_t i);
// How many of the doubts a run of `horizon` ticks reaches.
size_t residual_doubts_within(const Residual *residual, int64_t horizon);
// Whether the first `count` doubts are no worse than what our own runs do alone.
bool residual_is_as_erratic_as_ours(const Residual *residual, size_t count);
// The sum of the squared distances between `values` and one side, over [first, end), in units of
// `scale`. No number counts for more than a few times the peak.
double residual_misfit(const Residual *residual, size_t side, Samples samples, size_t first,
                       size_t end, double scale);
