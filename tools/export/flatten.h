// From an elaborated graph to one with a single rate, no vector and no clock.
#pragma once

#include "tools/export/layout.h"

// A graph whose inputs and outputs are the layout's channels, with only operators that Faust has.
// Its operands come before their users, except that of a `mem` which closes a loop. It has no
// casts that Faust would add, and kinds only for literals. Returns NULL after reporting an error.
Graph *flatten(Arena *arena, const Layout *layout, bool is_guarded);
