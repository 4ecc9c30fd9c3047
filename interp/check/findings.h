// The checker's risks as diagnostics: one for each cause, with the harmful ones first.
#pragma once

#include "interp/soundness.h"

typedef struct {
    Diagnostic *diagnostic; // in the graph's context
    GArray *risks;          // of Risk; the diagnostic describes the first
} Finding;

// Reports them, and returns an array of Finding that the graph's context owns. `names` has the
// source's name for each node, or NULL.
GArray *report_findings(const Claims *claims, const char *const *names);
