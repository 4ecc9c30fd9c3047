// Expressions as LaTeX mathematics, with each signal a function of its own sample number t.
#pragma once

#include "semantics/sig/printing/equations.h"

// By node: the operands that are read at another t than their user's, which takes a name.
bool *operands_read_in_time(Arena *arena, const Graph *graph);

void append_math_name(const char *name, GString *out);
void append_math_number(double value, GString *out);
// The node's name at t if it has one, else its expression.
void append_math_reference(const EquationList *equations, NodeId id, GString *out);
void append_math_expression(const EquationList *equations, NodeId id, GString *out);
