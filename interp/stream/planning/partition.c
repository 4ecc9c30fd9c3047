#include "interp/stream/planning/partition.h"

#include "interp/stream/running/recurrence.h"

#include <stdlib.h>

// More loops side by side would only crowd the cache.
enum { MOST_SIDE_BY_SIDE = 64 };

static Cut cut_of(const Signal *signal, uint32_t operand) {
    if (signal->action != ACTION_DELAY || operand != 0) {
        return CUT_NONE;
    }
    bool is_fixed = signal->operands[1].signal->pace == PACE_ONCE;
    return !is_fixed ? CUT_VARYING_DELAYS : signal->size > 0 ? CUT_LONG_DELAYS : CUT_NONE;
}

static Node edges_of(Arena *arena, Group group, const Signal *signal, Cut cut) {
    Node node = {.operands = ARENA_NEW(arena, NodeId, signal->arity + 1)};
    for (uint32_t i = 0; i < signal->arity; i++) {
        Cut needed = cut_of(signal, i);
        if (group_has(group, signal->operands[i].signal) && (!needed || needed > cut)) {
            node.operands[node.arity++] = signal->operands[i].signal->mark;
        }
    }
    if (signal->domain && group_has(group, signal->domain->runs)) {
        node.operands[node.arity++] = signal->domain->runs->mark;
    }
    return node;
}

Graph edges_between(Arena *arena, Group group, Cut cut) {
    Graph edges = {.nodes = ARENA_NEW(arena, Node, group.count), .count = group.count};
    for (uint32_t i = 0; i < group.count; i++) {
        group.signals[i]->mark = i;
    }
    for (uint32_t i = 0; i < group.count; i++) {
        edges.nodes[i] = edges_of(arena, group, group.signals[i], cut);
    }
    return edges;
}

// A strongly connected component. Its level counts the loops on the longest path to it, so loops
// of one level are independent.
typedef struct {
    Group group;
    uint32_t index, level;
    bool stands_alone;
} Part;

typedef struct {
    Group whole;
    Cut cut;
    Graph edges;
    Components components;
    Part *parts;
} Splitting;

static void add_member(const Splitting *splitting, Part *part, NodeId place) {
    const uint32_t *part_of = splitting->components.of_node;
    Signal *signal = splitting->whole.signals[place];
    Group *group = &part->group;
    group->signals[group->count++] = signal;
    group->is_mixed |= signal->domain != group->signals[0]->domain;
    const Signal *delayed = signal->action == ACTION_DELAY ? signal->operands[0].signal : NULL;
    if (group_has(splitting->whole, delayed) && part_of[delayed->mark] == part->index) {
        group->deepest = MAX(group->deepest, cut_of(signal, 0));
    }
    // Its amount may be 0, and then it must wait for a loop that the cut has made look independent.
    part->stands_alone |= splitting->cut == CUT_VARYING_DELAYS && delayed;
    const Node *node = &splitting->edges.nodes[place];
    for (uint32_t i = 0; i < node->arity; i++) {
        const Part *read = &splitting->parts[part_of[node->operands[i]]];
        part->level = MAX(part->level, read->level + (read != part && read->group.is_loop));
    }
}

static void describe_parts(Arena *scratch, Splitting *splitting) {
    const Components *components = &splitting->components;
    Signal **members = ARENA_NEW(scratch, Signal *, splitting->whole.count);
    for (uint32_t index = 0; index < components->count; index++) {
        Part *part = &splitting->parts[index];
        *part = (Part){
            {.signals = members + components->starts[index], .is_loop = components->is_loop[index]},
            .index = index};
        for (uint32_t i = components->starts[index]; i < components->starts[index + 1]; i++) {
            add_member(splitting, part, components->order[i]);
        }
        if (part->group.is_loop && part->group.count == 1) {
            part->group.recurrence = recurrence_of(part->group.signals[0]);
        }
    }
}

// Loops are alike when this is the same, and so is their domain.
static uint64_t rank(const Part *part) {
    Group group = part->group;
    return (uint64_t)part->level << 32 | group.is_loop << 24 | group.is_mixed << 20 |
           group.deepest << 16 | (uint32_t)group.recurrence;
}

static int compare_parts(const void *first, const void *second) {
    const Part *a = first;
    const Part *b = second;
    if (rank(a) != rank(b)) {
        return rank(a) < rank(b) ? -1 : 1;
    }
    return a->index < b->index ? -1 : 1;
}

static bool may_join(const Part *part, const Part *previous, const Group *joined) {
    return part->group.is_loop && !part->group.is_mixed && !part->stands_alone &&
           !previous->stands_alone && rank(part) == rank(previous) &&
           part->group.signals[0]->domain == joined->signals[0]->domain &&
           joined->count + part->group.count <= MOST_SIDE_BY_SIDE;
}

GArray *partition_group(Arena *arena, Group whole, Cut cut) {
    g_autoptr(Arena) scratch = arena_new();
    Splitting splitting = {.whole = whole, .cut = cut, .edges = edges_between(scratch, whole, cut)};
    splitting.components = graph_components(scratch, &splitting.edges, NULL, NULL);
    splitting.parts = ARENA_NEW(scratch, Part, splitting.components.count);
    describe_parts(scratch, &splitting);
    qsort(splitting.parts, splitting.components.count, sizeof(Part), compare_parts);

    GArray *groups = arena_array(arena, sizeof(Group));
    Signal **next = ARENA_NEW(arena, Signal *, whole.count);
    for (uint32_t i = 0; i < splitting.components.count; i++) {
        Group group = splitting.parts[i].group;
        group.signals = memcpy(next, group.signals, group.count * sizeof(Signal *));
        next += group.count;
        Group *last = i ? &g_array_index(groups, Group, groups->len - 1) : NULL;
        if (last && may_join(&splitting.parts[i], &splitting.parts[i - 1], last)) {
            last->count += group.count;
        } else {
            g_array_append_val(groups, group);
        }
    }
    return groups;
}
