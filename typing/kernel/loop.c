#include "typing/kernel/loop.h"

#include "typing/intervals/rules.h"

#define PLACED UINT32_MAX
enum { NARROWING_SWEEPS = 8 };

typedef struct {
    Loop loop;
    const uint32_t *component_of;
    const Users *users;
    uint32_t *waiting; // the operands in the loop that a node still waits for, or PLACED
} Ordering;

static void release_users(Ordering *ordering, NodeId id) {
    const Users *users = ordering->users;
    for (uint32_t edge = users->starts[id]; edge < users->starts[id + 1]; edge++) {
        NodeId user = users->nodes[edge];
        if (ordering->component_of[user] == ordering->component_of[id] &&
            ordering->waiting[user] != PLACED && --ordering->waiting[user] == 0) {
            ordering->waiting[user] = PLACED;
            ordering->loop.body[ordering->loop.body_count++] = user;
        }
    }
}

// A topological sort. When it is stuck, the first node left reads the past, and becomes a head.
Loop loop_new(Arena *arena, Typing *typing, const Components *components, uint32_t component,
              const Users *users, uint32_t *waiting) {
    const NodeId *members = components->order + components->starts[component];
    size_t count = components->starts[component + 1] - components->starts[component];
    Ordering ordering = {{.typing = typing,
                          .heads = ARENA_NEW(arena, NodeId, count),
                          .body = ARENA_NEW(arena, NodeId, count)},
                         components->of_node,
                         users,
                         waiting};
    Loop *loop = &ordering.loop;
    for (size_t i = 0; i < count; i++) {
        const Node *node = typing_node(typing, members[i]);
        for (size_t j = 0; j < node->arity; j++) {
            waiting[members[i]] += components->of_node[node->operands[j]] == component;
        }
    }
    for (size_t i = 0, released = 0; i < count; i++) {
        if (waiting[members[i]] != PLACED) {
            waiting[members[i]] = PLACED;
            loop->heads[loop->head_count++] = members[i];
            release_users(&ordering, members[i]);
        }
        while (released < loop->body_count) {
            release_users(&ordering, loop->body[released++]);
        }
    }
    loop->image = ARENA_NEW(arena, Interval, loop->head_count);
    loop->proved = ARENA_NEW(arena, Interval, loop->head_count);
    for (size_t i = 0; i < loop->head_count; i++) {
        loop->proved[i] = interval_any(loop_head_kind(loop, i));
    }
    return *loop;
}

static void add_to_proved(Loop *loop, const Interval *heads) {
    for (size_t i = 0; i < loop->head_count; i++) {
        loop->proved[i] = interval_meet(loop->proved[i], heads[i]);
    }
}

bool loop_sweep(Loop *loop, const Interval *heads) {
    Interval *intervals = loop->typing->intervals;
    for (size_t i = 0; i < loop->head_count; i++) {
        intervals[loop->heads[i]] = heads[i];
    }
    for (size_t i = 0; i < loop->body_count; i++) {
        intervals[loop->body[i]] = apply_rule(loop->typing, loop->body[i]);
    }
    bool holds = true;
    for (size_t i = 0; i < loop->head_count; i++) {
        loop->image[i] = apply_rule(loop->typing, loop->heads[i]);
        holds &= interval_includes(heads[i], loop->image[i]);
    }
    if (holds) {
        add_to_proved(loop, heads);
    }
    return holds;
}

// The image of intervals that hold for ever does too.
void loop_conclude(Loop *loop) {
    loop_sweep(loop, loop->proved);
    for (int sweep = 0; sweep < NARROWING_SWEEPS; sweep++) {
        bool shrinks = false;
        for (size_t i = 0; i < loop->head_count; i++) {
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
    for (size_t i = 0; i < loop->head_count; i++) {
        const Node *head = typing_node(loop->typing, loop->heads[i]);
        if (head->op == OP_DELAY ? typing_operand(loop->typing, head, 1).low < 1
                                 : head->op != OP_MEM) {
            return false;
        }
    }
    return true;
}

void loop_unroll(Arena *arena, Loop *loop, int64_t ticks, int64_t *budget) {
    bool is_bounded = true;
    for (size_t i = 0; i < loop->head_count; i++) {
        is_bounded &= interval_within(loop->proved[i], -0x1p24, 0x1p24);
    }
    int64_t size = (int64_t)(loop->head_count + loop->body_count);
    if (is_bounded || ticks > *budget / size || !heads_read_the_past(loop)) {
        return;
    }
    *budget -= ticks * size;
    Interval *heads = ARENA_NEW(arena, Interval, loop->head_count);
    for (size_t i = 0; i < loop->head_count; i++) {
        heads[i] = interval_point(0);
    }
    for (int64_t tick = 1; tick < ticks && !loop_sweep(loop, heads); tick++) {
        for (size_t i = 0; i < loop->head_count; i++) {
            heads[i] = interval_join(heads[i], loop->image[i]);
        }
    }
    add_to_proved(loop, heads);
    loop_sweep(loop, loop->proved);
}
