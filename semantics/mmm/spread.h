// Tuples where λmmm has numbers, rewritten into its core.
#pragma once

#include "semantics/mmm/syntax.h"

// An operator works element by element, and a number is repeated to fit. A call takes the elements
// of its one argument. `sizes` has the length of each part that is such a tuple, and else 0.
void mmm_spread(Context *context, Term *term, const uint32_t sizes[2]);
