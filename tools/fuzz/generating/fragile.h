// Constructs that stop Faust 2.54.9 rather than make it compute a wrong value. One of them spoils a
// whole program, and singling it out costs as much as a thousand cases.
#pragma once

#include "tools/fuzz/generating/expression.h"

// It has a signal where the compiler needs a constant, or a pattern that would show how far its
// argument was simplified, which the language leaves open.
bool is_forbidden(const Expression *expression);
// The compiler should take it, but is known to fail. Such cases are kept rare, and compiled apart.
bool is_fragile(const Expression *expression);
