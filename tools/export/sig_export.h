// An elaborated graph as a .sig program that has the same samples at the same times.
#pragma once

#include "semantics/sig/printing/signal_names.h"

void sig_export(const Graph *graph, GString *out);
