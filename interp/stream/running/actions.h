// What each action computes.
#pragma once

#include "interp/stream/network.h"

// Computes the ticks from `from` to just before `to`, for which there must be operands and room.
void action_run(Network *network, Signal *signal, int64_t from, int64_t to);

// Tables are the only state outside windows, so their writes are logged until a slice stands.
typedef struct {
    double *cell;
    double old;
} TableWrite;

// Undoes all but the first `kept` writes of the slice.
void undo_table_writes(Network *network, size_t kept);
