// A strongly connected part of the graph, cut at a few nodes: its heads. Given intervals for the
// heads, the rules give all the others, and then the heads again. Intervals that come back inside
// themselves hold for ever, by induction on time; this is the rule (Recursive).
#pragma once

#include "semantics/signal/traversal.h"
#include "typing/intervals/typing.h"

typedef struct Loop Loop;

// What a search may see of a loop.
typedef struct {
    const Typing *typing;
    const NodeId *nodes;        // by increasing id
    const NodeId *heads, *body; // each node of the body comes after those of the body that it reads
    size_t head_count, body_count;
    const Interval *image;  // of the heads, after a sweep
    const Interval *proved; // what the sweeps so far have shown of the heads
} LoopView;

const LoopView *loop_view(const Loop *loop);
// Types the loop with these intervals for its heads. Returns whether they hold for ever, and
// then adds them to what is proved. They may come from anywhere.
bool loop_sweep(Loop *loop, const Interval *heads);
// Narrows what is proved, and leaves the typing with intervals that follow from that alone.
void loop_conclude(Loop *loop);

typedef void (*LoopSearch)(Arena *arena, Loop *loop);

typedef struct {
    const Components *components;
    uint32_t component;
    const Users *users;
    uint32_t *waiting; // zeroed scratch space for each node of the graph
} LoopPlace;

// Gives a loop the intervals that follow from what `search` has had proved. Only its first `ticks`
// samples are used: if it comes out unbounded, it is swept once for each, provided that `*budget`
// has that many rules left to apply.
void type_loop(Arena *arena, WritableTyping *own, const LoopPlace *place, LoopSearch search,
               int64_t ticks, int64_t *budget);

static inline Kind loop_head_kind(const LoopView *loop, size_t head) {
    return typing_node(loop->typing, loop->heads[head])->kind;
}
