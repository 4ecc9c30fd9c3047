// Two outputs that are equal only up to the rounded coefficients of linear parts. Their difference
// is a sum of stable filters, each fed by a signal that both sides have, and the peak gains of
// those filters, each times the most that its signal is on inputs within ±1, if that is above 1,
// add up to no more than the bound. Each is also that far below the peak gain with which the first
// output has the same signal.
#pragma once

#include "typing/equality/filter.h"

typedef struct {
    int exponent;             // the bound is 2^-exponent
    const Filter *difference; // for the second output less the first
    const Filter *first;      // for the first output
} GainBound;

// That of -160 dB, or of -80 dB in single precision.
static inline int least_bound_exponent(Precision precision) {
    return precision == PRECISION_SINGLE ? 14 : 27;
}

// `known` has the claims of all terms.
bool gain_bound_holds(Known *known, const TermId outputs[2], const GainBound *bound);
