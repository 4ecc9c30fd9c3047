// Expressions in the notation that .sig and Faust have in common.
#pragma once

#include "tools/export/equations.h"

// Appends the node's name if it has one, else its expression.
void append_reference(const Equations *equations, NodeId id, GString *out);
// Appends the node's expression, as for the right side of its equation.
void append_expression(const Equations *equations, NodeId id, GString *out);

// What goes before item `index` of a list: a comma, and a new line when this one is full.
void append_item_break(size_t index, GString *out);
