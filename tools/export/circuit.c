#include "tools/export/circuit.h"

typedef struct {
    Request request;
    NodeId wire;
    const Origin *origin;
} Promise;

static guint hash_request(const void *pointer) {
    const Request *request = pointer;
    const uint64_t words[] = {(uintptr_t)request->define,     request->node,
                              (uint64_t)request->lane,        (uint64_t)request->element,
                              (uint64_t)request->argument,    (uintptr_t)request->beat.timeline,
                              (uint64_t)request->beat.period, (uint64_t)request->beat.latency};
    uint64_t hash = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        hash = (hash + words[i]) * UINT64_C(0x9E3779B97F4A7C15);
    }
    return (guint)(hash >> 32);
}

static gboolean equal_requests(const void *first, const void *second) {
    const Request *a = first;
    const Request *b = second;
    return a->define == b->define && a->node == b->node && a->lane == b->lane &&
           a->element == b->element && a->argument == b->argument &&
           a->beat.timeline == b->beat.timeline && a->beat.period == b->beat.period &&
           a->beat.latency == b->beat.latency;
}

static void free_sharing(void *sharing) {
    sharing_free(sharing);
}

void circuit_start(Circuit *circuit) {
    Context *context = circuit->source->context;
    Origin *origin = ARENA_NEW(context->arena, Origin, 1);
    origin->span = context_span(context);
    circuit->origin = origin;
    circuit->graph = graph_new(context);
    circuit->sharing = arena_own(circuit->arena, sharing_new(circuit->graph), free_sharing);
    circuit->wires = arena_table(circuit->arena, hash_request, equal_requests);
    circuit->hints = arena_array(circuit->arena, sizeof(NamedSignal));
    circuit->pending = arena_pointers(circuit->arena);
}

NodeId circuit_ask(Circuit *circuit, Request request) {
    Promise *promise = g_hash_table_lookup(circuit->wires, &request);
    if (!promise) {
        const Origin *origin = request.beat.timeline
                                   ? circuit->origin
                                   : graph_node(circuit->source, request.node)->origin;
        promise = ARENA_NEW(circuit->arena, Promise, 1);
        *promise = (Promise){request, graph_alias(circuit->graph, origin), origin};
        g_hash_table_add(circuit->wires, promise);
        g_ptr_array_add(circuit->pending, promise);
    }
    return promise->wire;
}

NodeId circuit_asked(const Circuit *circuit, Request request) {
    const Promise *promise = g_hash_table_lookup(circuit->wires, &request);
    return promise ? promise->wire : NO_NODE;
}

bool circuit_finish(Circuit *circuit) {
    const Context *context = circuit->source->context;
    for (size_t i = 0; i < circuit->pending->len && !context_failed(context); i++) {
        const Promise *promise = circuit->pending->pdata[i];
        circuit->origin = promise->origin;
        NodeId definition = promise->request.define(circuit, &promise->request);
        graph_node(circuit->graph, promise->wire)->operands[0] = definition;
    }
    return !context_failed(context);
}

NodeId circuit_name(Circuit *circuit, NodeId wire, const char *name) {
    Op op = graph_node(circuit->graph, wire)->op;
    if (op != OP_LITERAL && op != OP_ALIAS) {
        NamedSignal hint = {name, wire, false};
        g_array_append_val(circuit->hints, hint);
    }
    return wire;
}

NodeId wire_of(Circuit *circuit, Node node) {
    node.origin = circuit->origin;
    return sharing_add(circuit->sharing, node);
}

NodeId wire_number(Circuit *circuit, Kind kind, double value) {
    return wire_of(circuit, (Node){.op = OP_LITERAL, .kind = kind, .value = value});
}

NodeId wire_int(Circuit *circuit, int64_t value) {
    return wire_number(circuit, KIND_INT, (double)value);
}

bool wire_is_int(const Circuit *circuit, NodeId wire, int64_t value) {
    const Node *node = graph_node(circuit->graph, wire);
    return node->op == OP_LITERAL && node->kind == KIND_INT && node->value == (double)value;
}

NodeId wire_unary(Circuit *circuit, Op op, NodeId x) {
    return wire_of(circuit, (Node){.op = op, .arity = 1, .operands = &x});
}

NodeId wire_binary(Circuit *circuit, Op op, NodeId x, NodeId y) {
    return wire_of(circuit, (Node){.op = op, .arity = 2, .operands = (NodeId[]){x, y}});
}

NodeId wire_with(Circuit *circuit, Op op, NodeId x, int64_t constant) {
    const Node *node = graph_node(circuit->graph, x);
    if (node->op == OP_LITERAL) {
        return wire_int(circuit,
                        (int64_t)operator_apply(op, KIND_INT, node->value, (double)constant));
    }
    if ((op == OP_ADD && constant == 0) || (op == OP_MUL && constant == 1)) {
        return x;
    }
    if (op == OP_MOD && constant == 1) {
        return wire_int(circuit, 0);
    }
    bool subtracts = op == OP_ADD && constant < 0;
    return wire_binary(circuit, subtracts ? OP_SUB : op, x,
                       wire_int(circuit, subtracts ? -constant : constant));
}

NodeId wire_and(Circuit *circuit, NodeId x, NodeId y) {
    if (wire_is_int(circuit, x, 0) || wire_is_int(circuit, y, 1)) {
        return x;
    }
    if (wire_is_int(circuit, y, 0) || wire_is_int(circuit, x, 1)) {
        return y;
    }
    return wire_binary(circuit, OP_AND, x, y);
}

NodeId wire_if(Circuit *circuit, NodeId condition, NodeId then, NodeId otherwise) {
    if (wire_is_int(circuit, condition, 0)) {
        return otherwise;
    }
    if (wire_is_int(circuit, condition, 1) || then == otherwise) {
        return then;
    }
    NodeId operands[] = {condition, otherwise, then};
    return wire_of(circuit, (Node){.op = OP_SELECT2, .arity = 3, .operands = operands});
}

NodeId wire_clamp(Circuit *circuit, NodeId x, int64_t low, int64_t high) {
    if (low == high) {
        return wire_int(circuit, low);
    }
    return wire_with(circuit, OP_MIN, wire_with(circuit, OP_MAX, x, low), high);
}

static NodeId pick_between(Circuit *circuit, NodeId index, const NodeId *choices, int64_t first,
                           int64_t end) {
    if (end - first == 1) {
        return choices[first];
    }
    int64_t middle = (first + end) / 2;
    NodeId lower = pick_between(circuit, index, choices, first, middle);
    NodeId upper = pick_between(circuit, index, choices, middle, end);
    return wire_if(circuit, wire_with(circuit, OP_GE, index, middle), upper, lower);
}

NodeId wire_pick(Circuit *circuit, NodeId index, const NodeId *choices, int64_t count) {
    return pick_between(circuit, index, choices, 0, count);
}

NodeId wire_lag(Circuit *circuit, NodeId x, int64_t ticks) {
    if (ticks == 0) {
        return x;
    }
    NodeId previous = wire_unary(circuit, OP_MEM, x);
    return ticks == 1 ? previous : wire_with(circuit, OP_DELAY, previous, ticks - 1);
}
