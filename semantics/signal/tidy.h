// Rewrites that keep a graph's meaning and put it in the form that graph.h describes.
#pragma once

#include "semantics/signal/graph.h"

// Points every use of an OP_ALIAS at what it stands for. An alias that stands for itself stays.
void graph_skip_aliases(Graph *graph);

// Which nodes an output, an input or a kept name needs.
bool *graph_live_nodes(Arena *arena, const Graph *graph);

// Drops what is not live, puts operands first and settles constancy; node ids change. With `merge`,
// equal expressions become one node. Every live loop must have a delayed operand.
void graph_tidy(Graph *graph, bool merge);

// Gives the tables copies of their generators, marked `in_generator`, and reports a generator that
// reads an input or a control.
bool graph_separate_generators(Graph *graph);
