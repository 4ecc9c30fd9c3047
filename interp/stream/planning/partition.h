// Ordering signals, and finding their loops.
#pragma once

#include "interp/stream/network.h"
#include "semantics/signal/traversal.h"

// The edges to leave out: those from a delay to the signal that it delays. Each includes the one
// before.
typedef enum { CUT_NONE, CUT_LONG_DELAYS, CUT_VARYING_DELAYS } Cut;

// One signal, or loops that do not depend on each other.
typedef struct {
    Signal **signals; // in an order in which one tick can be computed
    uint32_t count;
    bool is_loop;
    bool is_mixed;  // in more than one domain
    Cut deepest;    // the least cut that takes out all the delays on its loops
    int recurrence; // see recurrence.h: each signal is such a loop by itself, unless this is 0
} Group;

// Each member's mark must be its place in the group.
static inline bool group_has(Group group, const Signal *signal) {
    return signal && signal->mark < group.count && group.signals[signal->mark] == signal;
}

// The edges inside a group, for the walks of traversal.h. Node i is signal i, whose mark becomes i.
// A signal on a clock also depends on its runs.
Graph edges_between(Arena *arena, Group group, Cut cut);

// An array of Group, each after those that it reads. Loops that are alike are put side by side, so
// that the processor can overlap their chains of dependent operations.
GArray *partition_group(Arena *arena, Group whole, Cut cut);
