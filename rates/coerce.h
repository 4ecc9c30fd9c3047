// The (Rate coercion) rule of section 7 of the 2016 paper.
#pragma once

#include "rates/rules.h"

// As infer_flexible_rates, but where two rates conflict and one divides the other, the slower
// signal gets an OP_UP. The graph then needs tidying.
bool infer_coerced_rates(RatePool *pool, Graph *graph);
