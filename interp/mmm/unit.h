// A .mmm program after its macro stage: well typed, and ready to run, compile or lower.
#pragma once

#include "semantics/mmm/resolve.h"
#include "typing/mmm/layout.h"

typedef struct {
    const Module *module;
    Layouts *layouts;
    Span entry;           // where `dsp` is defined
    const Layout *inputs; // the tuple of its parameters
    const Layout *outputs;
    GPtrArray *input_names; // one for each number of `inputs`
} Unit;

// The context owns the unit. Returns NULL after reporting an error.
Unit *mmm_load(Context *context, const Source *source);
