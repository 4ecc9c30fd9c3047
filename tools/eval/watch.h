// The signals that `eval` shows.
#pragma once

#include "interp/program.h"

// The outputs, and then each signal that has one of `names` (which ends with NULL, or is NULL), as
// an array of NamedSignal. Returns NULL after reporting a name that no signal has.
GArray *watched_signals(Arena *arena, const Program *program, char *const *names);
