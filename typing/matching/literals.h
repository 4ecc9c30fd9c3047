// What the float literals of generated code may stand for. A compiler folds the constants of a
// source, and gathers those that multiply one product into a coefficient. Nothing trusts this.
#pragma once

#include "typing/equality/terms.h"

// By node of `code`: the nearest such coefficient of `source`, or NULL. `source_terms` is by node.
const mpq_srcptr *guess_meanings(Arena *arena, const Terms *terms, const Graph *source,
                                 const TermId *source_terms, const Graph *code);
