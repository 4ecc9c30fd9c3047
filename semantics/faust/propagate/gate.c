// control(x, g) holds x while g is 0, and the state that only x needs pauses meanwhile. So a node
// moves onto a gate's clock when every path to it from an output goes through a gate on that
// clock, and what it reads from outside is sampled.
//
// A *zone* is the inside of a clock, a gate's or a clocked box's. Zones form a tree, and a node
// lives in the innermost zone that holds all its readers.
#include "semantics/faust/propagate/propagator.h"

#include "semantics/signal/traversal.h"

// Looking over this many nodes counts as one step.
enum { NODES_PER_STEP = 256 };

typedef struct Zone {
    struct Zone *outer; // where its holds and its clock are read
    uint32_t number;    // greater than that of `outer`
    NodeId clock;
    bool is_gate;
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
    ByteTable samples; // by node and zone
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

static bool crosses_clock(const Node *node) {
    return node->op == OP_HOLD || node->op == OP_SAMPLE || node->op == OP_STUFF;
}

static Zone *zone_of(const Placement *placement, NodeId id) {
    const Node *node = graph_node(placement->graph, id);
    if (crosses_clock(node)) {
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
    if (!crosses_clock(node)) {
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
                     facts_of(placement->propagator, clock)->is_gate_clock};
        placement->inside[clock] = arena_copy(placement->arena, &zone, sizeof zone);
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
    } else if (crosses_clock(node) && !placement->inside[node->operands[1]]) {
        // Only a generator reads a sample without going through a hold. Elaboration refuses it.
        want_clock(placement, node->operands[1], &placement->top);
    }
    Zone *zone = common_zone(placement->wanted[id], reader);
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
                g_array_append_vals(pending, &id, placement->wanted[id] != NULL);
            }
        }
    }
}

typedef struct {
    Placement *placement;
    NodeId id;
    const Zone *reader;
} Reading;

static NodeId read_from(Placement *placement, NodeId id, const Zone *reader);

static void *read_again(void *data) {
    Reading *reading = data;
    reading->id = read_from(reading->placement, reading->id, reading->reader);
    return NULL;
}

static NodeId sample_into(Placement *placement, NodeId id, const Zone *gate) {
    NodeId operands[] = {read_from(placement, id, gate->outer),
                         read_from(placement, gate->clock, gate->outer)};
    Node sample = {.op = OP_SAMPLE,
                   .arity = 2,
                   .operands = operands,
                   .origin = graph_node(placement->graph, gate->clock)->origin};
    return sharing_add(placement->propagator->sharing, sample);
}

// The copy of a node, sampled by each gate between it and its reader.
static NodeId read_from(Placement *placement, NodeId id, const Zone *reader) {
    Budget *budget = &placement->propagator->budget;
    Span span = placement->propagator->root->span;
    if (!placement->wanted[id] || !budget_spend(budget, 1, span)) {
        return id;
    }
    if (!reader->is_gate || zone_of(placement, id) == reader) {
        return placement->copies[id];
    }
    if (deep_stack_is_low(&budget->stack)) {
        Reading reading = {placement, id, reader};
        deep_stack_extend(&budget->stack, span, read_again, &reading);
        return reading.id;
    }
    uint32_t key[] = {id, reader->number};
    ByteEntry *entry = byte_table_enter(&placement->samples, key, sizeof key);
    if (!entry->value) {
        NodeId sample = sample_into(placement, id, reader);
        entry->value = arena_copy(placement->arena, &sample, sizeof sample);
    }
    return *(NodeId *)entry->value;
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
        for (uint32_t i = 0; i < node.arity && placement->wanted[id]; i++) {
            if (!operand_is_generator(&node, i)) {
                NodeId operand =
                    read_from(placement, node.operands[i], zone_of_operand(placement, id, i));
                graph_node(graph, placement->copies[id])->operands[i] = operand;
            }
        }
    }
}

// Redirects each of `roots`, a pointer to one of the first `count` nodes, to a placed copy.
static const NodeId *place_cone(Propagator *propagator, uint32_t count, const GPtrArray *roots) {
    Arena *arena = propagator->budget.arena;
    Placement placement = {.propagator = propagator,
                           .graph = propagator->graph,
                           .arena = arena,
                           .count = count,
                           .wanted = ARENA_NEW(arena, Zone *, count),
                           .inside = ARENA_NEW(arena, Zone *, count),
                           .pending = arena_array(arena, sizeof(NodeId)),
                           .copies = ARENA_NEW(arena, NodeId, count),
                           .samples = byte_table_new(arena)};
    find_zones(&placement, roots);
    if (context_failed(propagator->graph->context)) {
        return NULL;
    }
    copy_nodes(&placement);
    for (guint i = 0; i < roots->len; i++) {
        NodeId *root = roots->pdata[i];
        *root = placement.copies[*root];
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
            place_cone(propagator, count, roots);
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
    const NodeId *copies = place_cone(propagator, count, roots);
    for (guint i = 0; copies && i < graph->names->len; i++) {
        graph_name(graph, i)->node = copies[graph_name(graph, i)->node];
    }
    place_generators(propagator, count);
}
