// Compares what the two parsers accept, and how they group it.
#pragma once

#include "tools/fuzz/examiner.h"
#include "tools/fuzz/generating/syntax_cases.h"

// The program has no input, and runs in the campaign's plainest configuration.
Experiment syntax_compare(Arena *arena, const Examiner *examiner, const char *path,
                          const char *text);

// A ruling for each of an array of SyntaxCase, in `arena`. A case that fails with all its brackets
// too says nothing about syntax, and is left unjudged.
Ruling *syntax_examine(Arena *arena, const Examiner *examiner, const GArray *cases);

// A smaller program with the same verdict, in `arena`; NULL if `text` does not have it.
const char *syntax_shrink(Arena *arena, const Examiner *examiner, const char *text,
                          Verdict verdict);
