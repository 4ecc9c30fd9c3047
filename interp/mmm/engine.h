// The interpreters of λmmm, as engines.
#pragma once

#include "interp/engine.h"
#include "interp/mmm/unit.h"

typedef enum { MMM_BIG_STEP, MMM_VM } Interpreter;

// Whether each tap is an input or an output: the other nodes exist only in the lowered graph.
bool mmm_engine_can_record(const Run *run);

// Runs the top-level statements. `blame` is that of runtime.h, and its taints count ticks even for
// a node on a clock. Returns NULL after reporting an error.
Engine *mmm_engine_open(const Unit *unit, Interpreter interpreter, const NodeId *blame,
                        const Run *run);
