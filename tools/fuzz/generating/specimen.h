// One case of a campaign: an expression, perhaps inside a probe of the compiler's intervals.
#pragma once

#include "tools/fuzz/generating/observe.h"

// A probe scales and shifts an expression so that its extreme value just reaches a power of two. If
// the compiler's interval leaves that value out, it gets a size or a clamp wrong.
typedef enum {
    PROBE_NONE,
    PROBE_DELAY, // the amount of a delay
    PROBE_TABLE, // an index, one past the end of a table
} ProbeKind;

typedef struct {
    ProbeKind kind;
    bool is_downward; // aims at the least value, not the greatest
} Probe;

#define NO_PROBE ((Probe){PROBE_NONE, false})

typedef struct Specimen {
    const Expression *core;
    Probe probe;
    const Expression *whole; // what is compiled
} Specimen;

// NULL unless it is fit to compare (see observe).
const Specimen *specimen_new(const Lab *lab, const Expression *core, Probe probe);
const Specimen *specimen_copy(Arena *arena, const Specimen *specimen);
