// Names what is to blame when the two parsers differ on a text.
#pragma once

#include "tools/fuzz/examiner.h"

// The verdict, and the kinds of token that the text has, as a sorted array of words.
GPtrArray *syntax_features(Arena *arena, const char *text, Verdict verdict);
// As cause_name, for a shrunk text.
const char *syntax_cause_name(Arena *arena, const char *text, Verdict verdict);
