// Texts that test the two parsers: expressions with the fewest brackets, and damaged ones.
#pragma once

#include "tools/fuzz/generating/grammar.h"
#include "tools/fuzz/generating/observe.h"

// A damaged expression has no bracketed spelling. It is put in a definition that nothing uses, so
// that only the parsers judge it.
typedef Spelling SyntaxCase;

// An array of SyntaxCase, in the lab's arena. It depends on nothing but its arguments.
GArray *syntax_cases(const Lab *lab, uint64_t seed, uint64_t batch, size_t count);
// One program with all of these.
const char *syntax_program(Arena *arena, const SyntaxCase *cases, size_t count);
