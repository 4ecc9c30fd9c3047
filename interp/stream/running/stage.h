// A stage is a signal outside any loop, or loops. A slice runs the stages in order, each to its
// end.
#pragma once

#include "interp/stream/running/tight_loop.h"

// What advances as one: a signal, or a tight loop.
typedef struct {
    Group group;
    Word *code;      // of a tight loop that is no recurrence
    Operand *inputs; // what a tight loop reads from outside
    uint32_t input_count;
} Task;

// The parts of a loop take turns, each going as far as it can, so that a long delay makes blocks.
typedef struct {
    Task *tasks;
    uint32_t count;
} Rota;

typedef struct {
    Group group;
    Rota sure;
    // Counts on delays that vary being long. When they are not, the slice falls back on the sure
    // rota, and the next try waits for twice as many slices.
    Rota hopeful;
    uint32_t wait, next_wait;
} Stage;

Stage stage_new(Arena *arena, const Network *network, Group group);
void stage_run(Network *network, Stage *stage);
