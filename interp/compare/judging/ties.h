// Finds which way the other side went at a tie: an `int`, a `floor` or a comparison whose operand
// is so near its edge that rounding decides the result.
#pragma once

#include "interp/compare/judging/residual.h"

// Looks for a tie that explains the difference at number `i`. A side then takes it, and is compared
// that way from there on; where ties are too many to follow, their operations are released. Returns
// whether anything changed, and if so the evidence of both sides must be restarted.
bool follow_ties(Residual *residual, size_t i);
