// RULE_FILTER: identities between linear, time-invariant parts, whose loops need not be alike. A
// constant delay is a power of z, and the signal that closes a loop is an unknown with an equation.
#pragma once

#include "typing/equality/certificate.h"

// No term has this id.
#define VARIABLE_Z NO_TERM

typedef struct {
    TermId unknown;
    Polynomial weight; // in z
} Multiplier;

// It says that `divisor` times a signal is a sum of the equations, each times its weight, and of a
// residue. The divisor has a constant term, so if the residue is 0 then so is the signal.
struct Filter {
    Polynomial divisor; // in z
    const Multiplier *multipliers;
    size_t count;
};

// Only the claims of the terms before `limit` are used. A linear form is a polynomial in z and
// terms, each monomial of which has one term at most.
typedef struct {
    Ring *ring;
    const Known *known;
    TermId limit;
    const bool *is_unknown; // by term
} LinearPart;

LinearPart linear_part_new(Ring *ring, const Known *known, TermId limit);
// The form that is 0 by the definition or the claim of a term; false if there is none.
bool linear_equation(const LinearPart *part, TermId id, Polynomial *equation);
// The same signal, in the unknowns and in the terms that are not linear.
Polynomial linear_reduced(const LinearPart *part, Polynomial form);
// The term of a monomial in a linear form; TERM_ONE if it has none.
TermId linear_term_of(const Monomial *monomial);

// False if the filter is not of the right form. `form` has no term after `limit`.
bool filter_residue(const LinearPart *part, Polynomial form, const Filter *filter,
                    Polynomial *residue);
bool filter_is_exact(Known *known, TermId id, Multiple claim, const Filter *filter);
