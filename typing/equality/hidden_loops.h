// Loops whose growth an equality over the reals hides. Rounding starts what exact arithmetic
// cancels, so each of them must be shown to be stable.
#pragma once

#include "typing/equality/certificate.h"

// Adds to `loops` a node of each such loop of floats on that side:
// - one that lies within the terms that `is_unmatched`, as in `0 * y`;
// - one whose state is proved constant, or a multiple of another state that flows into it, as in
//   `y = x + 2 * (y' - x')`. The proof is then silent on how the difference of the two grows;
// - one that RULE_FILTER solves or is used within, since that cancels poles.
void find_hidden_loops(const Terms *terms, const Step *steps, const Multiple *claims,
                       const bool *is_unmatched, unsigned side, GArray *loops);
