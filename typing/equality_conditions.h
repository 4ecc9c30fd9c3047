// What must hold of two programs, besides the equality of their terms, for `proved`.
#pragma once

#include "typing/equality.h"
#include "typing/equality/translation.h"

// Two programs whose outputs the kernel has shown to be equal over the reals.
typedef struct {
    const Side *sides;
    const Translated *translated; // by side
    const Terms *terms;
    const Step *steps;
    const Multiple *claims;
    const TermId *outputs[2];
    size_t output_count;
} Match;

// Each is `is_proved` if nothing stands in the way.

// The folding of constants hides nothing.
Equality check_constants(const Side sides[2]);
// The second side is defined wherever the first is, and neither hides a loop or a cancellation that
// floats cannot follow. The reason is in `arena`.
Equality check_match(Arena *arena, const Match *match);
