// The operators on 32-bit ints, which wrap round.
#pragma once

#include "semantics/signal/operator.h"
#include "typing/intervals/monotone_ranges.h"

// For an operator whose operands and result are ints, other than a comparison.
Interval int_result(Op op, MonotoneRange a, MonotoneRange b);

// For such an operator: whether a result may not fit in an int.
bool int_may_wrap(Op op, MonotoneRange a, MonotoneRange b);
