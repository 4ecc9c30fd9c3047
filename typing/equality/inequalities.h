// Whether inequalities contradict each other, by Fourier-Motzkin elimination. Each monomial counts
// as a variable of its own, so only a contradiction that is linear in them is found.
#pragma once

#include "typing/equality/polynomial.h"

// `positive` > 0, or >= 0.
typedef struct {
    Polynomial positive;
    bool is_strict;
} Inequality;

bool are_contradictory(Ring *ring, const Inequality *inequalities, size_t count);
