// Which signals are constant expressions, and the values of those made of literals.
#pragma once

#include "semantics/signal/graph.h"

// Sets the node's constancy from its operands', which a TIMED node does not read. If that is
// CONSTANCY_LITERAL, sets its kind and value too.
void settle_constancy(const Graph *graph, Node *node, Precision precision);

// The value of a scalar of an elaborated graph, when its operands have those of `values`, which is
// indexed by node. NaN for a control, a table, and whatever depends on time.
double pointwise_value(const Graph *graph, NodeId id, const double *values);

// A setting has a value for each control, NaN standing for its default.
double *default_setting(Arena *arena, const Graph *graph);
double control_value(const Graph *graph, const double *setting, size_t control);
// As pointwise_value, but a control has its value in the setting.
double value_at_setting(const Graph *graph, NodeId id, const double *values, const double *setting);
