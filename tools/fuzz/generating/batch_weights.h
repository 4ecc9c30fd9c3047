// What the cases of one batch are made of. Leaving half of the constructs out of each batch brings
// the others together far more often than chance would.
#pragma once

#include "proofs-tests/laws/engine/choices.h"
#include "tools/fuzz/generating/expression.h"

typedef enum {
    STRATEGY_INTERVALS,
    STRATEGY_FOLDING,
    STRATEGY_ALGEBRA,
    STRATEGY_SHARING,
    STRATEGY_LANGUAGE,
    STRATEGY_COUNT
} Strategy;

typedef struct {
    unsigned strategies[STRATEGY_COUNT]; // weights
    unsigned *forms[STRATEGY_COUNT];     // a weight for each of all_forms
    // Percentages.
    unsigned ints;     // of numbers
    unsigned extremes; // of numbers: those near the limits of their kind
    unsigned loud;     // of inputs: those that leave [-1, 1]
    unsigned reuse;    // of operands: those that the expression already has
    unsigned fragile;  // of the fragile expressions that come up: those that are kept
} BatchWeights;

BatchWeights batch_weights_new(Arena *arena, Choices *choices, unsigned features);
