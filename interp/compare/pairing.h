// Finds each control of the reference among those of the other side.
#pragma once

#include "semantics/signal/graph.h"

#define NO_PARTNER SIZE_MAX

// For each of `ours`, its index in `theirs` (both arrays of Control), or NO_PARTNER: a compiler
// drops a control that it finds to have no effect.
size_t *pair_controls(Arena *arena, const GArray *ours, const GArray *theirs);
