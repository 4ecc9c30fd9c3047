// Parts of a certificate that no search would offer. Most are false.
#pragma once

#include "typing/equality/gain_bound.h"

typedef struct {
    Arena *arena;
    GRand *random;
    Known *known; // has a claim for each live term
} Forger;

// A corruption of the term's `genuine` step, or a new one that relates it to a term that looks
// alike.
Step forged_step(const Forger *forger, TermId id, Step genuine);
// Its filters may be right, and its exponent is anything. NULL if no filter is found.
const GainBound *forged_bound(const Forger *forger, const TermId outputs[2]);
