// Unknown rates, and equations f = ratio * g between them: a union-find in which each unknown
// knows the ratio of its rate to its parent's.
#pragma once

#include "semantics/signal/rate_pool.h"

typedef uint32_t Unknown;

typedef struct {
    RatePool *pool;
    GArray *links;
} Proportions;

// A rate, as `ratio` times that of `root`.
typedef struct {
    Unknown root;
    mpq_srcptr ratio;
} Relative;

// Starts with the unknowns 0 to count - 1, and no equation.
Proportions proportions_new(Arena *arena, RatePool *pool, uint32_t count);
Unknown proportions_add(Proportions *proportions);
// All that the equations say of one unknown. It holds until the next equation is added.
Relative proportions_find(const Proportions *proportions, Unknown unknown);
// Adds f = ratio * g, for a ratio of the pool. False if that contradicts the equations so far.
bool proportions_relate(Proportions *proportions, Unknown f, mpq_srcptr ratio, Unknown g);
