// The operators with a float result, which round.
#pragma once

#include "semantics/signal/operator.h"
#include "typing/intervals/monotone_ranges.h"

// Whether the operator's domain ends or its direction changes at -1 or 1.
bool op_turns_at_units(Op op);
// `b_is_whole` tells a power of a negative base from NaN.
Interval float_result(const Settings *settings, Op op, MonotoneRange a, MonotoneRange b,
                      bool b_is_whole);
