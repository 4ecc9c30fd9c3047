// The kernel of `proved`. It is told which terms may be multiples of each other, and confirms that
// by induction on time: if the sources of the delays have been so at every earlier tick, all are so
// now.
#pragma once

#include "typing/equality/polynomial.h"
#include "typing/equality/terms.h"

// A term is `scale` times `base`, the first of its class. Among ints, only a constant has a scale.
typedef struct {
    TermId base;
    Ball scale;
} Multiple;

// For each term that `is_live`, what is proved of it at every tick; NULL if the induction does not
// close. The guesses may be anything. Free the result with g_free.
Multiple *confirm_guesses(const Terms *terms, const bool *is_live, const Multiple *guesses);

bool are_equal(const Terms *terms, const Multiple *proved, TermId a, TermId b);
// Whether they run at one rate and on one clock.
bool are_in_step(const Terms *terms, const Multiple *proved, TermId a, TermId b);
// A term as a polynomial in the base of its class, to the power 1 or -1.
Polynomial multiple_as_polynomial(Ring *ring, Multiple multiple, int32_t power);
// A TERM_ARITHMETIC as one in the bases of its operands.
Polynomial arithmetic_as_polynomial(Ring *ring, const Multiple *proved, const Term *term);

// Whether two terms have the same transfer function from each of the signals that feed them.
bool have_equal_transfer_functions(const Terms *terms, const Multiple *proved, TermId a, TermId b);
