// The operators on 32-bit ints, which wrap round.
#pragma once

#include "semantics/signal/operator.h"
#include "typing/intervals/monotone_ranges.h"

// For an operator whose operands and result are ints, other than a comparison.
Interval int_result(Op op, MonotoneRange a, MonotoneRange b);

static inline bool op_can_wrap(Op op) {
    return op == OP_ADD || op == OP_SUB || op == OP_MUL || op == OP_NEG || op == OP_ABS ||
           op == OP_SHL || op == OP_INT_POW;
}

// For such an operator: whether a result may not fit in an int.
bool int_may_wrap(Op op, MonotoneRange a, MonotoneRange b);
