#include "semantics/signal/graph.h"

static void free_nodes(void *graph) {
    g_free(((Graph *)graph)->nodes);
}

Graph *graph_new(Context *context) {
    Arena *arena = context->arena;
    Graph *graph = ARENA_NEW(arena, Graph, 1);
    graph->context = context;
    graph->inputs = arena_array(arena, sizeof(Input));
    graph->controls = arena_array(arena, sizeof(Control));
    graph->outputs = arena_array(arena, sizeof(NamedSignal));
    graph->names = arena_array(arena, sizeof(NamedSignal));
    return arena_own(arena, graph, free_nodes);
}

void graph_add_host(Graph *graph) {
    Arena *arena = graph->context->arena;
    HostView view = {.controls = arena_array(arena, sizeof(Control)),
                     .bargraphs = arena_array(arena, sizeof(Bargraph)),
                     .exceptions = arena_pointers(arena)};
    graph->host = ARENA_COPY(arena, view);
}

NodeId graph_add(Graph *graph, Node node) {
    Context *context = graph->context;
    if (graph->count >= context_limit(context, LIMIT_NODES) && !context_failed(context)) {
        report_limit(context, LIMIT_NODES, origin_in_user_code(node.origin)->span,
                     "the signal graph");
    }
    node.operands = arena_copy(context->arena, node.operands, node.arity * sizeof(NodeId));
    if (graph->count == graph->capacity) {
        graph->capacity = MAX(64, 2 * graph->capacity);
        graph->nodes = g_renew(Node, graph->nodes, graph->capacity);
    }
    graph->nodes[graph->count] = node;
    return graph->count++;
}

NodeId graph_literal(Graph *graph, Number number, const Origin *origin) {
    return graph_add(
        graph,
        (Node){.op = OP_LITERAL, .kind = number.kind, .value = number.value, .origin = origin});
}

NodeId graph_unary(Graph *graph, Op op, NodeId x, const Origin *origin) {
    return graph_add(graph, (Node){.op = op, .arity = 1, .operands = &x, .origin = origin});
}

NodeId graph_binary(Graph *graph, Op op, NodeId x, NodeId y, const Origin *origin) {
    NodeId operands[] = {x, y};
    return graph_add(graph, (Node){.op = op, .arity = 2, .operands = operands, .origin = origin});
}

NodeId graph_alias(Graph *graph, const Origin *origin) {
    return graph_unary(graph, OP_ALIAS, graph->count, origin);
}

NodeId graph_add_input(Graph *graph, Input input, const Origin *origin) {
    input.node = graph_add(
        graph,
        (Node){.op = OP_INPUT, .size = graph->inputs->len, .kind = input.kind, .origin = origin});
    g_array_append_val(graph->inputs, input);
    return input.node;
}

int64_t graph_add_control(Graph *graph, Control control) {
    if (graph->host) {
        g_array_append_val(graph->host->controls, control);
    }
    g_array_append_val(graph->controls, control);
    return graph->controls->len - 1;
}

void graph_add_output(Graph *graph, NodeId node) {
    const char *name = arena_printf(graph->context->arena, "out%u", graph->outputs->len);
    NamedSignal output = {name, node, true};
    g_array_append_val(graph->outputs, output);
}

void graph_add_name(Graph *graph, const char *name, NodeId node, bool kept) {
    NamedSignal signal = {name, node, kept};
    g_array_append_val(graph->names, signal);
}

mpq_srcptr graph_tick_rate(const Graph *graph) {
    mpq_srcptr fastest = NULL;
    for (size_t i = 0; i < graph->outputs->len; i++) {
        mpq_srcptr rate = output_node(graph, i)->rate;
        if (!fastest || mpq_cmp(rate, fastest) > 0) {
            fastest = rate;
        }
    }
    return fastest ? fastest : rational_of(graph->context->arena, 1, 1);
}

const char *graph_name_of(const Graph *graph, NodeId id) {
    const Node *node = graph_node(graph, id);
    if (node->op == OP_INPUT) {
        return graph_input(graph, node->size)->name;
    }
    for (size_t i = 0; i < graph->names->len; i++) {
        if (graph_name(graph, i)->node == id) {
            return graph_name(graph, i)->name;
        }
    }
    return NULL;
}

const char **graph_names_by_node(Arena *arena, const Graph *graph) {
    const char **names = ARENA_NEW(arena, const char *, graph->count);
    for (size_t i = graph->names->len; i-- > 0;) {
        names[graph_name(graph, i)->node] = graph_name(graph, i)->name;
    }
    for (size_t i = 0; i < graph->inputs->len; i++) {
        names[graph_input(graph, i)->node] = graph_input(graph, i)->name;
    }
    return names;
}

NodeId *graph_node_map(Arena *arena, const Graph *graph) {
    NodeId *map = ARENA_NEW(arena, NodeId, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        map[id] = NO_NODE;
    }
    return map;
}

bool graph_has_op(const Graph *graph, Op op) {
    for (NodeId id = 0; id < graph->count; id++) {
        if (graph_node(graph, id)->op == op) {
            return true;
        }
    }
    return false;
}
