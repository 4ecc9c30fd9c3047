// A view of the signal graph as a graph of Graphviz.
#pragma once

#include "tools/draw/view.h"

#include <graphviz/cgraph.h>

// The caller closes it.
Agraph_t *diagram_of(const View *view);
