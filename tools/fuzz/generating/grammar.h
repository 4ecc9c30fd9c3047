// Random expressions that use the whole grammar, written with as few brackets as it allows. This
// has its own account of the priorities, so that it shares no mistake with the parser.
#pragma once

#include "proofs-tests/laws/engine/choices.h"
#include "semantics/base/arena.h"

// One expression, written in two ways.
typedef struct {
    const char *sparse;    // with the fewest brackets
    const char *bracketed; // with brackets round every part
} Spelling;

// Of the names that an expression may use without defining them.
extern const char GRAMMAR_DEFINITIONS[];

// It has no input and one output.
Spelling grammar_expression(Arena *arena, Choices *choices);
