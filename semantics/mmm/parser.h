// From the text of a .mmm file to its terms.
#pragma once

#include "semantics/mmm/syntax.h"

// The block of the top-level statements, or NULL after reporting an error. Pipes, placeholders,
// `&&`, `||` and `f!(a)` are spelt out, and a function that uses `self` has a feed for its body.
Term *mmm_parse(Context *context, const Source *source);
