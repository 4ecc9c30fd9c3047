// The obligations of the steps that speak of one tick, from what each operation means.
#pragma once

#include "typing/smt/obligation.h"

// A multiple of a term at the present tick.
const char *smt_multiple(Obligation *obligation, Multiple multiple);

// Each returns the goal of the step at the obligation's limit, and gives it what it may assume.
// `nonzero` is by base: the first term of that base that is never 0, or NO_TERM.
const char *goal_of_operation(Obligation *obligation, const TermId *nonzero);
const char *goal_of_delay(Obligation *obligation);
