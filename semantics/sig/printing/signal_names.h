// The names by which every command knows a program's signals.
#pragma once

#include "semantics/sig/printing/equations.h"

// The equations of the graph as a .sig program. `needs_name` is as in Notation.
EquationList sig_equations(Arena *arena, const Graph *graph, const bool *needs_name);

// An array of NamedSignal: those that the source names, and then those that `lower` names after the
// Faust definition that made them.
GArray *named_signals(Arena *arena, const Graph *graph);

// Appends the outputs, inputs and signals that have this name, as NAME, NAME#2 and so on, since a
// Faust definition that is used several times is several signals. `NAME#2` picks one. Returns false
// after reporting that `option` names nothing.
bool find_signals(Arena *arena, const Graph *graph, const char *option, const char *name,
                  GArray *signals);
