// The equations of an elaborated graph as a document for pdflatex.
#pragma once

#include "semantics/signal/graph.h"

void latex_export(const Graph *graph, const char *title, GString *out);
