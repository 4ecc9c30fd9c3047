// The commonest loops of all are one formula that reads its own last two samples: sums, phases,
// noise, one-pole and two-pole filters. They have code of their own, which keeps those samples in
// registers.
#pragma once

#include "interp/stream/network.h"

// The recurrence that a signal is, or 0. It may swap operands that commute.
int recurrence_of(Signal *signal);
// Computes signals that are the same recurrence, and do not read each other.
void recurrences_run(int recurrence, Signal *const *signals, size_t count, int64_t from,
                     int64_t to);
