// Loops whose growth an equality over the reals hides. Rounding starts what exact arithmetic
// cancels, so each of them must be shown to be stable.
#pragma once

#include "typing/equality/certificate.h"

typedef struct {
    NodeId node;
    bool must_decay; // it is not enough that it is bounded, as a clipper makes any loop
} HiddenLoop;

// Adds to `loops` each such loop on that side:
// - one that lies within the terms that `is_unmatched`, as in `0 * y`;
// - one whose state is proved constant, or a multiple of another state that flows into it, as in
//   `y = x + 2 * (y' - x')`. The proof is then silent on how the difference of the two grows;
// - one that RULE_FILTER solves, since that cancels poles; or that is fed by a step of that rule
//   which has used its state, since that may make the state redundant.
void find_hidden_loops(const Terms *terms, const Step *steps, const Multiple *claims,
                       const bool *is_unmatched, unsigned side, GArray *loops);
