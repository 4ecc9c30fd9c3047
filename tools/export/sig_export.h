// An elaborated graph as a .sig program that has the same samples at the same times.
#pragma once

#include "tools/export/equations.h"

// The equations of that program, for any notation. `needs_name` is as in Notation.
EquationList sig_equations(Arena *arena, const Graph *graph, const bool *needs_name);
void sig_export(const Graph *graph, GString *out);
