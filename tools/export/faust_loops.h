// The equations of a flat graph (flatten.h) as Faust definitions, with `~` for their loops.
#pragma once

#include "semantics/sig/printing/equations.h"

// The equations for append_definitions: they name what a loop feeds back.
EquationList faust_equations(Arena *arena, const Graph *flat);
// Appends a line or more for each equation, indented for a `with` block.
void append_definitions(EquationList *equations, GString *out);
