// Any elaborated graph as a standalone program in plain Faust: one rate, scalars, no clock, no
// library. layout.h says how its channels carry the signals of the graph.
#pragma once

#include "tools/export/layout.h"

typedef enum {
    // Clamps the delays and table indexes whose bounds a compiler might not find, and writes the
    // casts that it might get wrong.
    EXPORT_GUARDED,
    // Operation for operation, to keep a compiler's mistakes. A graph that has rates, vectors or
    // clocks is guarded all the same.
    EXPORT_VERBATIM,
} ExportStyle;

typedef struct {
    const char *text;
    Layout layout;
} FaustExport;

// The graph's context owns the result. Returns NULL after reporting an error: `unsupported` for
// what plain Faust cannot say, `limit` for an export that is too large.
FaustExport *faust_export(const Graph *graph, ExportStyle style);
