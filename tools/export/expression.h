// Expressions in the notation that .sig and Faust have in common.
#pragma once

#include "semantics/base/number_text.h"
#include "semantics/sig/printing/equations.h"

// A literal of this kind. Faust has no name for infinity, but reads a number that overflows to it.
NumberText faust_number_text(Kind kind, double value);

// Appends the node's name if it has one, else its expression.
void append_reference(const EquationList *equations, NodeId id, GString *out);
// Appends the node's expression, as for the right side of its equation.
void append_expression(const EquationList *equations, NodeId id, GString *out);

// What goes before item `index` of a list: a comma, and a new line when this one is full.
void append_item_break(size_t index, GString *out);
