// The laws of λmmm, on random well-typed programs.
#pragma once

#include "proofs-tests/laws/engine/law.h"

// Ends with a law whose name is NULL.
extern const Law MMM_LAWS[];
