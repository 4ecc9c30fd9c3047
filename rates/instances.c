#include "rates/instances.h"

typedef struct {
    NodeId original, clock;
    mpq_srcptr rate;
    NodeId copy;
} Instance;

struct Instances {
    Arena *arena;
    RatePool *pool;
    Graph *graph;
    NodeId original_count;
    GHashTable *known;
    NodeId *first_copy; // 0 for none: a copy comes after the originals
    GArray *wanted;     // of Instance
};

static guint hash_instance(const void *key) {
    const Instance *instance = key;
    return instance->original * 31 + instance->clock * 2654435761U + g_direct_hash(instance->rate);
}

static gboolean equal_instances(const void *first, const void *second) {
    const Instance *a = first;
    const Instance *b = second;
    return a->original == b->original && a->clock == b->clock && a->rate == b->rate;
}

Instances *instances_new(Arena *arena, RatePool *pool, Graph *graph) {
    return ARENA_COPY(arena, (Instances){arena, pool, graph, graph->count,
                                         arena_table(arena, hash_instance, equal_instances),
                                         ARENA_NEW(arena, NodeId, graph->count),
                                         arena_array(arena, sizeof(Instance))});
}

// The copy if it is made; else NO_NODE, and it is wanted.
static NodeId look_up(Instances *instances, NodeId id, NodeId clock, mpq_srcptr rate) {
    if (!node_is_constant(graph_node(instances->graph, id))) {
        return id;
    }
    Instance key = {id, clock, rate, NO_NODE};
    const Instance *known = g_hash_table_lookup(instances->known, &key);
    if (!known) {
        g_array_append_val(instances->wanted, key);
    }
    return known ? known->copy : NO_NODE;
}

static NodeId change_rate(Instances *instances, NodeId id, Op op, mpz_srcptr factor) {
    Graph *graph = instances->graph;
    Node node = *graph_node(graph, id);
    if (mpz_cmp_ui(factor, 1) == 0) {
        return id;
    }
    if (!mpz_fits_sint_p(factor)) {
        report_error_at(graph->context, ERROR_LIMIT, node.origin,
                        "this control is read at a rate too far from its clock's");
        return id;
    }
    node.op = op;
    node.arity = 1;
    node.operands = &id;
    node.size = mpz_get_si(factor);
    node.rate = rate_times(instances->pool, node.rate, rate_factor(instances->pool, graph, &node));
    return graph_add(graph, node);
}

// A control follows the outside time, so inside a clock it is sampled at each run.
static NodeId sample_control(Instances *instances, Instance wanted) {
    Graph *graph = instances->graph;
    Node clock = *graph_node(graph, wanted.clock);
    NodeId operands[] = {look_up(instances, wanted.original, clock.clock, clock.rate),
                         wanted.clock};
    if (operands[0] == NO_NODE) {
        return NO_NODE;
    }
    NodeId sampled = graph_add(graph, (Node){.op = OP_SAMPLE,
                                             .arity = 2,
                                             .operands = operands,
                                             .origin = graph_node(graph, wanted.original)->origin,
                                             .kind = KIND_FLOAT,
                                             .rate = clock.rate,
                                             .clock = wanted.clock,
                                             .constancy = CONSTANCY_SIGNAL,
                                             .implicit = true});
    mpq_srcptr ratio = rate_over(instances->pool, wanted.rate, clock.rate);
    sampled = change_rate(instances, sampled, OP_UP, mpq_numref(ratio));
    return change_rate(instances, sampled, OP_DOWN, mpq_denref(ratio));
}

// NO_NODE if the copy of an operand has to be made first.
static NodeId try_copy(Instances *instances, Instance wanted) {
    Node node = *graph_node(instances->graph, wanted.original);
    if (node.op == OP_CONTROL && wanted.clock != BASE_CLOCK) {
        return sample_control(instances, wanted);
    }
    NodeId *operands = ARENA_NEW(instances->arena, NodeId, node.arity);
    bool complete = true;
    for (size_t i = 0; i < node.arity; i++) {
        bool generator = operand_is_generator(&node, i);
        operands[i] = look_up(instances, node.operands[i], generator ? BASE_CLOCK : wanted.clock,
                              generator ? instances->pool->one : wanted.rate);
        complete &= operands[i] != NO_NODE;
    }
    node.operands = operands;
    node.clock = wanted.clock;
    node.rate = wanted.rate;
    return complete ? graph_add(instances->graph, node) : NO_NODE;
}

static void make_wanted(Instances *instances) {
    GArray *stack = instances->wanted;
    while (stack->len && !context_failed(instances->graph->context)) {
        Instance top = g_array_index(stack, Instance, stack->len - 1);
        if (g_hash_table_contains(instances->known, &top)) {
            stack->len--;
        } else if ((top.copy = try_copy(instances, top)) != NO_NODE) {
            g_hash_table_add(instances->known, ARENA_COPY(instances->arena, top));
            NodeId *first = &instances->first_copy[top.original];
            *first = *first ? *first : top.copy;
        }
    }
}

NodeId instance_of(Instances *instances, NodeId id, NodeId clock, mpq_srcptr rate) {
    look_up(instances, id, clock, rate);
    make_wanted(instances);
    return context_failed(instances->graph->context) ? id : look_up(instances, id, clock, rate);
}

static NodeId operand_instance(Instances *instances, const Node *node, size_t index) {
    NodeId operand = node->operands[index];
    if (operand_is_generator(node, index)) {
        return instance_of(instances, operand, BASE_CLOCK, instances->pool->one);
    }
    mpq_srcptr rate = operand_rate(instances->pool, instances->graph, node);
    NodeId clock = node->clock;
    if (node->op == OP_SAMPLE || node->op == OP_STUFF) {
        clock = graph_node(instances->graph, clock)->clock;
    } else if (node->op == OP_HOLD && index == 0) {
        clock = node->operands[1];
    }
    return instance_of(instances, operand, clock, rate);
}

// A name for a constant goes to one of its uses, if it has any.
static void instantiate_name(Instances *instances, NamedSignal *signal) {
    if (instances->first_copy[signal->node]) {
        signal->node = instances->first_copy[signal->node];
    } else if (signal->kept) {
        signal->node = instance_of(instances, signal->node, BASE_CLOCK, instances->pool->one);
    }
}

void instantiate_constants(Instances *instances) {
    Graph *graph = instances->graph;
    for (NodeId id = 0; id < instances->original_count; id++) {
        Node node = *graph_node(graph, id);
        // Backwards, so that a `hold` has its clock before the signal that is on it.
        for (size_t i = node_is_constant(&node) ? 0 : node.arity; i-- > 0;) {
            node.operands[i] = operand_instance(instances, &node, i);
        }
    }
    for (size_t i = 0; i < graph->outputs->len; i++) {
        NamedSignal *output = graph_output(graph, i);
        output->node = instance_of(instances, output->node, BASE_CLOCK, instances->pool->one);
    }
    for (size_t i = 0; i < graph->names->len; i++) {
        instantiate_name(instances, graph_name(graph, i));
    }
}
