#include "typing/shapes/shapes.h"

#include "semantics/signal/sharing.h"
#include "semantics/signal/traversal.h"

enum {
    MOST_DIMENSIONS = 32,
    // Round a loop, a shape that settles does so in a few steps.
    MOST_CHANGES = 2 * MOST_DIMENSIONS,
};

// On a loop, an operand's shape is not known at first. Rules make do with those that are.
typedef struct {
    Graph *graph;
    Arena *arena;
    bool *known;
    bool final; // every shape is known, and a rule that does not apply is an error
} Inference;

typedef struct {
    bool known;
    const Shape *shape;
} Guess;

static const Guess UNKNOWN = {false, NULL};
static const Guess SCALAR = {true, NULL};

static Guess operand(const Inference *inference, const Node *node, size_t index) {
    NodeId id = node->operands[index];
    return (Guess){inference->known[id], graph_node(inference->graph, id)->shape};
}

static const char *describe(const Inference *inference, const Shape *shape) {
    return shape
               ? arena_printf(inference->arena, "a %s vector", shape_text(inference->arena, shape))
               : "a scalar";
}

static Guess mismatch(const Inference *inference, const Node *node, const char *need,
                      const Shape *a, const Shape *b) {
    if (inference->final) {
        report_error_at(inference->graph->context, ERROR_TYPE, node->origin,
                        "`%s` needs %s, but has %s and %s", operator_of(node->op)->name, need,
                        describe(inference, a), describe(inference, b));
    }
    return UNKNOWN;
}

static Guess misfit(const Inference *inference, const Node *node, const char *need,
                    const Shape *shape) {
    if (inference->final) {
        report_error_at(inference->graph->context, ERROR_TYPE, node->origin,
                        "`%s` needs %s, but has %s", operator_of(node->op)->name, need,
                        describe(inference, shape));
    }
    return UNKNOWN;
}

static Guess vector_of(const Inference *inference, int64_t length, Guess element) {
    return element.known ? (Guess){true, shape_vector(inference->arena, length, element.shape)}
                         : UNKNOWN;
}

// (Op): element by element, the smaller operands being repeated to fit.
static Guess elementwise(const Inference *inference, const Node *node) {
    Guess result = node->arity ? UNKNOWN : SCALAR;
    for (size_t i = 0; i < node->arity; i++) {
        Guess next = operand(inference, node, i);
        if (next.known && shape_fits(result.shape, next.shape)) {
            result = next;
        } else if (next.known && !shape_fits(next.shape, result.shape)) {
            return mismatch(inference, node, "sizes that match", result.shape, next.shape);
        }
    }
    return result;
}

static Guess vector_literal(const Inference *inference, const Node *node) {
    Guess element = UNKNOWN;
    for (size_t i = 0; i < node->arity; i++) {
        Guess next = operand(inference, node, i);
        if (element.known && next.known && !shape_equal(element.shape, next.shape)) {
            return mismatch(inference, node, "elements of one size", element.shape, next.shape);
        }
        element = next.known ? next : element;
    }
    return vector_of(inference, node->arity, element);
}

// (Concat)
static Guess concat(const Inference *inference, const Node *node) {
    const Shape *a = operand(inference, node, 0).shape;
    const Shape *b = operand(inference, node, 1).shape;
    if (!a || !b || !shape_equal(a->element, b->element)) {
        return mismatch(inference, node, "two vectors whose elements match", a, b);
    }
    return vector_of(inference, a->length + b->length, (Guess){true, a->element});
}

// (Serialize) and (Access)
static Guess element(const Inference *inference, const Node *node) {
    const Shape *vector = operand(inference, node, 0).shape;
    return vector ? (Guess){true, vector->element} : misfit(inference, node, "a vector", vector);
}

static Guess shape_rule(const Inference *inference, const Node *node) {
    switch (node->op) {
    case OP_VECTOR: return vector_literal(inference, node);
    case OP_CONCAT: return concat(inference, node);
    case OP_VECTORIZE: return vector_of(inference, node->size, operand(inference, node, 0));
    case OP_SERIALIZE:
    case OP_INDEX: return element(inference, node);
    case OP_ATTACH:
    case OP_SAMPLE:
    case OP_STUFF:
    case OP_HOLD: return operand(inference, node, 0);
    case OP_RDTABLE:
    case OP_RWTABLE:
    case OP_EVERY:
    case OP_FOREIGN:
    case OP_LOWEST:
    case OP_HIGHEST: return SCALAR;
    default: return elementwise(inference, node);
    }
}

// Indexes, clocks and all that concerns a table.
static bool operand_must_be_scalar(const Node *node, size_t index) {
    bool steers =
        operand_letter(node->op, index) == 'i' && node->op != OP_SELECT2 && node->op != OP_DELAY;
    return !op_is_numeric(node->op) &&
           (steers || operand_is_generator(node, 0) || node->op == OP_FOREIGN);
}

static Kind joined_kind(const Graph *graph, const Node *node) {
    Kind kind = KIND_INT;
    for (size_t i = 0; i < node->arity; i++) {
        if (operand_letter(node->op, i) == 'n') {
            kind = kind_join(kind, graph_operand(graph, node, i)->kind);
        }
    }
    return kind;
}

static bool is_int_power(const Graph *graph, const Node *node) {
    if (node->op != OP_POW) {
        return false;
    }
    const Node *exponent = graph_operand(graph, node, 1);
    return graph_operand(graph, node, 0)->kind == KIND_INT &&
           exponent->constancy == CONSTANCY_LITERAL &&
           is_int_exponent((Number){exponent->kind, exponent->value});
}

static Kind kind_rule(const Graph *graph, const Node *node) {
    switch (result_letter(node->op)) {
    case 'i': return KIND_INT;
    case 'f': return is_int_power(graph, node) ? KIND_INT : KIND_FLOAT;
    case 'n': return joined_kind(graph, node);
    default: return node->kind;
    }
}

// Applies the rules to one node, and returns whether its type changed.
static bool update(Inference *inference, NodeId id) {
    Node *node = graph_node(inference->graph, id);
    Kind kind = kind_rule(inference->graph, node);
    Guess guess = shape_rule(inference, node);
    bool reshaped =
        guess.known && (!inference->known[id] || !shape_equal(guess.shape, node->shape));
    bool changed = reshaped || kind != node->kind;
    node->kind = kind;
    if (reshaped) {
        node->shape = guess.shape;
        inference->known[id] = true;
    }
    return changed;
}

typedef struct {
    Users users;
    GQueue pending;
    bool *is_pending;
    uint8_t *changes;
} Worklist;

static void revisit_users(Worklist *list, NodeId id) {
    for (uint32_t i = list->users.starts[id]; i < list->users.starts[id + 1]; i++) {
        NodeId user = list->users.nodes[i];
        if (!list->is_pending[user]) {
            list->is_pending[user] = true;
            g_queue_push_tail(&list->pending, GUINT_TO_POINTER(user));
        }
    }
}

static bool visit(Inference *inference, Worklist *list, NodeId id) {
    list->is_pending[id] = false;
    if (!update(inference, id)) {
        return true;
    }
    revisit_users(list, id);
    if (++list->changes[id] > MOST_CHANGES) {
        report_error_at(inference->graph->context, ERROR_TYPE,
                        graph_node(inference->graph, id)->origin,
                        "this vector grows at each turn of a loop, so it has no size");
        return false;
    }
    return true;
}

static bool drain(Inference *inference, Worklist *list) {
    bool settling = true;
    while (settling && list->pending.length) {
        settling = visit(inference, list, GPOINTER_TO_UINT(g_queue_pop_head(&list->pending)));
    }
    g_queue_clear(&list->pending);
    return settling;
}

// The least solution. What no rule decides is a scalar: elements first, as they hint at a vector.
static bool solve(Inference *inference, Arena *scratch) {
    Graph *graph = inference->graph;
    Worklist list = {graph_users(scratch, graph), G_QUEUE_INIT,
                     ARENA_NEW(scratch, bool, graph->count),
                     ARENA_NEW(scratch, uint8_t, graph->count)};
    for (NodeId id = 0; id < graph->count; id++) {
        list.is_pending[id] = true;
    }
    for (NodeId id = 0; id < graph->count; id++) {
        visit(inference, &list, id);
    }
    bool settling = drain(inference, &list);
    for (int round = 0; round < 2; round++) {
        for (NodeId id = 0; settling && id < graph->count; id++) {
            Op op = graph_node(graph, id)->op;
            if (!inference->known[id] && (round || op == OP_INDEX || op == OP_SERIALIZE)) {
                inference->known[id] = true;
                revisit_users(&list, id);
                settling = drain(inference, &list);
            }
        }
    }
    return settling;
}

static void check_limits(Context *context, const Node *node) {
    Span span = origin_in_user_code(node->origin)->span;
    int dimensions = 0;
    for (const Shape *shape = node->shape; shape; shape = shape->element) {
        dimensions++;
    }
    if (dimensions > MOST_DIMENSIONS) {
        report_error(context, ERROR_LIMIT, span, "a vector has at most %d dimensions",
                     MOST_DIMENSIONS);
    } else if (shape_width(node->shape) > context_limit(context, LIMIT_VECTOR)) {
        report_limit(context, LIMIT_VECTOR, span, "this vector");
    } else if (operand_is_generator(node, 0) && node->size > context_limit(context, LIMIT_TABLE)) {
        report_limit(context, LIMIT_TABLE, span, "this table");
    }
}

static void check(const Inference *inference, const Node *node) {
    Guess guess = shape_rule(inference, node);
    if (guess.known && !shape_equal(guess.shape, node->shape)) {
        mismatch(inference, node, "one size all round its loop", guess.shape, node->shape);
    }
    for (size_t i = 0; i < node->arity; i++) {
        const Shape *shape = operand(inference, node, i).shape;
        if (shape && operand_must_be_scalar(node, i) &&
            !context_failed(inference->graph->context)) {
            misfit(inference, node, "a scalar there", shape);
        }
    }
    if (node->shape || operand_is_generator(node, 0)) {
        check_limits(inference->graph->context, node);
    }
}

static void cast_operands(Graph *graph, Sharing *casts, NodeId id) {
    Node user = *graph_node(graph, id);
    Kind join = joined_kind(graph, &user);
    for (size_t i = 0; i < user.arity; i++) {
        const Node *given = graph_operand(graph, &user, i);
        Kind wanted = kind_for(operand_letter(user.op, i), join, given->kind);
        if (given->kind != wanted) {
            user.operands[i] =
                sharing_add(casts, (Node){.op = wanted == KIND_INT ? OP_INT : OP_FLOAT,
                                          .arity = 1,
                                          .operands = &user.operands[i],
                                          .origin = user.origin,
                                          .kind = wanted,
                                          .shape = given->shape,
                                          .implicit = true});
        }
    }
}

static void add_casts(Graph *graph) {
    g_autoptr(Sharing) casts = sharing_new(graph);
    for (NodeId id = 0, count = graph->count; id < count; id++) {
        if (is_int_power(graph, graph_node(graph, id))) {
            graph_node(graph, id)->op = OP_INT_POW;
        }
        cast_operands(graph, casts, id);
    }
}

bool infer_shapes(Graph *graph) {
    g_autoptr(Arena) scratch = arena_new();
    Context *context = graph->context;
    Inference inference = {graph, context->arena, ARENA_NEW(scratch, bool, graph->count), false};
    inference.final = solve(&inference, scratch);
    for (NodeId id = 0; id < graph->count && !context_failed(context); id++) {
        check(&inference, graph_node(graph, id));
    }
    if (!context_failed(context)) {
        add_casts(graph);
    }
    return !context_failed(context);
}
