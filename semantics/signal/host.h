// What a program shows its host, besides its inputs and outputs: docs/prove.md.
#pragma once

#include "semantics/base/diagnostic.h"

typedef struct {
    const char *path;  // as a control's
    const char *label; // in a source, the labels on its path with their metadata; else NULL
    double min, max;
    const Origin *origin;
} Bargraph;

typedef struct HostView {
    GArray *controls;     // of Control: all that are declared, whether they are read or not
    const char *root;     // in code, the outermost group's label, which paths have with `_` for `/`
    bool omits_bargraphs; // it may have some, but `host.is_modelled` is not set

    // Only if the settings have `host.is_modelled`.
    GArray *bargraphs;  // of Bargraph, in the host's order; their signals are the last outputs
    const char *breach; // the first way in which generated code breaks the contract, or NULL
    const Origin *breach_origin;
    GPtrArray *exceptions; // of text: where it departs from the contract as all Faust's code does
} HostView;
