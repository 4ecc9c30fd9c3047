// Constructs that stop Faust 2.54.9 rather than make it compute a wrong value. One of them spoils a
// whole program, and singling it out costs as much as a thousand cases.
#pragma once

#include "tools/fuzz/phrase.h"

// The compiler has a rule against it, though the reference gives it a meaning.
bool is_forbidden(const Phrase *phrase);
// The compiler should take it, but is known to fail. Such cases are kept rare, and compiled apart.
bool is_fragile(const Phrase *phrase);
