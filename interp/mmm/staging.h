// The macro stage. A file is one quotation, and running that stage turns it into plain code.
#pragma once

#include "interp/mmm/rules.h"

// The code of `term`, with its splices filled in. Each binder gets a name that no other has, which
// is what makes expansion hygienic.
Value mmm_quote(const Environment *environment, const Term *term);
// The code of a number.
Value mmm_lift(const Environment *environment, const Term *lift, Value number);

// Runs the macro stage of a well-typed module. Returns the block of the statements of the main
// stage, ending with the name `dsp`, or NULL after reporting an error.
Term *mmm_expand(const Module *module);
