// How large each term is while the inputs are near 1, to within a few bits. Equality over the reals
// is of no use where a float has too few digits or too little range to follow it.
#pragma once

#include "typing/equality/certificate.h"

// A term that rounding or overflow may take far from what it is claimed to equal; or NO_TERM.
// That is one whose identity cancels too many digits, or one near an end of the range of floats
// that only one side has.
TermId find_ill_scaled(const Terms *terms, const Step *steps, const Multiple *claims,
                       const TermId *const outputs[2], size_t count);
