// The frequency variables of boxes.h, and the equations f = ratio * g between them.
#pragma once

#include "semantics/signal/rational.h"

typedef uint32_t Frequency;

typedef struct {
    Arena *arena;
    GArray *links;
    mpq_srcptr one;
} Frequencies;

// A frequency as `ratio` times that of a list's entry number `leader`, the first that fixes it.
typedef struct {
    uint32_t leader;
    mpq_srcptr ratio;
} Proportion;

Frequencies frequencies_new(Arena *arena);
Frequency frequency_new(Frequencies *frequencies);
// Adds f = ratio * g. False if that contradicts the equations so far.
bool frequencies_relate(Frequencies *frequencies, Frequency f, mpq_srcptr ratio, Frequency g);
// All that the equations say about a list of variables.
const Proportion *frequencies_among(Frequencies *frequencies, const Frequency *list,
                                    uint32_t count);
