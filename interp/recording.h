// A whole short run, kept in memory.
#pragma once

#include "interp/engine.h"

// Runs `ticks` ticks and returns a block for each tap, in `arena`; `taints` is never NULL there.
// Returns NULL after an error.
Block *record_run(Arena *arena, EngineOpener open, const Run *run, int64_t ticks);
// The same, for an engine that is already open on `run`.
Block *record_engine(Arena *arena, Engine *engine, const Run *run, int64_t ticks);
