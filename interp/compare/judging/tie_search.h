// Searches the combinations of ties for one that explains a difference which no single tie does.
// It may take back the ties that were taken before.
//
// Ties excuse a difference only if one rounding of one program gives the other side's samples:
// - One side moves, and the other stays as it was recorded (residual_may_move).
// - A tie is a moved operand, and every operation that jumps on that operand sees it (ties_take).
// - A tie of constants or controls goes one way under all the stimuli (known_ties.h).
#pragma once

#include "interp/compare/judging/residual.h"

// What the searches of one request share.
typedef struct {
    GHashTable *dead_ends; // the combinations that a search has started from
    double work;           // done so far, in nodes times ticks
} TieSearches;

// `residuals` has one for each output. Looks for a combination that explains the first doubt of
// `output` and spoils no earlier number of any. If there is one a side takes it, and all
// evidence must be restarted. Nothing is released, so the comparison stays as strict as it was.
bool search_ties(TieSearches *searches, const Residual *residuals, size_t count, size_t output);
