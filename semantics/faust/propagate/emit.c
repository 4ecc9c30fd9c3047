// Adding nodes, with their origins and what is known of them.
#include "semantics/faust/propagate/propagator.h"

#include "semantics/signal/traversal.h"

enum { MOST_OPERANDS = 4 };

typedef struct {
    NodeId node;
    ErrorCode code;
    const char *message;
} Fault;

static Origin *origin_new(Propagator *propagator, const Place *place) {
    Origin origin = {place->span, place->definition, NULL};
    return ARENA_COPY(propagator->graph->context->arena, origin);
}

const Origin *origin_at(Propagator *propagator, const Place *place) {
    Origin *first = origin_new(propagator, place);
    Origin *last = first;
    Use *use = propagator->use;
    for (; use && !use->origin; use = use->caller) {
        Origin *link = origin_new(propagator, use->place);
        use->origin = last->caller = link;
        last = link;
    }
    last->caller = use ? use->origin : NULL;
    return first;
}

// A bound does not follow its operand in time, nor a table its generator.
static Facts facts_from_operands(const Propagator *propagator, const Node *node) {
    Facts facts = {.oldest = NO_NODE};
    Constant operands[MOST_OPERANDS] = {{0}};
    bool is_bound = node->op == OP_LOWEST || node->op == OP_HIGHEST;
    for (uint32_t i = 0; i < node->arity; i++) {
        const Facts *operand = facts_of(propagator, node->operands[i]);
        operands[MIN(i, MOST_OPERANDS - 1)] = operand->constant;
        facts.loop_depth = MAX(facts.loop_depth, operand->loop_depth);
        if (!is_bound && !operand_is_generator(node, i)) {
            facts.oldest = MIN(facts.oldest, operand->oldest);
        }
    }
    facts.constant = node->op == OP_LITERAL ? constant_of((Number){node->kind, node->value})
                                            : constant_apply(node->op, operands);
    return facts;
}

// Whether only its uses can tell the rate and the clock of a node.
static bool is_source_of_time(const Propagator *propagator, const Node *node) {
    if (!(operator_of(node->op)->traits & TIMED)) {
        return false;
    }
    for (uint32_t i = 0; i < node->arity; i++) {
        NodeId operand = node->operands[i];
        if (!is_timeless(propagator, operand) && !operand_is_generator(node, i) &&
            graph_node(propagator->graph, operand)->op != OP_ALIAS) {
            return false;
        }
    }
    return true;
}

NodeId emit(Propagator *propagator, Node node, const Place *place) {
    if (is_source_of_time(propagator, &node)) {
        node.scope = propagator->in_scope ? propagator->scope : ++propagator->scope_count;
    }
    node.origin = propagator->root;
    NodeId id = sharing_add(propagator->sharing, node);
    if (id == propagator->facts->len) {
        Facts facts = facts_from_operands(propagator, &node);
        if (operator_of(node.op)->traits & TIMED) {
            facts.oldest = MIN(facts.oldest, id);
        }
        g_array_append_val(propagator->facts, facts);
        graph_node(propagator->graph, id)->origin = origin_at(propagator, place);
    }
    return id;
}

NodeId emit_number(Propagator *propagator, Kind kind, double value, const Place *place) {
    return emit(propagator, (Node){.op = OP_LITERAL, .kind = kind, .value = value}, place);
}

NodeId emit_unary(Propagator *propagator, Op op, NodeId x, const Place *place) {
    return emit(propagator, (Node){.op = op, .arity = 1, .operands = &x}, place);
}

NodeId emit_binary(Propagator *propagator, Op op, NodeId x, NodeId y, const Place *place) {
    return emit(propagator, (Node){.op = op, .arity = 2, .operands = (NodeId[]){x, y}}, place);
}

NodeId emit_waveform(Propagator *propagator, const Waveform *waveform, const Place *place) {
    Node node = {.op = OP_WAVEFORM,
                 .size = waveform->count,
                 .data = waveform->values,
                 .kind = waveform->kind};
    return emit(propagator, node, place);
}

static NodeId unknown_signal(Propagator *propagator, NodeId id) {
    Facts facts = {.oldest = id};
    g_array_append_val(propagator->facts, facts);
    return id;
}

NodeId emit_input(Propagator *propagator) {
    Graph *graph = propagator->graph;
    Input input = {.name = arena_printf(graph->context->arena, "in%u", graph->inputs->len),
                   .kind = KIND_FLOAT};
    return unknown_signal(propagator, graph_add_input(graph, input, propagator->root));
}

NodeId emit_alias(Propagator *propagator, const Place *place) {
    return unknown_signal(propagator, graph_alias(propagator->graph, origin_at(propagator, place)));
}

NodeId emit_fault(Propagator *propagator, ErrorCode code, const Place *place, const char *format,
                  ...) {
    va_list arguments;
    va_start(arguments, format);
    char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    Arena *arena = propagator->budget.arena;
    // The node is a literal of its own, so that it is harmless where nothing needs it.
    NodeId id =
        graph_literal(propagator->graph, (Number){KIND_FLOAT, 0}, origin_at(propagator, place));
    Fault fault = {unknown_signal(propagator, id), code, arena_own(arena, message, g_free)};
    if (!propagator->faults) {
        propagator->faults = arena_array(arena, sizeof(Fault));
    }
    g_array_append_val(propagator->faults, fault);
    return id;
}

bool may_be_taken(const Graph *graph, NodeId user, size_t operand, const void *propagator) {
    const Node *node = graph_node(graph, user);
    if ((node->op != OP_SELECT2 && node->op != OP_SELECT3) || operand == 0) {
        return true;
    }
    Constant selector = facts_of(propagator, node->operands[0])->constant;
    return !selector.known || chosen_operand(node->op, selector.value) == operand;
}

void report_live_fault(Propagator *propagator) {
    if (!propagator->faults) {
        return;
    }
    Arena *arena = propagator->budget.arena;
    const Graph *graph = propagator->graph;
    const bool *is_live = graph_cone(arena, graph, output_nodes(arena, graph), graph->outputs->len,
                                     may_be_taken, propagator);
    for (guint i = 0; i < propagator->faults->len; i++) {
        const Fault *fault = &g_array_index(propagator->faults, Fault, i);
        if (is_live[fault->node]) {
            report_error_at(graph->context, fault->code, graph_node(graph, fault->node)->origin,
                            "%s", fault->message);
            return;
        }
    }
}
