// Makes a failing case simpler by editing its tape, whatever generated it.
#pragma once

#include "proofs-tests/laws/engine/choices.h"

// Generates a case from `choices`, and says whether it shows the failure.
typedef bool (*FailureTest)(Choices *choices, void *data);

// The simplest failing tape found: the shortest, then the first in dictionary order. `fails` is
// called once on `failing` and then at most `attempts` times, never twice on the same tape. The
// result is an array of uint32_t (see tape_of_array) that the caller frees.
GArray *shrink(Tape failing, FailureTest fails, void *data, size_t attempts);
