// Which operations are linear, and what their terms are.
#pragma once

#include "semantics/signal/operator.h"

typedef enum { UNSCALED, MULTIPLIED, DIVIDED, SELECTED } Scaling;

// In exact arithmetic, the result is the sum of some operands, scaled by another one. A selector
// scales one of them by 1 and the others by 0.
typedef struct {
    unsigned summed, negated; // sets of operands, as bits; none is summed unless it is linear
    Scaling scaling;
    size_t coefficient; // the operand that scales
} Linearity;

// A product is linear in either factor: in the second if that varies, and else in the first.
Linearity linearity_of(Op op, bool second_varies);
