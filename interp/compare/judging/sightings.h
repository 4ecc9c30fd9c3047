// The ties that moved runs meet: where an operation that is held would have jumped.
#pragma once

#include "interp/compare/judging/evidence.h"
#include "interp/compare/judging/tie_set.h"

// An operation on signals with more ties than this meets them as a matter of course, as a phasor
// does.
enum { MOST_SIGNAL_TIES = 4 };

typedef struct {
    Tie tie;
    int64_t tick; // where the block starts in which it was first met
    bool recurs;
} Sighting;

typedef struct {
    const Evidence *evidence;
    GArray *nodes;    // of NodeId: the held operations that the outputs depend on
    GArray **by_node; // of Sighting, for each of those
} Sightings;

// None yet, for the outputs in [first, end).
Sightings sightings_new(Arena *arena, const Evidence *evidence, size_t first, size_t end);
// Adds those of the moved run with this number, in which `ties` are taken. A tie that is taken is
// met too, with the result that takes it back.
void sightings_add_run(const Sightings *sightings, const GArray *ties, uint64_t run, int64_t ticks);
// The same for a run that folds the literals of each product first, as compilers do.
void sightings_add_regrouped(const Sightings *sightings, const GArray *ties, int64_t ticks);
