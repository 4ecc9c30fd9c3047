#include "typing/kernel/loop.h"

#include "typing/intervals/rules.h"
#include "typing/kernel/resonator.h"

#define PLACED UINT32_MAX
enum { NARROWING_SWEEPS = 8 };

struct Loop {
    LoopView view;
    Interval *intervals, *image, *proved; // those of the view, to change
};

const LoopView *loop_view(const Loop *loop) {
    return &loop->view;
}

// `waiting` has the operands in the loop that a node still waits for, or PLACED.
static void release_users(const LoopPlace *place, NodeId id, NodeId *body, size_t *count) {
    const Users *users = place->users;
    for (uint32_t edge = users->starts[id]; edge < users->starts[id + 1]; edge++) {
        NodeId user = users->nodes[edge];
        if (place->components->of_node[user] == place->component &&
            place->waiting[user] != PLACED && --place->waiting[user] == 0) {
            place->waiting[user] = PLACED;
            body[(*count)++] = user;
        }
    }
}

// A topological sort. When it is stuck, the first node left reads the past, and becomes a head.
static LoopView cut_loop(Arena *arena, const Typing *typing, const LoopPlace *place) {
    const Components *components = place->components;
    const NodeId *members = components->order + components->starts[place->component];
    size_t count = components->starts[place->component + 1] - components->starts[place->component];
    NodeId *heads = ARENA_NEW(arena, NodeId, count);
    NodeId *body = ARENA_NEW(arena, NodeId, count);
    LoopView view = {typing, members, heads, .body = body};
    for (size_t i = 0; i < count; i++) {
        const Node *node = typing_node(typing, members[i]);
        for (size_t j = 0; j < node->arity; j++) {
            place->waiting[members[i]] +=
                components->of_node[node->operands[j]] == place->component;
        }
    }
    for (size_t i = 0, released = 0; i < count; i++) {
        if (place->waiting[members[i]] != PLACED) {
            place->waiting[members[i]] = PLACED;
            heads[view.head_count++] = members[i];
            release_users(place, members[i], body, &view.body_count);
        }
        while (released < view.body_count) {
            release_users(place, body[released++], body, &view.body_count);
        }
    }
    return view;
}

static void add_to_proved(Loop *loop, const Interval *heads) {
    for (size_t i = 0; i < loop->view.head_count; i++) {
        loop->proved[i] = interval_meet(loop->proved[i], heads[i]);
    }
}

// `heads` is read only once, at the start, since it may be the image itself.
bool loop_sweep(Loop *loop, const Interval *heads) {
    const LoopView *view = &loop->view;
    Interval *intervals = loop->intervals;
    for (size_t i = 0; i < view->head_count; i++) {
        intervals[view->heads[i]] = heads[i];
    }
    for (size_t i = 0; i < view->body_count; i++) {
        intervals[view->body[i]] = apply_rule(view->typing, view->body[i]);
    }
    bool holds = true;
    for (size_t i = 0; i < view->head_count; i++) {
        loop->image[i] = apply_rule(view->typing, view->heads[i]);
        holds &= interval_includes(intervals[view->heads[i]], loop->image[i]);
    }
    for (size_t i = 0; holds && i < view->head_count; i++) {
        loop->proved[i] = interval_meet(loop->proved[i], intervals[view->heads[i]]);
    }
    return holds;
}

// The image of intervals that hold for ever does too.
void loop_conclude(Loop *loop) {
    loop_sweep(loop, loop->proved);
    for (int sweep = 0; sweep < NARROWING_SWEEPS; sweep++) {
        bool shrinks = false;
        for (size_t i = 0; i < loop->view.head_count; i++) {
            shrinks |= !interval_includes(loop->image[i], loop->proved[i]);
        }
        if (!shrinks) {
            return;
        }
        add_to_proved(loop, loop->image);
        loop_sweep(loop, loop->proved);
    }
}

// Then each sweep covers one more tick.
static bool heads_read_the_past(const Loop *loop) {
    for (size_t i = 0; i < loop->view.head_count; i++) {
        const Node *head = typing_node(loop->view.typing, loop->view.heads[i]);
        if (node_delay(head, loop->view.typing->intervals).low < 1) {
            return false;
        }
    }
    return true;
}

static void unroll(Arena *arena, Loop *loop, int64_t ticks, int64_t *budget) {
    bool is_bounded = true;
    for (size_t i = 0; i < loop->view.head_count; i++) {
        is_bounded &= interval_within(loop->proved[i], -0x1p24, 0x1p24);
    }
    int64_t size = (int64_t)(loop->view.head_count + loop->view.body_count);
    if (is_bounded || ticks > *budget / size || !heads_read_the_past(loop)) {
        return;
    }
    *budget -= ticks * size;
    Interval *heads = ARENA_NEW(arena, Interval, loop->view.head_count);
    for (size_t i = 0; i < loop->view.head_count; i++) {
        heads[i] = interval_point(0);
    }
    for (int64_t tick = 1; tick < ticks && !loop_sweep(loop, heads); tick++) {
        for (size_t i = 0; i < loop->view.head_count; i++) {
            heads[i] = interval_join(heads[i], loop->image[i]);
        }
    }
    add_to_proved(loop, heads);
    loop_sweep(loop, loop->proved);
}

void type_loop(Arena *arena, WritableTyping *own, const LoopPlace *place, LoopSearch search,
               int64_t ticks, int64_t *budget) {
    Loop loop = {cut_loop(arena, &own->typing, place), .intervals = own->intervals};
    size_t heads = loop.view.head_count;
    loop.view.image = loop.image = ARENA_NEW(arena, Interval, heads);
    loop.view.proved = loop.proved = ARENA_NEW(arena, Interval, heads);
    for (size_t i = 0; i < heads; i++) {
        loop.proved[i] = interval_any(loop_head_kind(&loop.view, i));
    }
    search(arena, &loop);
    loop_conclude(&loop);
    Interval values = interval_empty();
    NodeId output = bound_resonator(&loop.view, &values);
    if (output != NO_NODE) {
        for (size_t i = 0; i < heads; i++) {
            loop.proved[i] = interval_meet(loop.proved[i], values);
        }
        loop_sweep(&loop, loop.proved);
        own->intervals[output] = interval_meet(own->intervals[output], values);
    }
    unroll(arena, &loop, ticks, budget);
}
