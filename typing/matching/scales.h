// From the scales of a simulation modulo a prime back to exact rationals. Nothing trusts this.
#pragma once

#include "typing/equality/certificate.h"

typedef struct {
    TermId head;    // the first term of its class; NO_TERM if it is not live
    uint64_t scale; // against the head: a residue, or the bits of an int constant
    uint64_t name;  // the same for terms that are equal
} Likeness;

// By term. A class splits where the ratio of two members is not found.
Multiple *exact_multiples(Arena *arena, const Terms *terms, const Likeness *likes);
