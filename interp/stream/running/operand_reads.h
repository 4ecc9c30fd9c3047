// Which samples of its operands a signal reads.
#pragma once

#include "interp/stream/network.h"

// The count that a signal can reach with the samples that its operands have, within its target.
int64_t reachable_count(const Signal *signal);
// The first tick of an operand's signal that is still to be read, from the settled count on.
int64_t first_tick_to_read(const Signal *signal, uint32_t operand);
// Whether that may be further back than the operand's lag, even if no signal runs late.
bool looks_back(const Signal *signal, uint32_t operand);

// The tick of a clock in which it makes a run, or the clock's count if that is yet to come.
int64_t tick_of_run(const Signal *runs, int64_t run);

// The runs of a clock before a tick.
static inline int64_t runs_before(const Signal *runs, int64_t tick) {
    return (int64_t)*signal_at(runs, tick - 1);
}
