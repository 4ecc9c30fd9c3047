// Proves a loop stable at every setting of its controls: the box of their ranges is cut into parts
// until one of the criteria holds on each.
#pragma once

#include "typing/kernel/section.h"

// Guesses weights for a criterion on one part, and returns whether they are worth trying. `weights`
// has the last guess, or ones. It adds what it costs to `*work`, a count of its own.
typedef bool (*WeightGuesser)(const LinearLoop *loop, const Interval *intervals, double *weights,
                              int64_t *work);

typedef struct {
    const Section *section;
    double gains[BANDS];
} Link;

// Guesses how a loop is made of sections in series. Returns arrays of Link. It has an Algebra of
// its own, and gives up when that work and the work of `sections` pass `budget`.
typedef GPtrArray *(*ChainGuesser)(Algebra algebra, const LinearLoop *loop, Sections *sections,
                                   int64_t budget);

typedef struct {
    const Flint *flint;
    WeightGuesser guess_peaks, guess_energy;
    ChainGuesser guess_chains;
    Interval *intervals;    // room for those of every node, which start as the steady ones
    int64_t budget;         // for one loop, in the units of Algebra's work
    int64_t network_budget; // the same, if it is then tried as a network
    int64_t *work;          // done so far
    const Deadline *deadline;
} Prover;

// Whether to give up. Once the deadline has passed, every budget is spent.
static inline bool prover_has_spent(const Prover *prover, int64_t most_work) {
    return *prover->work > most_work || deadline_has_passed(prover->deadline);
}

typedef enum { LOOP_STABLE, LOOP_FAILS_AT_A_SETTING, LOOP_TOO_COSTLY } LoopOutcome;

// Unless it is stable, `suspect` gets the value of each of its controls at which the proof stopped.
LoopOutcome prove_loop(const Prover *prover, const LinearLoop *loop, double *suspect);
