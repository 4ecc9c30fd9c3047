// The search for a step that shows one claim. The kernel checks it again.
#pragma once

#include "typing/equality/certificate.h"

// `sides` is by base: a bit for each program that has a term in its class. Each returns false if it
// finds nothing.
bool find_identity(Arena *arena, Known *known, const unsigned *sides, TermId id, Multiple claim,
                   bool takes_cases, Step *step);
bool find_filter_step(Arena *arena, Known *known, TermId id, Multiple claim, Step *step);
