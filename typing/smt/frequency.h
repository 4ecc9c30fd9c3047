// The obligations of a bound on the gain of a difference: typing/equality/gain_bound.h.
#pragma once

#include "typing/smt/obligation.h"

void add_gain_bound(SmtScript *script, const AcceptedProof *proof, size_t output);
