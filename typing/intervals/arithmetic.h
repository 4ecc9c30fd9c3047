// [l, h] ⋆ [l', h'] for every numeric operator, on the arithmetic as it is executed.
#pragma once

#include "semantics/signal/operator.h"
#include "typing/intervals/interval.h"

// A numeric operator and the values of its operands. A unary operator ignores `b`.
typedef struct {
    Op op;
    Kind first; // the kind of `a`
    Interval a, b;
} Operation;

Interval operation_result(const Settings *settings, const Operation *operation);
// In C, a cast that overflows or is of NaN has no one result, and nor has a shift out of range.
bool operation_gives_any_int(const Settings *settings, const Operation *operation);
// Whether the table of operators calls it undefined for some of these values.
bool operation_may_be_undefined(const Operation *operation);
