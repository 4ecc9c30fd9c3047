// A signal is computed at the ticks at which some use needs it, and control(x, g) needs x only
// while g is not 0. So a node moves onto a gate's clock when every path to it from an output goes
// through a gate on that clock, and what it reads from outside is sampled. A gate whose signal runs
// anyway passes it on.
//
// A *zone* is the inside of a clock: a gate's, a clocked box's, or that of any of several gates.
// Zones form a tree, and a node lives in the innermost zone that holds all its readers.
#include "semantics/faust/propagate/propagator.h"

#include "semantics/signal/traversal.h"

// Looking over this many nodes counts as one step.
enum { NODES_PER_STEP = 256 };
// What more gates than this share always runs.
enum { MOST_MEMBERS = 64 };

typedef struct Zone {
    struct Zone *outer; // where its holds and its clock are read
    uint32_t number;    // greater than that of `outer`
    NodeId clock;
    bool is_gate;
    GArray *members; // of a union of gates: their clocks, in order. Its own clock is a new node
} Zone;

typedef struct {
    Propagator *propagator;
    Graph *graph;
    Arena *arena;
    uint32_t count; // of the nodes before any copy
    Zone top;
    Zone **wanted; // by node: the zone that holds all its readers so far; NULL if it has none
    Zone **inside; // by clock
    uint32_t zone_count;
    bool zone_moved;
    GArray *pending; // of NodeId
    NodeId *copies;
    ByteTable samples; // by node and two zones
    ByteTable unions;  // by outer zone and members
} Placement;

static Zone *common_zone(Zone *a, Zone *b) {
    while (a && b && a != b) {
        if (a->number > b->number) {
            a = a->outer;
        } else {
            b = b->outer;
        }
    }
    return b;
}

static void add_members(GArray *members, const Zone *zone) {
    for (guint i = 0; i < (zone->members ? zone->members->len : 1); i++) {
        NodeId clock = zone->members ? g_array_index(zone->members, NodeId, i) : zone->clock;
        if (!g_array_binary_search(members, &clock, compare_node_ids, NULL)) {
            g_array_append_val(members, clock);
            g_array_sort(members, compare_node_ids);
        }
    }
}

// Where a node lives that is read in both zones.
static Zone *zone_for_both(Placement *placement, Zone *a, Zone *b) {
    Zone *outer = common_zone(a, b);
    if (!a || outer == a || outer == b) {
        return outer;
    }
    g_autoptr(GArray) key = g_array_new(false, false, sizeof(NodeId));
    Zone *both[] = {a, b};
    for (size_t i = 0; i < 2; i++) {
        while (both[i]->outer != outer) {
            both[i] = both[i]->outer;
        }
        if (!both[i]->is_gate) {
            return outer;
        }
        add_members(key, both[i]);
    }
    if (key->len > MOST_MEMBERS) {
        return outer;
    }
    g_array_append_val(key, outer->number);
    ByteEntry *entry = byte_table_enter(&placement->unions, key->data, key->len * sizeof(NodeId));
    if (!entry->value) {
        Zone zone = {outer, ++placement->zone_count, NO_NODE, true,
                     g_array_append_vals(arena_array(placement->arena, sizeof(NodeId)), key->data,
                                         key->len - 1)};
        entry->value = ARENA_COPY(placement->arena, zone);
    }
    return entry->value;
}

static Zone *zone_of(const Placement *placement, NodeId id) {
    const Node *node = graph_node(placement->graph, id);
    if (node_crosses_clock(node)) {
        Zone *inside = placement->inside[node->operands[1]];
        return node->op == OP_HOLD ? inside->outer : inside;
    }
    // A gate has one rate, so it cannot take in a change of rate; nor an input.
    Zone *zone = placement->wanted[id];
    while (zone->is_gate && (op_changes_rate(node->op) || node->op == OP_INPUT)) {
        zone = zone->outer;
    }
    return zone;
}

static Zone *zone_of_operand(const Placement *placement, NodeId id, uint32_t index) {
    const Node *node = graph_node(placement->graph, id);
    if (!node_crosses_clock(node)) {
        return zone_of(placement, id);
    }
    Zone *inside = placement->inside[node->operands[1]];
    return node->op == OP_HOLD && index == 0 ? inside : inside->outer;
}

// All the holds on one clock stay together.
static void want_clock(Placement *placement, NodeId clock, Zone *reader) {
    Zone *inside = placement->inside[clock];
    if (!inside) {
        Zone zone = {reader, ++placement->zone_count, clock,
                     facts_of(placement->propagator, clock)->is_gate_clock, NULL};
        placement->inside[clock] = ARENA_COPY(placement->arena, zone);
        return;
    }
    Zone *outer = common_zone(inside->outer, reader);
    placement->zone_moved |= outer != inside->outer;
    inside->outer = outer;
}

static void want(Placement *placement, NodeId id, Zone *reader) {
    if (is_timeless(placement->propagator, id)) {
        return;
    }
    const Node *node = graph_node(placement->graph, id);
    if (node->op == OP_HOLD) {
        want_clock(placement, node->operands[1], reader);
    } else if (node_crosses_clock(node) && !placement->inside[node->operands[1]]) {
        // Only a generator reads a sample without going through a hold. Elaboration refuses it.
        want_clock(placement, node->operands[1], &placement->top);
    }
    Zone *zone = zone_for_both(placement, placement->wanted[id], reader);
    if (zone != placement->wanted[id]) {
        placement->wanted[id] = zone;
        g_array_append_val(placement->pending, id);
    }
}

static void want_operands(Placement *placement, NodeId id) {
    const Node *node = graph_node(placement->graph, id);
    for (uint32_t i = 0; i < node->arity; i++) {
        if (!operand_is_generator(node, i)) {
            want(placement, node->operands[i], zone_of_operand(placement, id, i));
        }
    }
}

// Zones only move outwards. When one has, all that was decided from its old place is redone.
static void find_zones(Placement *placement, const GPtrArray *roots) {
    Budget *budget = &placement->propagator->budget;
    for (guint i = 0; i < roots->len; i++) {
        want(placement, *(NodeId *)roots->pdata[i], &placement->top);
    }
    GArray *pending = placement->pending;
    while (pending->len && budget_spend(budget, 1, placement->propagator->root->span)) {
        want_operands(placement, g_array_index(pending, NodeId, --pending->len));
        if (!pending->len && placement->zone_moved) {
            placement->zone_moved = false;
            for (NodeId id = 0; id < placement->count; id++) {
                if (placement->wanted[id]) {
                    g_array_append_val(pending, id);
                }
            }
        }
    }
}

// Those of read_via, for a call on a new stack. `id` gets the result.
typedef struct {
    Placement *placement;
    NodeId id;
    Zone *reader, *home;
} ReadArguments;

static NodeId read_via(Placement *placement, NodeId id, Zone *reader, Zone *home);

static NodeId read_from(Placement *placement, NodeId id, Zone *reader) {
    return placement->wanted[id] ? read_via(placement, id, reader, zone_of(placement, id)) : id;
}

static void *read_again(void *data) {
    ReadArguments *call = data;
    call->id = read_via(call->placement, call->id, call->reader, call->home);
    return NULL;
}

static NodeId with_clock(Placement *placement, Op op, NodeId id, NodeId clock) {
    Node node = {.op = op,
                 .arity = 2,
                 .operands = (NodeId[]){id, clock},
                 .origin = graph_node(placement->graph, clock)->origin};
    return sharing_add(placement->propagator->sharing, node);
}

static NodeId clock_of(Placement *placement, Zone *gate) {
    if (!gate->members) {
        return read_from(placement, gate->clock, gate->outer);
    }
    for (guint i = 0, count = gate->clock == NO_NODE ? gate->members->len : 0; i < count; i++) {
        NodeId own = read_from(placement, g_array_index(gate->members, NodeId, i), gate->outer);
        gate->clock = i ? with_clock(placement, OP_OR, gate->clock, own) : own;
    }
    return gate->clock;
}

// The copy of a node, sampled by each gate between it and its reader, and held if `home` is a
// union.
static NodeId read_via(Placement *placement, NodeId id, Zone *reader, Zone *home) {
    Budget *budget = &placement->propagator->budget;
    Span span = placement->propagator->root->span;
    bool leaves_union = home->members && home->outer == reader;
    if (!budget_spend(budget, 1, span)) {
        return id;
    }
    if (!leaves_union && (!reader->is_gate || home == reader)) {
        return placement->copies[id];
    }
    if (deep_stack_is_low(&budget->stack)) {
        ReadArguments call = {placement, id, reader, home};
        deep_stack_extend(&budget->stack, span, read_again, &call);
        return call.id;
    }
    uint32_t key[] = {id, reader->number, home->number};
    ByteEntry *entry = byte_table_enter(&placement->samples, key, sizeof key);
    if (!entry->value) {
        NodeId value = leaves_union ? read_from(placement, id, home)
                                    : read_via(placement, id, reader->outer, home);
        value = with_clock(placement, leaves_union ? OP_HOLD : OP_SAMPLE, value,
                           clock_of(placement, leaves_union ? home : reader));
        entry->value = ARENA_COPY(placement->arena, value);
    }
    return *(NodeId *)entry->value;
}

// Returns false unless the node is a gate whose signal is computed at other ticks too.
static bool pass_through(Placement *placement, NodeId id) {
    const Node *node = graph_node(placement->graph, id);
    Zone *inside = node->op == OP_HOLD ? placement->inside[node->operands[1]] : NULL;
    NodeId x = inside ? node->operands[0] : id;
    Zone *wanted = placement->wanted[x];
    if (!inside || !inside->is_gate || wanted == inside) {
        return false;
    }
    NodeId value = wanted && wanted->members ? read_via(placement, x, inside->outer, wanted)
                                             : read_from(placement, x, inside->outer);
    // The condition is still computed, so its controls stay.
    NodeId clock = clock_of(placement, inside);
    Node *copy = graph_node(placement->graph, placement->copies[id]);
    copy->op = OP_ATTACH;
    copy->operands[0] = value;
    copy->operands[1] = clock;
    return true;
}

// The nodes are copied because a table's generator may share them, and runs in its own time.
static void copy_nodes(Placement *placement) {
    Graph *graph = placement->graph;
    for (NodeId id = 0; id < placement->count; id++) {
        bool is_copied = placement->wanted[id] && graph_node(graph, id)->op != OP_INPUT;
        placement->copies[id] = is_copied ? graph_add(graph, *graph_node(graph, id)) : id;
    }
    for (NodeId id = 0; id < placement->count; id++) {
        Node node = *graph_node(graph, id);
        bool keeps_operands = placement->wanted[id] && !pass_through(placement, id);
        for (uint32_t i = 0; i < node.arity && keeps_operands; i++) {
            if (!operand_is_generator(&node, i)) {
                NodeId operand =
                    read_from(placement, node.operands[i], zone_of_operand(placement, id, i));
                graph_node(graph, placement->copies[id])->operands[i] = operand;
            }
        }
    }
}

// A bargraph keeps its value while the clocks around it stand still.
static NodeId held_at_top(Placement *placement, NodeId id) {
    NodeId value = placement->copies[id];
    for (Zone *zone = placement->wanted[id] ? zone_of(placement, id) : &placement->top; zone->outer;
         zone = zone->outer) {
        value = with_clock(placement, OP_HOLD, value, clock_of(placement, zone));
    }
    return value;
}

// Redirects each of `roots`, a pointer to one of the first `count` nodes, to a placed copy, and
// likewise the `bargraphs` among them, unless that is NULL.
static const NodeId *place_cone(Propagator *propagator, uint32_t count, const GPtrArray *roots,
                                GArray *bargraphs) {
    Arena *arena = propagator->budget.arena;
    Placement placement = {.propagator = propagator,
                           .graph = propagator->graph,
                           .arena = arena,
                           .count = count,
                           .wanted = ARENA_NEW(arena, Zone *, count),
                           .inside = ARENA_NEW(arena, Zone *, count),
                           .pending = arena_array(arena, sizeof(NodeId)),
                           .copies = ARENA_NEW(arena, NodeId, count),
                           .samples = byte_table_new(arena),
                           .unions = byte_table_new(arena)};
    find_zones(&placement, roots);
    if (context_failed(propagator->graph->context)) {
        return NULL;
    }
    copy_nodes(&placement);
    for (guint i = 0; i < roots->len; i++) {
        NodeId *root = roots->pdata[i];
        *root = placement.copies[*root];
    }
    for (guint i = 0; bargraphs && i < bargraphs->len; i++) {
        NodeId *node = &g_array_index(bargraphs, ShownSignal, i).node;
        *node = held_at_top(&placement, *node);
    }
    return placement.copies;
}

static bool has_gate(Propagator *propagator, uint32_t count, NodeId root) {
    g_autoptr(Arena) scratch = arena_new();
    budget_spend(&propagator->budget, count / NODES_PER_STEP, propagator->root->span);
    const bool *in_cone = graph_cone(scratch, propagator->graph, &root, 1, edge_is_sampled, NULL);
    for (NodeId id = 0; id < count; id++) {
        if (in_cone[id] && facts_of(propagator, id)->is_gate_clock) {
            return true;
        }
    }
    return false;
}

// Each generator is a program of its own.
static void place_generators(Propagator *propagator, uint32_t count) {
    Graph *graph = propagator->graph;
    g_autoptr(GHashTable) placed = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) roots = g_ptr_array_new();
    for (NodeId id = 0; id < graph->count && !context_failed(graph->context); id++) {
        const Node *node = graph_node(graph, id);
        NodeId *generator = node->operands;
        if (!operand_is_generator(node, 0) || *generator >= count) {
            continue;
        }
        void *key = GUINT_TO_POINTER(*generator);
        const NodeId *known = g_hash_table_lookup(placed, key);
        if (known) {
            *generator = *known;
        } else if (has_gate(propagator, count, *generator)) {
            g_ptr_array_set_size(roots, 0);
            g_ptr_array_add(roots, generator);
            place_cone(propagator, count, roots, NULL);
        }
        g_hash_table_insert(placed, key, generator);
    }
}

void place_gates(Propagator *propagator) {
    Graph *graph = propagator->graph;
    uint32_t count = graph->count;
    g_autoptr(GPtrArray) roots = g_ptr_array_new();
    for (guint i = 0; i < graph->outputs->len; i++) {
        g_ptr_array_add(roots, &graph_output(graph, i)->node);
    }
    const NodeId *copies = place_cone(propagator, count, roots, propagator->bargraphs);
    for (guint i = 0; copies && i < graph->names->len; i++) {
        graph_name(graph, i)->node = copies[graph_name(graph, i)->node];
    }
    place_generators(propagator, count);
}
