// What is left to compare once two honest runs have diverged, as in chaos: the mean and the level
// in each octave, over windows of several lengths.
#pragma once

#include "semantics/base/arena.h"

#include <stdbool.h>

// The range of those figures over some runs of one output.
typedef struct Levels Levels;

typedef struct {
    size_t count;
    const double *values;
    const double *stand_ins; // in the mean and the energy, for those that are not finite; or NULL
    bool is_reference;       // it has a level even in the window where it blows up
} LevelRun;

// A size beyond which a sample counts for no more, so that a rare huge one decides nothing.
double levels_ceiling(const double *values, size_t count);

// For an output of `count` numbers.
Levels *levels_new(Arena *arena, size_t count, double ceiling);
// A run that is shorter counts in the windows that it fills.
void levels_add(Levels *levels, LevelRun run);

// Whether both could be runs of one program, each number being uncertain by `slack`. If not,
// [*first, *end) is the earliest window that shows it.
bool levels_agree(const Levels *ours, const Levels *theirs, double slack, size_t *first,
                  size_t *end);
