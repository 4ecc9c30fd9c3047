#include "semantics/faust/propagate/propagator.h"

#include "semantics/faust/faust.h"
#include "semantics/faust/wires.h"

#include <string.h>

typedef struct {
    Propagator *propagator;
    const Box *box;
    const NodeId *in;
    NodeId *out;
} Propagation;

ByteEntry *key_enter(Propagator *propagator, ByteTable *table) {
    GArray *key = propagator->key;
    ByteEntry *entry = byte_table_enter(table, key->data, key->len * sizeof(uint32_t));
    propagator->budget.steps += key->len / WIRES_PER_STEP;
    key->len = 0;
    return entry;
}

static BoundSlot *bound_slot(Propagator *propagator, uint32_t slot) {
    if (slot >= propagator->slots->len) {
        g_array_set_size(propagator->slots, slot + 1);
    }
    return &g_array_index(propagator->slots, BoundSlot, slot);
}

static void propagate_abstraction(Propagator *propagator, const Box *box, const NodeId *in,
                                  NodeId *out) {
    BoundSlot outer = *bound_slot(propagator, box->slot);
    *bound_slot(propagator, box->slot) = (BoundSlot){in[0], propagator->level};
    propagate(propagator, box->left, in + 1, out);
    *bound_slot(propagator, box->slot) = outer;
}

static NodeId emit_slot(Propagator *propagator, const Box *box) {
    const BoundSlot *slot = bound_slot(propagator, box->slot);
    return emit_captured(propagator, slot->node, slot->level, box->place);
}

static void propagate_parallel(Propagator *propagator, const Box *box, const NodeId *in,
                               NodeId *out) {
    for (; box->kind == BOX_PARALLEL; box = box->right) {
        propagate(propagator, box->left, in, out);
        in += box->left->inputs;
        out += box->left->outputs;
    }
    propagate(propagator, box, in, out);
}

// A sequence is both a split and a merge.
static void propagate_series(Propagator *propagator, const Box *box, const NodeId *in,
                             NodeId *out) {
    uint32_t offered = box->left->outputs;
    uint32_t wanted = box->right->inputs;
    g_auto(Wires) room = {0};
    NodeId *between = WIRES(&room, NodeId, MAX(offered, wanted));
    propagator->budget.steps += MAX(offered, wanted) / WIRES_PER_STEP;
    propagate(propagator, box->left, in, between);
    for (uint32_t i = offered; i < wanted; i++) {
        between[i] = between[i - offered];
    }
    for (uint32_t i = wanted; wanted && i < offered; i++) {
        NodeId *sum = &between[i % wanted];
        *sum = emit_binary(propagator, OP_ADD, *sum, between[i], box->place);
    }
    propagate(propagator, box->right, between, out);
}

static void propagate_route(Propagator *propagator, const Box *box, const NodeId *in, NodeId *out) {
    const Route *route = box->route;
    propagator->budget.steps += (route->outputs + route->count) / WIRES_PER_STEP;
    for (uint32_t i = 0; i < route->outputs; i++) {
        out[i] = NO_NODE;
    }
    for (uint32_t i = 0; i < route->count; i++) {
        NodeId *sum = &out[route->connections[i].to];
        NodeId term = in[route->connections[i].from];
        *sum = *sum == NO_NODE ? term : emit_binary(propagator, OP_ADD, *sum, term, box->place);
    }
    for (uint32_t i = 0; i < route->outputs; i++) {
        out[i] = out[i] == NO_NODE ? emit_number(propagator, KIND_INT, 0, box->place) : out[i];
    }
}

static void propagate_group(Propagator *propagator, const Box *box, const NodeId *in, NodeId *out) {
    const Path *outer = propagator->group;
    if (box->traits & HAS_WIDGET) {
        propagator->group =
            path_enter(&propagator->paths, outer, box->group.layout, box->group.label);
    }
    propagate(propagator, box->left, in, out);
    propagator->group = outer;
}

static void propagate_by_kind(Propagator *propagator, const Box *box, const NodeId *in,
                              NodeId *out) {
    const Place *place = box->place;
    switch (box->kind) {
    case BOX_NUMBER:
        out[0] = emit_number(propagator, box->number.kind, box->number.value, place);
        break;
    case BOX_PRIMITIVE: out[0] = emit_primitive(propagator, box, in); break;
    case BOX_WAVEFORM:
        out[0] = emit_number(propagator, KIND_INT, box->waveform->count, place);
        out[1] = emit_waveform(propagator, box->waveform, place);
        break;
    case BOX_ROUTE: propagate_route(propagator, box, in, out); break;
    case BOX_WIDGET: out[0] = emit_widget(propagator, box, in); break;
    case BOX_SOUNDFILE: propagate_soundfile(propagator, box, in, out); break;
    case BOX_FOREIGN: out[0] = emit_foreign(propagator, box, in); break;
    case BOX_CONTROL: out[0] = emit_gate(propagator, in[0], in[1], place); break;
    case BOX_ENABLE:
        out[0] = emit_gate(propagator, emit_binary(propagator, OP_MUL, in[0], in[1], place), in[1],
                           place);
        break;
    case BOX_SLOT: out[0] = emit_slot(propagator, box); break;
    case BOX_PARALLEL: propagate_parallel(propagator, box, in, out); break;
    case BOX_SEQUENCE:
    case BOX_SPLIT:
    case BOX_MERGE: propagate_series(propagator, box, in, out); break;
    case BOX_RECURSION: propagate_recursion(propagator, box, in, out); break;
    case BOX_ABSTRACTION: propagate_abstraction(propagator, box, in, out); break;
    case BOX_GROUP: propagate_group(propagator, box, in, out); break;
    case BOX_CLOCKED: propagate_clocked(propagator, box, in, out); break;
    default: break;
    }
}

// With no change of rate in it, all that feeds a box's one output has the rate of that output,
// unless signals from outside may be coerced.
static bool has_one_rate(const Propagator *propagator, const Box *box) {
    bool is_closed = box->inputs == 0 && !box->class->free_slots;
    return box->outputs == 1 && !(box->traits & HAS_RATE_CHANGE) &&
           (is_closed || propagator->budget.context->settings.rates != RATES_COERCE);
}

static void propagate_in_scope(Propagator *propagator, const Box *box, const NodeId *in,
                               NodeId *out) {
    if (propagator->in_scope || !has_one_rate(propagator, box)) {
        propagate_by_kind(propagator, box, in, out);
        return;
    }
    uint32_t outer = propagator->scope;
    propagator->scope = ++propagator->scope_count;
    propagator->in_scope = true;
    propagate_by_kind(propagator, box, in, out);
    propagator->in_scope = false;
    propagator->scope = outer;
}

// The entry for all that the outputs of a box depend on.
static ByteEntry *result_entry(Propagator *propagator, const Box *box, const NodeId *in) {
    key_add(propagator, box->class->id);
    key_add(propagator, propagator->scope);
    key_add(propagator, box->traits & HAS_WIDGET && propagator->group ? propagator->group->id : 0);
    g_array_append_vals(propagator->key, in, box->inputs);
    for (const SlotList *free = box->class->free_slots; free; free = free->next) {
        key_add(propagator, bound_slot(propagator, free->slot)->node);
    }
    return key_enter(propagator, &propagator->results);
}

// Outside a scope, signals can serve again only if older ones, from before `first`, fix their
// rates.
static bool can_serve_again(const Propagator *propagator, const NodeId *out, uint32_t count,
                            NodeId first) {
    for (uint32_t i = 0; i < count && !propagator->in_scope; i++) {
        if (!is_timeless(propagator, out[i]) && facts_of(propagator, out[i])->oldest >= first) {
            return false;
        }
    }
    return true;
}

static void propagate_once(Propagator *propagator, const Box *box, const NodeId *in, NodeId *out) {
    ByteEntry *entry = result_entry(propagator, box, in);
    size_t size = box->outputs * sizeof *out;
    if (entry->value) {
        memcpy(out, entry->value, size);
        return;
    }
    NodeId first = propagator->graph->count;
    propagate_in_scope(propagator, box, in, out);
    if (can_serve_again(propagator, out, box->outputs, first)) {
        entry->value = arena_copy(propagator->budget.arena, out, size);
    }
}

// A library's name is kept where the user's code uses it. A literal serves too many to be named.
static void give_name(Propagator *propagator, const Box *box, NodeId id) {
    Facts *facts = facts_of(propagator, id);
    const Place *place = box->place;
    bool is_wanted =
        place->definition && !(box->named.in_library && place->span.source->is_library);
    if (is_wanted && facts->name != box->named.name &&
        graph_node(propagator->graph, id)->op != OP_LITERAL) {
        facts->name = box->named.name;
        NamedSignal name = {box->named.name, id, false};
        g_array_append_val(
            box->named.in_library ? propagator->library_names : propagator->graph->names, name);
    }
}

static void propagate_named(Propagator *propagator, const Box *box, const NodeId *in, NodeId *out) {
    Use use = {box->place, propagator->use, NULL};
    propagator->use = &use;
    propagate(propagator, box->left, in, out);
    propagator->use = use.caller;
    if (box->outputs == 1) {
        give_name(propagator, box, out[0]);
    }
}

static void *propagate_again(void *data) {
    Propagation *call = data;
    propagate(call->propagator, call->box, call->in, call->out);
    return call;
}

// After an error, the outputs are node 0.
void propagate(Propagator *propagator, const Box *box, const NodeId *in, NodeId *out) {
    Budget *budget = &propagator->budget;
    Span span = box->place->span;
    if (!(box->traits & HAS_NON_WIRE)) {
        memcpy(out, in, box->outputs * sizeof *out);
    } else if (!budget_spend(budget, 1, span)) {
        memset(out, 0, box->outputs * sizeof *out);
    } else if (deep_stack_is_low(&budget->stack)) {
        memset(out, 0, box->outputs * sizeof *out);
        deep_stack_extend(&budget->stack, span, propagate_again,
                          &(Propagation){propagator, box, in, out});
    } else if (box->kind == BOX_NAMED) {
        propagate_named(propagator, box, in, out);
    } else if (box_is_reused(box)) {
        propagate_once(propagator, box, in, out);
    } else {
        propagate_in_scope(propagator, box, in, out);
    }
}

// One of each, the user's own first.
static void finish_names(Propagator *propagator) {
    GArray *names = propagator->graph->names;
    g_array_append_vals(names, propagator->library_names->data, propagator->library_names->len);
    ByteTable seen = byte_table_new(propagator->budget.arena);
    guint kept = 0;
    for (guint i = 0; i < names->len; i++) {
        NamedSignal name = g_array_index(names, NamedSignal, i);
        uintptr_t key[] = {(uintptr_t)name.name, name.node};
        ByteEntry *entry = byte_table_enter(&seen, key, sizeof key);
        if (!entry->value) {
            entry->value = entry;
            g_array_index(names, NamedSignal, kept++) = name;
        }
    }
    g_array_set_size(names, kept);
}

static void propagate_program(Propagator *propagator, const Box *diagram) {
    NodeId *in = ARENA_NEW(propagator->budget.arena, NodeId, diagram->inputs);
    NodeId *out = ARENA_NEW(propagator->budget.arena, NodeId, diagram->outputs);
    for (uint32_t i = 0; i < diagram->inputs; i++) {
        in[i] = emit_input(propagator);
    }
    // So that there is a node 0.
    emit_number(propagator, KIND_INT, 0, diagram->place);
    propagate(propagator, diagram, in, out);
    for (uint32_t i = 0; i < diagram->outputs; i++) {
        graph_add_output(propagator->graph, out[i]);
    }
    finish_names(propagator);
}

Graph *faust_propagate(Context *context, const Box *diagram) {
    g_autoptr(Arena) arena = arena_new();
    Graph *graph = graph_new(context);
    graph_add_host(graph);
    g_autoptr(Sharing) sharing = sharing_new(graph);
    Propagator propagator = {.budget = budget_new(context, arena),
                             .graph = graph,
                             .sharing = sharing,
                             .facts = arena_array(arena, sizeof(Facts)),
                             .slots = arena_array(arena, sizeof(BoundSlot)),
                             .key = arena_array(arena, sizeof(uint32_t)),
                             .library_names = arena_array(arena, sizeof(NamedSignal)),
                             .bargraphs = arena_array(arena, sizeof(ShownSignal)),
                             .results = byte_table_new(arena),
                             .loops = byte_table_new(arena),
                             .paths = byte_table_new(arena),
                             .controls = byte_table_new(arena),
                             .sounds = byte_table_new(arena),
                             .in_scope = !(diagram->traits & HAS_RATE_CHANGE)};
    propagator.root = origin_at(&propagator, diagram->place);
    propagate_program(&propagator, diagram);
    if (!context_failed(context)) {
        report_live_fault(&propagator);
        drop_dead_bargraphs(&propagator);
    }
    if (!context_failed(context) && propagator.has_gates) {
        place_gates(&propagator);
    }
    output_bargraphs(&propagator);
    return context_failed(context) ? NULL : graph;
}
