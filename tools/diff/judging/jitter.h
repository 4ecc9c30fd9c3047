// Other ways to round a program. A compiler may regroup sums and products, multiply by a reciprocal
// and call another math library. Each seed stands for one such compiler: it moves every result that
// could then change by a few units in the last place, and leaves alone those that could not.
#pragma once

#include "interp/engine.h"

typedef struct Jitter Jitter;

// The mirror of a seed makes the opposite errors, so that the two fall on both sides of a tie.
Jitter *jitter_new(Arena *arena, const Graph *graph, uint64_t seed, bool mirrored);
// A Rounder, whose state is a Jitter.
double jitter_round(void *state, NodeId id, double a, double b, double result);

// The distance from 1 to the next number.
double precision_epsilon(Precision precision);
