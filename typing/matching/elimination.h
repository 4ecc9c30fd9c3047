// The search for the weights of a Filter: the unknowns are eliminated, one after another.
#pragma once

#include "typing/equality/filter.h"

// For the signal `id` less `less`, using the claims of the terms before `limit`. NULL if the budget
// runs out, or if `must_vanish` and a residue is left.
const Filter *find_filter(Arena *arena, Known *known, TermId limit, TermId id, Multiple less,
                          bool must_vanish);
