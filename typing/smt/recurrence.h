// The obligations of linear, time-invariant parts. A power of z in a Filter is a lag, so that its
// identity is one of linear arithmetic between samples.
#pragma once

#include "typing/smt/obligation.h"

// That of RULE_FILTER, at the obligation's limit.
const char *goal_of_filter(Obligation *obligation);
// That the filter's divisor, applied to `id` less `less`, gives the linear form `residue`.
const char *goal_of_residue(Obligation *obligation, TermId id, Multiple less, const Filter *filter,
                            Polynomial residue);

// The power of z in a monomial.
int64_t power_of_z(const Monomial *monomial);
