#include "rates/strict.h"

#include "rates/conflict.h"
#include "semantics/signal/traversal.h"

#include <string.h>

// The paper's proxy o for the result of a pair.
#define PROXY UINT32_MAX

typedef struct {
    RatePool *pool;
    const Graph *graph;
    Arena *arena;
    bool *is_recursive;
    LocalRate *locals; // of each node's own expression, which for X is its definition
    uint32_t *readers; // still to come; the last one frees the environment
} Inference;

static const LocalRate NO_RULE = {NULL, NULL};

// (Int) and (Float), and an input whose rate is declared.
static LocalRate fixed(mpq_srcptr rate) {
    return (LocalRate){environment_empty(false), rate};
}

static LocalRate named(LocalRate local, NodeId name) {
    g_autoptr(RateEnvironment) before = local.environment;
    return (LocalRate){environment_with(before, name, local.rate), local.rate};
}

// (Input) and (Recursive)
static LocalRate scalable(const Inference *inference, NodeId name) {
    return named((LocalRate){environment_empty(true), inference->pool->one}, name);
}

static LocalRate use_of(const Inference *inference, NodeId id) {
    LocalRate local = inference->locals[id];
    return inference->is_recursive[id]
               ? scalable(inference, id)
               : (LocalRate){g_rc_box_acquire(local.environment), local.rate};
}

static LocalRate refuse_fraction(const Inference *inference, const Node *node, mpq_srcptr rate) {
    report_error_at(inference->graph->context, ERROR_RATE, node->origin,
                    "under --rates strict every rate is whole, but this one would be %s",
                    rational_text(inference->arena, rate));
    return NO_RULE;
}

static LocalRate leaf(const Inference *inference, NodeId id) {
    const Node *node = graph_node(inference->graph, id);
    if (node->op == OP_INPUT && graph_input(inference->graph, node->size)->declared_rate) {
        mpq_srcptr rate =
            rate_of(inference->pool, graph_input(inference->graph, node->size)->declared_rate);
        return rational_is_whole(rate) ? fixed(rate) : refuse_fraction(inference, node, rate);
    }
    return node->op == OP_CONTROL || !node_is_constant(node)
               ? (LocalRate){environment_empty(true), inference->pool->one}
               : fixed(inference->pool->one);
}

// (Upsampling) and (Serialize)
static LocalRate faster(const Inference *inference, LocalRate operand, int64_t n) {
    RatePool *pool = inference->pool;
    return (LocalRate){operand.environment, rate_times(pool, rate_whole(pool, n), operand.rate)};
}

// (Down) and (Vectorize); (Down-var) and (Vect-var) when n does not divide the rate.
static LocalRate slower(const Inference *inference, const Node *node, LocalRate operand) {
    RatePool *pool = inference->pool;
    g_autoptr(RateEnvironment) environment = operand.environment;
    mpq_srcptr n = rate_whole(pool, node->size);
    mpq_srcptr m = rate_lcm(pool, n, operand.rate);
    if (m != operand.rate && !environment->scalable) {
        return refuse_fraction(inference, node, rate_over(pool, operand.rate, n));
    }
    return (LocalRate){environment_scaled(pool, environment, rate_over(pool, m, operand.rate)),
                       rate_over(pool, m, n)};
}

// (Pair). `a` and `b` are used up.
static LocalRate pair(const Inference *inference, NodeId id, size_t index, LocalRate a,
                      LocalRate b) {
    g_autoptr(RateEnvironment) first = named(a, PROXY).environment;
    g_autoptr(RateEnvironment) second = named(b, PROXY).environment;
    RateClash clash = {NULL, NULL};
    g_autoptr(RateEnvironment) sum = environment_add(inference->pool, first, second, PROXY, &clash);
    if (sum) {
        return (LocalRate){environment_with(sum, PROXY, NULL), environment_rate(sum, PROXY)};
    }
    // Where the results could be scaled to agree, it is a name that then has two rates.
    bool both_fixed = !first->scalable && !second->scalable;
    const NodeId *operands = graph_node(inference->graph, id)->operands;
    bool results_differ = a.rate != b.rate;
    report_rate_conflict(inference->graph, id,
                         (RateClaim){operands[index - 1], results_differ ? a.rate : clash.second},
                         (RateClaim){operands[index], results_differ ? b.rate : clash.first},
                         results_differ && (both_fixed || first->count != second->count));
    return NO_RULE;
}

// (Op), (Delay), (Concat), (Access), and every other operator that keeps the rate.
static LocalRate monorate(const Inference *inference, NodeId id) {
    const Node *node = graph_node(inference->graph, id);
    size_t first = operand_is_generator(node, 0);
    LocalRate local = use_of(inference, node->operands[first]);
    for (size_t i = first + 1; local.environment && i < node->arity; i++) {
        local = pair(inference, id, i, local, use_of(inference, node->operands[i]));
    }
    return local;
}

static LocalRate local_rule(const Inference *inference, NodeId id) {
    const Node *node = graph_node(inference->graph, id);
    if (node->arity == 0) {
        return leaf(inference, id);
    }
    NodeId operand = node->operands[0];
    switch (node->op) {
    case OP_UP: return faster(inference, use_of(inference, operand), node->size);
    case OP_SERIALIZE:
        return faster(inference, use_of(inference, operand),
                      graph_node(inference->graph, operand)->shape->length);
    case OP_DOWN:
    case OP_VECTORIZE: return slower(inference, node, use_of(inference, operand));
    default: return monorate(inference, id);
    }
}

static void release_locals(void *data) {
    Inference *inference = data;
    for (NodeId id = 0; id < inference->graph->count; id++) {
        g_clear_pointer(&inference->locals[id].environment, environment_release);
    }
}

static Inference *inference_new(Arena *arena, RatePool *pool, const Graph *graph) {
    Inference *inference =
        ARENA_COPY(arena, (Inference){pool, graph, arena, ARENA_NEW(arena, bool, graph->count),
                                      ARENA_NEW(arena, LocalRate, graph->count),
                                      ARENA_NEW(arena, uint32_t, graph->count)});
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        for (size_t i = 0; i < node->arity; i++) {
            inference->is_recursive[node->operands[i]] |= node->operands[i] >= id;
            inference->readers[node->operands[i]]++;
        }
    }
    return arena_own(arena, inference, release_locals);
}

// Applies the local rules to the nodes in `wanted`. Those in `kept` keep their result.
static bool infer_locals(Inference *inference, const bool *wanted, const bool *kept) {
    for (NodeId id = 0; id < inference->graph->count; id++) {
        if (!wanted[id]) {
            continue;
        }
        const Node *node = graph_node(inference->graph, id);
        LocalRate local = local_rule(inference, id);
        if (!local.environment) {
            return false;
        }
        // A signal has one rate: if that could still be scaled apart for each use, name it.
        bool is_source = !node_is_constant(node) && local.environment->count == 0 &&
                         (local.environment->scalable || node->op == OP_INPUT);
        inference->locals[id] = is_source ? named(local, id) : local;
        for (size_t i = 0; i < node->arity; i++) {
            NodeId operand = node->operands[i];
            if (--inference->readers[operand] == 0 && !kept[operand]) {
                g_clear_pointer(&inference->locals[operand].environment, environment_release);
            }
        }
    }
    return true;
}

static bool edge_is_local(const Graph *graph, NodeId user, size_t operand, const void *data) {
    const Inference *inference = data;
    const Node *node = graph_node(graph, user);
    return !operand_is_generator(node, operand) &&
           !inference->is_recursive[node->operands[operand]];
}

LocalRate strict_local_rate(RatePool *pool, const Graph *graph, NodeId id) {
    g_autoptr(Arena) scratch = arena_new();
    Inference *inference = inference_new(scratch, pool, graph);
    const bool *wanted = graph_cone(scratch, graph, &id, 1, edge_is_local, inference);
    if (!infer_locals(inference, wanted, wanted)) {
        return NO_RULE;
    }
    return (LocalRate){g_rc_box_acquire(inference->locals[id].environment),
                       inference->locals[id].rate};
}

// The set Rs of Figure 5: environments that are independent of each other.
typedef struct {
    Inference *inference;
    RateEnvironment **holder; // by name
    size_t name_count;
} Combination;

static void set_holder(Combination *set, const RateEnvironment *names, RateEnvironment *holder) {
    for (size_t i = 0; i < names->count; i++) {
        RateEnvironment **slot = &set->holder[names->bindings[i].name];
        RateEnvironment *before = *slot;
        *slot = holder ? g_rc_box_acquire(holder) : NULL;
        g_clear_pointer(&before, environment_release);
    }
}

static void release_holders(void *data) {
    Combination *set = data;
    for (size_t name = 0; name < set->name_count; name++) {
        g_clear_pointer(&set->holder[name], environment_release);
    }
}

static bool refuse_clash(const Combination *set, NodeId root, RateClash clash) {
    const Graph *graph = set->inference->graph;
    Arena *arena = set->inference->arena;
    report_error_at(graph->context, ERROR_RATE, graph_node(graph, root)->origin,
                    "under --rates strict this needs a signal at rate %s, which has rate %s",
                    rational_text(arena, clash.first), rational_text(arena, clash.second));
    return false;
}

// Adds Δ[name → r] to every environment of the set that it depends on.
static bool combine(Combination *set, NodeId root, uint32_t name) {
    LocalRate local = set->inference->locals[root];
    mpq_srcptr own = environment_rate(local.environment, name);
    if (own && own != local.rate) {
        return refuse_clash(set, root, (RateClash){local.rate, own});
    }
    g_autoptr(RateEnvironment) added = environment_with(local.environment, name, local.rate);
    g_autoptr(RateEnvironment) sum = g_rc_box_acquire(added);
    for (size_t i = 0; i < added->count; i++) {
        uint32_t common = added->bindings[i].name;
        if (!set->holder[common]) {
            continue;
        }
        g_autoptr(RateEnvironment) other = g_rc_box_acquire(set->holder[common]);
        g_autoptr(RateEnvironment) before = g_steal_pointer(&sum);
        RateClash clash = {NULL, NULL};
        sum = environment_add(set->inference->pool, before, other, common, &clash);
        if (!sum) {
            return refuse_clash(set, root, clash);
        }
        set_holder(set, other, NULL);
    }
    set_holder(set, sum, sum);
    return true;
}

static mpq_srcptr combined_rate(const Combination *set, uint32_t name) {
    return environment_rate(set->holder[name], name);
}

// The list L: what nothing else reads in time, and the definitions of the recursive signals.
static bool *list_roots(const Inference *inference) {
    const Graph *graph = inference->graph;
    bool *is_root = ARENA_NEW(inference->arena, bool, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        is_root[id] = inference->is_recursive[id] || inference->readers[id] == 0;
        if (operand_is_generator(node, 0)) {
            is_root[node->operands[0]] = true;
        }
    }
    return is_root;
}

// The name o of a root's result.
static uint32_t result_name(const Inference *inference, NodeId root, Figure5 version) {
    bool equated = inference->is_recursive[root] && version == FIGURE_5_CORRECTED;
    return equated ? root : inference->graph->count + root;
}

// From the roots down, by the typing rules; and Figure 5's check of the recursive signals.
static bool assign_rates(const Combination *set, Graph *graph, const bool *is_root,
                         Figure5 version) {
    const Inference *inference = set->inference;
    for (NodeId id = graph->count; id-- > 0;) {
        Node *node = graph_node(graph, id);
        if (node_is_constant(node)) {
            continue;
        }
        if (is_root[id]) {
            node->rate = combined_rate(set, result_name(inference, id, version));
        }
        if (inference->is_recursive[id] && combined_rate(set, id) != node->rate) {
            return refuse_clash(set, id, (RateClash){node->rate, combined_rate(set, id)});
        }
        for (size_t i = 0; i < node->arity; i++) {
            if (operand_is_tied(graph, node, i) && !is_root[node->operands[i]]) {
                graph_operand(graph, node, i)->rate = operand_rate(inference->pool, graph, node);
            }
        }
    }
    return true;
}

bool infer_strict_rates(RatePool *pool, Graph *graph, Figure5 version) {
    g_autoptr(Arena) scratch = arena_new();
    Inference *inference = inference_new(scratch, pool, graph);
    const bool *is_root = list_roots(inference);
    const bool *all = memset(ARENA_NEW(scratch, bool, graph->count), true, graph->count);
    if (!infer_locals(inference, all, is_root)) {
        return false;
    }
    size_t name_count = 2 * (size_t)graph->count;
    Combination *set = arena_own(scratch, ARENA_NEW(scratch, Combination, 1), release_holders);
    *set = (Combination){inference, ARENA_NEW(scratch, RateEnvironment *, name_count), name_count};
    for (NodeId id = 0; id < graph->count; id++) {
        if (is_root[id] && !combine(set, id, result_name(inference, id, version))) {
            return false;
        }
    }
    return assign_rates(set, graph, is_root, version) && !context_failed(graph->context);
}
