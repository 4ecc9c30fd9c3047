// Whether bounded inputs give bounded outputs, at every fixed setting of the controls, in exact
// arithmetic. A signal is bounded if its interval is finite, if it is a continuous function of
// bounded signals, or if it is in a loop that is proved stable and reads only bounded signals.
#pragma once

#include "typing/intervals/hazards.h"
#include "typing/kernel/settings_box.h"

// A run that passes this has blown up, so a bound counts only below it.
#define BLOW_UP_LEVEL 1e12

typedef enum {
    GAP_NONE,      // a loop that is proved
    GAP_UNDEFINED, // an operation may be undefined, or at a pole
    GAP_LOOP,      // no criterion holds at some setting
    GAP_COST,      // the budget ran out
} GapKind;

// A loop that the outputs depend on, or an operation that stands in the way of the proof.
typedef struct {
    GapKind kind;
    NodeId node;
    const LinearLoop *loop; // or NULL
    const double *suspect;  // by control, NaN for those that do not matter; or NULL
} Gap;

// Appends to an array of Gap. The program is stable if all are GAP_NONE. `always` has the
// exact intervals at all times, `executed_risks` are those of the arithmetic as it is executed, and
// `total_budget` is for all loops.
void find_gaps(Arena *arena, const Typing *always, const GArray *executed_risks,
               const Steady *steady, Prover prover, int64_t total_budget, GArray *gaps);
