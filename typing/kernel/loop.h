// A strongly connected part of the graph, cut at a few nodes: its heads. Given intervals for the
// heads, the rules give all the others, and then the heads again. Intervals that come back inside
// themselves hold for ever, by induction on time; this is the rule (Recursive).
#pragma once

#include "semantics/signal/traversal.h"
#include "typing/intervals/typing.h"

typedef struct {
    Typing *typing;
    NodeId *heads, *body; // each node of the body comes after those of the body that it reads
    size_t head_count, body_count;
    Interval *image;  // of the heads, after a sweep
    Interval *proved; // what the sweeps so far have shown of the heads; only the kernel sets it
} Loop;

// `waiting` is zeroed scratch space for each node of the graph.
Loop loop_new(Arena *arena, Typing *typing, const Components *components, uint32_t component,
              const Users *users, uint32_t *waiting);

// Types the loop with these intervals for its heads. Returns whether they hold for ever, and
// then adds them to what is proved. They may come from anywhere.
bool loop_sweep(Loop *loop, const Interval *heads);
// Narrows what is proved, and leaves the typing with intervals that follow from that alone.
void loop_conclude(Loop *loop);
// Tightens a concluded loop of which only the first `ticks` samples are used, by sweeping once for
// each, if it came out unbounded and `*budget` has that many rules left to apply.
void loop_unroll(Arena *arena, Loop *loop, int64_t ticks, int64_t *budget);

static inline Kind loop_head_kind(const Loop *loop, size_t head) {
    return typing_node(loop->typing, loop->heads[head])->kind;
}
