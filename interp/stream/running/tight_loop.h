// Tight loops: signals of one domain that are computed a tick at a time, as threaded code.
#pragma once

#include "interp/stream/planning/partition.h"

typedef union Word Word;

// Room for the code of a loop.
Word *tight_loop_new(Arena *arena, Group group);
// Computes the ticks from `from` to just before `to`, for which there must be operands and room.
void tight_loop_run(Network *network, Group group, Word *code, int64_t from, int64_t to);
