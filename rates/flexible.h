// The general solver: the typing rules as equations between rational rates.
#pragma once

#include "rates/rules.h"

// Gives a rate to each node that is not a constant expression: in each connected part, the least
// whole rates that fit, unless an input pins it. Returns false after reporting a conflict.
// With `tolerant`, an operand whose rate conflicts is left so, and its user takes the faster rate.
bool infer_flexible_rates(RatePool *pool, Graph *graph, bool tolerant);
