// Running a network through time, a slice of some hundreds of ticks after another.
#pragma once

#include "interp/engine.h"
#include "interp/stream/network.h"

typedef struct Machine Machine;

typedef struct {
    const NodeId *roots; // the nodes to compute, whose tables must be filled
    size_t root_count;
    size_t tap_count; // the first so many roots are recorded
    const Stimulus *stimulus;
    mpq_srcptr tick_rate;
} Job;

// Returns NULL after reporting an error.
Machine *machine_open(Shared *shared, const Job *job);
// As Engine.advance.
bool machine_advance(Machine *machine, int64_t ticks, Block *blocks);
// Accepts NULL.
void machine_close(Machine *machine);
