// Arithmetic before the program runs, for where the language needs a number. It is done in double
// precision whatever the settings, so that the shape of a diagram does not depend on them.
#pragma once

#include "semantics/faust/box.h"

Constant constant_of(Number number);

static inline Constant constant_int(int64_t value) {
    return constant_of((Number){KIND_INT, (double)value});
}

// The output of a primitive, which is unknown if it depends on time or on an unknown operand.
Constant constant_apply(Op op, const Constant *operands);
// Whether a number in a pattern matches an argument.
bool constant_matches(Constant pattern, Constant argument);
