// Searches the combinations of ties, on both sides, for one that explains a difference which no
// single tie does. It may take back the ties that were taken before.
#pragma once

#include "interp/compare/judging/residual.h"

// What the searches of one request share.
typedef struct {
    GHashTable *dead_ends; // the combinations that a search has started from
    double work;           // done so far, in nodes times ticks
} TieSearches;

TieSearches tie_searches_new(Arena *arena);

// `residuals` has one for each output. Looks for a combination that explains the first doubt of
// `output` and spoils no earlier number of any. If there is one the sides take it, and their
// evidence must be restarted. Nothing is released, so the comparison stays as strict as it was.
bool search_ties(TieSearches *searches, const Residual *residuals, size_t count, size_t output);
