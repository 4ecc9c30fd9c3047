#include "interp/compare/judging/variant.h"

#include "interp/stream/stream.h"
#include "semantics/signal/traversal.h"

#include <float.h>

typedef struct {
    const Graph *source;
    const Variation *variation;
    Graph *graph;
    GArray *jitters;
    GArray *homes; // of Home, by node of `graph`
    NodeId *plain, *moved, *unheld;
    bool *differs; // by node of the source: whether it has a moved copy of its own
} Builder;

// The node of the source that a new one stands for. Its clock, and any operand that comes later,
// are filled in at the end.
typedef struct {
    NodeId id;
    bool is_moved;
} Home;

double precision_epsilon(Precision precision) {
    return precision == PRECISION_SINGLE ? FLT_EPSILON : DBL_EPSILON;
}

static bool jumps(Op op) {
    return op_has(op, IS_COMPARISON | TO_WHOLE) || op == OP_INT;
}

bool node_wraps(const Node *node) {
    return (node->op == OP_MOD || node->op == OP_FMOD || node->op == OP_REMAINDER) &&
           node->kind == KIND_FLOAT && node_is_constant(node);
}

// A tie is known by its operands' values, which do not tell a vector's elements apart. A signal in
// a generator has a time of its own, so no run shows the ties that it meets.
bool node_may_tie(const Graph *graph, NodeId id) {
    const Node *node = graph_node(graph, id);
    return (jumps(node->op) || node_wraps(node)) && !node->shape &&
           (!node->in_generator || node_is_constant(node)) &&
           graph_operand(graph, node, 0)->kind == KIND_FLOAT;
}

bool node_takes_substitute(const Node *node) {
    return op_is_numeric(node->op) && !node->shape && node->op != OP_ILOGB;
}

static bool is_rounded(const Node *node) {
    switch (node->op) {
    case OP_ABS:
    case OP_MIN:
    case OP_MAX:
    case OP_COPYSIGN:
    case OP_NEXTAFTER:
    case OP_LOGB:
    case OP_LDEXP:
    case OP_MOD:
    case OP_FMOD:
    case OP_REMAINDER: return false;
    default: return op_is_numeric(node->op) && node->kind == KIND_FLOAT && !jumps(node->op);
    }
}

// ---- Which nodes have a moved copy

static bool is_held(const Builder *builder, NodeId id) {
    const bool *released = builder->variation->released;
    return released && !released[id] && node_may_tie(builder->source, id);
}

// An input is read once, so both copies must share its clock.
static bool *clocks_of_inputs(Arena *arena, const Graph *graph) {
    bool *is_shared = ARENA_NEW(arena, bool, graph->count);
    for (size_t i = 0; i < graph->inputs->len; i++) {
        for (NodeId id = graph_input(graph, i)->node; id != BASE_CLOCK;
             id = graph_node(graph, id)->clock) {
            is_shared[id] = true;
        }
    }
    return is_shared;
}

static void mark(Builder *builder, GArray *pending, NodeId id) {
    if (!builder->differs[id]) {
        builder->differs[id] = true;
        g_array_append_val(pending, id);
    }
}

static void find_differing(Builder *builder) {
    g_autoptr(Arena) scratch = arena_new();
    const Graph *graph = builder->source;
    const bool *is_shared = clocks_of_inputs(scratch, graph);
    Users users = graph_users(scratch, graph);
    GArray *pending = arena_array(scratch, sizeof(NodeId));
    for (NodeId id = 0; id < graph->count; id++) {
        if (is_rounded(graph_node(graph, id))) {
            mark(builder, pending, id);
        }
    }
    for (guint next = 0; next < pending->len;) {
        for (; next < pending->len; next++) {
            NodeId id = g_array_index(pending, NodeId, next);
            for (uint32_t i = users.starts[id]; i < users.starts[id + 1]; i++) {
                NodeId user = users.nodes[i];
                if (!is_shared[user] &&
                    (!is_held(builder, user) || node_wraps(graph_node(graph, user)))) {
                    mark(builder, pending, user);
                }
            }
        }
        for (NodeId id = 0; id < graph->count; id++) {
            NodeId clock = graph_node(graph, id)->clock;
            if (clock != BASE_CLOCK && builder->differs[clock]) {
                mark(builder, pending, id);
            }
        }
    }
}

// ---- Adding nodes

static NodeId add(Builder *builder, Home home, Node node, Jitter jitter) {
    g_array_append_val(builder->homes, home);
    g_array_append_val(builder->jitters, jitter);
    return graph_add(builder->graph, node);
}

// A node in the time of the plain copy of `id`.
static NodeId add_beside(Builder *builder, NodeId id, Op op, Kind kind, const NodeId *operands) {
    Node node = *graph_node(builder->source, id);
    node.op = op;
    node.kind = kind;
    node.arity = operator_of(op)->arity;
    node.operands = (NodeId *)operands;
    return add(builder, (Home){id, false}, node, (Jitter){0});
}

static NodeId add_number(Builder *builder, NodeId id, Kind kind, double value) {
    NodeId literal = add_beside(builder, id, OP_LITERAL, kind, NULL);
    graph_node(builder->graph, literal)->value = value;
    graph_node(builder->graph, literal)->constancy = CONSTANCY_LITERAL;
    return literal;
}

static NodeId add_test(Builder *builder, NodeId id, Op op, NodeId x, double value) {
    NodeId operands[] = {x, add_number(builder, id, graph_node(builder->graph, x)->kind, value)};
    return add_beside(builder, id, op, KIND_INT, operands);
}

static NodeId add_logic(Builder *builder, NodeId id, Op op, NodeId x, NodeId y) {
    return add_beside(builder, id, op, KIND_INT, (NodeId[]){x, y});
}

static void override(Builder *builder, NodeId id, NodeId condition, double value) {
    Kind kind = graph_node(builder->source, id)->kind;
    NodeId operands[] = {condition, builder->plain[id], add_number(builder, id, kind, value)};
    builder->plain[id] = add_beside(builder, id, OP_SELECT2, kind, operands);
}

static void take_tie(Builder *builder, const Tie *tie) {
    const Node *node = graph_node(builder->source, tie->node);
    NodeId first = add_test(builder, tie->node, OP_EQ, builder->plain[node->operands[0]], tie->a);
    NodeId last = add_test(builder, tie->node, OP_EQ,
                           builder->plain[node->operands[node->arity - 1]], tie->b);
    override(builder, tie->node, add_logic(builder, tie->node, OP_AND, first, last), tie->result);
}

// 1 where x is in neither (-∞, low] nor [high, ∞), and is not NaN.
static NodeId add_between(Builder *builder, NodeId id, NodeId x, double low, double high) {
    NodeId above = add_test(builder, id, OP_GT, x, low);
    return add_logic(builder, id, OP_AND, above, add_test(builder, id, OP_LT, x, high));
}

static NodeId add_is_defined(Builder *builder, NodeId id) {
    const Node *node = graph_node(builder->source, id);
    NodeId last = builder->plain[node->operands[node->arity - 1]];
    switch (operator_of(node->op)->hazard) {
    case HAZARD_DIVISION: return add_test(builder, id, OP_NE, last, 0);
    case HAZARD_SHIFT: return add_between(builder, id, last, -1, 32);
    case HAZARD_CAST: return add_between(builder, id, last, INT32_MIN - 1.0, INT32_MAX + 1.0);
    default: return add_between(builder, id, builder->plain[id], -INFINITY, INFINITY);
    }
}

static Jitter jitter_for(const Builder *builder, NodeId id) {
    const Variation *variation = builder->variation;
    double epsilon = precision_epsilon(builder->graph->context->settings.precision);
    epsilon = variation->is_regrouped ? 0 : epsilon;
    uint64_t hash = scrambled(scrambled(variation->seed, 1), id);
    return (Jitter){variation->is_mirrored ? -epsilon : epsilon,
                    (double)(hash >> 11) * 0x1p-53 - 0.5, variation->tries_edges};
}

// A compiler folds constants before it rounds them to single precision, so a literal may stand for
// one number in a constant expression and for another at run time.
static NodeId moved_operand(Builder *builder, const Node *user, NodeId id) {
    const Node *node = graph_node(builder->source, id);
    Precision precision = builder->graph->context->settings.precision;
    bool is_folded = node->op == OP_LITERAL && node->kind == KIND_FLOAT && isfinite(node->value) &&
                     user->constancy == CONSTANCY_LITERAL &&
                     round_to(precision, node->value) != node->value;
    return is_folded ? add(builder, (Home){id, true}, *node, jitter_for(builder, id))
                     : builder->moved[id];
}

static NodeId add_copy(Builder *builder, NodeId id, bool is_moved) {
    Node node = *graph_node(builder->source, id);
    g_autofree NodeId *operands = g_new(NodeId, node.arity + 1);
    for (size_t i = 0; i < node.arity; i++) {
        NodeId operand = node.operands[i];
        operands[i] = operand >= id ? NO_NODE
                      : is_moved    ? moved_operand(builder, &node, operand)
                                    : builder->plain[operand];
    }
    node.operands = operands;
    return add(builder, (Home){id, is_moved}, node,
               is_moved && is_rounded(&node) ? jitter_for(builder, id) : (Jitter){0});
}

// ---- Regrouping products

enum { MOST_FACTORS = 16 };

typedef struct {
    NodeId id;
    bool divides;
} Factor;

static bool is_constant_product(const Node *node) {
    return (node->op == OP_MUL || node->op == OP_DIV) && node->kind == KIND_FLOAT && !node->shape &&
           node_is_constant(node) && node->constancy != CONSTANCY_LITERAL;
}

static size_t list_factors(const Graph *graph, NodeId id, Factor factors[MOST_FACTORS]) {
    size_t count = 1;
    factors[0] = (Factor){id, false};
    for (size_t i = 0; i < count && count < MOST_FACTORS;) {
        const Node *node = graph_node(graph, factors[i].id);
        if (is_constant_product(node)) {
            factors[count++] =
                (Factor){node->operands[1], factors[i].divides != (node->op == OP_DIV)};
            factors[i].id = node->operands[0];
        } else {
            i++;
        }
    }
    return count;
}

// 23 * x / 44100 as (23 / 44100) * x.
static NodeId add_regrouped(Builder *builder, NodeId id) {
    Factor factors[MOST_FACTORS];
    size_t count = list_factors(builder->source, id, factors);
    double literals[] = {1, 1}; // above the line, and below it
    for (size_t i = 0; i < count; i++) {
        const Node *node = graph_node(builder->source, factors[i].id);
        literals[factors[i].divides] *= node->constancy == CONSTANCY_LITERAL ? node->value : 1;
    }
    NodeId product = add_number(builder, id, KIND_FLOAT, literals[0] / literals[1]);
    for (size_t i = 0; i < count; i++) {
        if (graph_node(builder->source, factors[i].id)->constancy != CONSTANCY_LITERAL) {
            product = add_beside(builder, id, factors[i].divides ? OP_DIV : OP_MUL, KIND_FLOAT,
                                 (NodeId[]){product, builder->moved[factors[i].id]});
        }
    }
    return product;
}

// ---- The two copies

static bool is_substituted(const Builder *builder, NodeId id) {
    const Variation *variation = builder->variation;
    const Node *node = graph_node(builder->source, id);
    const Node *model =
        variation->substitute ? graph_node(builder->source, variation->undefined) : NULL;
    bool is_alike = model && model->op == node->op && model->kind == node->kind &&
                    node_takes_substitute(node) &&
                    graph_operand(builder->source, model, 0)->kind ==
                        graph_operand(builder->source, node, 0)->kind;
    return is_alike && (variation->and_its_like || variation->undefined == id);
}

// The moved copy of a remainder, less the whole divisors by which it has left the plain copy.
static NodeId add_unwrapped(Builder *builder, NodeId id) {
    NodeId divisor = builder->plain[graph_node(builder->source, id)->operands[1]];
    NodeId plain = builder->plain[id];
    NodeId gap =
        add_beside(builder, id, OP_SUB, KIND_FLOAT, (NodeId[]){builder->unheld[id], plain});
    NodeId rest = add_beside(builder, id, OP_REMAINDER, KIND_FLOAT, (NodeId[]){gap, divisor});
    return add_beside(builder, id, OP_ADD, KIND_FLOAT, (NodeId[]){plain, rest});
}

static void add_node(Builder *builder, NodeId id) {
    const Variation *variation = builder->variation;
    builder->plain[id] = add_copy(builder, id, false);
    for (guint i = 0;
         variation->ties && node_may_tie(builder->source, id) && i < variation->ties->len; i++) {
        const Tie *tie = &g_array_index(variation->ties, Tie, i);
        if (tie->node == id) {
            take_tie(builder, tie);
        }
    }
    if (is_substituted(builder, id)) {
        override(builder, id, add_test(builder, id, OP_EQ, add_is_defined(builder, id), 0),
                 *variation->substitute);
    }
    bool has_copy = builder->differs[id] || (variation->is_moved && is_held(builder, id));
    bool regroups = variation->is_regrouped && is_constant_product(graph_node(builder->source, id));
    builder->unheld[id] = regroups   ? add_regrouped(builder, id)
                          : has_copy ? add_copy(builder, id, true)
                                     : builder->plain[id];
    builder->moved[id] = builder->differs[id] ? builder->unheld[id] : builder->plain[id];
    if (builder->differs[id] && is_held(builder, id) &&
        node_wraps(graph_node(builder->source, id))) {
        builder->moved[id] = add_unwrapped(builder, id);
    }
}

static void close_loops(Builder *builder) {
    for (NodeId id = 0; id < builder->graph->count; id++) {
        Home home = g_array_index(builder->homes, Home, id);
        const NodeId *copies = home.is_moved ? builder->moved : builder->plain;
        const Node *model = graph_node(builder->source, home.id);
        Node *node = graph_node(builder->graph, id);
        node->clock = model->clock == BASE_CLOCK ? BASE_CLOCK : copies[model->clock];
        for (size_t i = 0; i < node->arity; i++) {
            node->operands[i] =
                node->operands[i] == NO_NODE ? copies[model->operands[i]] : node->operands[i];
        }
    }
}

static void copy_interface(const Builder *builder) {
    const Graph *source = builder->source;
    g_array_append_vals(builder->graph->controls, source->controls->data, source->controls->len);
    for (size_t i = 0; i < source->inputs->len; i++) {
        Input input = *graph_input(source, i);
        input.node = builder->plain[input.node];
        g_array_append_val(builder->graph->inputs, input);
    }
    for (size_t i = 0; i < source->outputs->len; i++) {
        graph_add_output(builder->graph, builder->moved[graph_output(source, i)->node]);
    }
}

Variant variant_new(Arena *arena, const Graph *graph, const Variation *variation) {
    Settings settings = graph->context->settings;
    settings.bits = 0;
    settings.precision = variation->in_double ? PRECISION_DOUBLE : settings.precision;
    settings.limits[LIMIT_NODES] = limit_info(LIMIT_NODES)->ceiling;
    Context *context = arena_own(arena, context_new(&settings), (GDestroyNotify)context_free);
    Builder builder = {.source = graph,
                       .variation = variation,
                       .graph = graph_new(context),
                       .jitters = arena_array(arena, sizeof(Jitter)),
                       .homes = arena_array(arena, sizeof(Home)),
                       .plain = ARENA_NEW(arena, NodeId, graph->count),
                       .moved = ARENA_NEW(arena, NodeId, graph->count),
                       .unheld = ARENA_NEW(arena, NodeId, graph->count),
                       .differs = ARENA_NEW(arena, bool, graph->count)};
    builder.graph->foreigns = graph->foreigns;
    if (variation->is_moved) {
        find_differing(&builder);
    }
    for (NodeId id = 0; id < graph->count; id++) {
        add_node(&builder, id);
    }
    close_loops(&builder);
    copy_interface(&builder);
    return (Variant){builder.graph, (const Jitter *)(void *)builder.jitters->data, builder.plain,
                     builder.moved, builder.unheld};
}

Engine *variant_open(Arena *arena, const Variant *variant, const Stimulus *stimulus,
                     const NodeId *taps, size_t tap_count) {
    Run run = {variant->graph, stimulus, taps, tap_count, variant->jitters, true};
    Engine *engine = context_failed(variant->graph->context)
                         ? NULL
                         : stream_open(arena_copy(arena, &run, sizeof run));
    return engine ? arena_own(arena, engine, (GDestroyNotify)engine_close) : NULL;
}
