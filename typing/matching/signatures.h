// A simulation in time, modulo a prime. Unlike the guess it knows that a delay is linear, so it
// tells which filters may be equal though their states are not. Nothing trusts this.
#pragma once

#include "typing/equality/terms.h"

// By term: a hash of its first samples, which is 0 if those are. `*is_short` is whether they end
// before the longest delay has been heard.
const uint64_t *find_signatures(Arena *arena, const Terms *terms, const bool *is_live,
                                bool *is_short);
