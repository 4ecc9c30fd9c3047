// The ways to make a failing specimen simpler.
#pragma once

#include "tools/fuzz/triage/cause.h"

// With no `old`, the replacement is the new core, in the edit's probe.
typedef struct {
    const Expression *old, *replacement;
    Probe probe;
} Edit;

// An array of Edit, in the lab's arena. Some may give no simpler specimen, or none at all.
GArray *edits_of(const Lab *lab, const FailedCase *failure);

enum { COST_OF_LEAF = 400 }; // about that of a slider or an input, beyond its digits

// Orders specimens from the simplest: by their operators, then their leaves, then their digits.
int64_t complexity_of(const Expression *core, Probe probe);
