// Which terms may be multiples of each other. Nothing trusts this.
#pragma once

#include "typing/equality/certificate.h"

// By term: an earlier one that it may be a multiple of, or itself. `lemmas` is by term: an earlier
// one that it is taken to equal, or NO_TERM. If `takes_cases`, the simulation knows what `min`,
// `max`, `abs` and choices mean.
Multiple *guess_multiples(Arena *arena, const Terms *terms, const bool *is_live,
                          const TermId *lemmas, bool takes_cases);
