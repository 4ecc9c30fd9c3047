// Controls as the widgets of Faust.
#pragma once

#include "semantics/signal/graph.h"

// A path for each control that Faust can spell, and no two the same: its own, where it can be.
const char **faust_control_paths(Arena *arena, const Graph *graph);
// Appends the widget, under one of those paths.
void append_widget(const Control *control, const char *path, GString *out);
