// The ties of constants and controls that a side has taken, which hold under every stimulus of a
// comparison: those of literals at every sample rate, and the others at one.
#pragma once

#include "interp/compare/judging/evidence.h"

enum { OURS, THEIRS, SIDES };

typedef struct {
    GArray *entries;
    GHashTable *dead_ends; // as in TieSearches, for the stimuli that are judged again
} KnownTies;

KnownTies known_ties_new(Arena *arena);
// Changes whenever the ties that hold at that rate do.
uint64_t known_ties_key(const KnownTies *known, int sample_rate);
// Makes the sides take those that hold for their playback. THEIRS may be NULL.
void known_ties_apply(const KnownTies *known, Evidence *const *sides);
// Replaces those by the ones that the sides have now.
void known_ties_update(KnownTies *known, Evidence *const *sides);
