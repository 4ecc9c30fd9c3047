// One program against its generated code, or another program, for every input.
#pragma once

#include "tools/diff/reports/result.h"

// Never `refuted`, for it runs nothing. NULL after reporting wrong usage to the comparison.
Proof *attempt_proof(Arena *arena, Comparison *comparison, const Config *config);

// As a Survey's `examine`: what is not proved is given to `diff`. The result has a `proof`.
Result *examine_by_proof(Arena *arena, Comparison *comparison, const Config *config,
                         const char *const *operands);
