#include "typing/kernel/linear.h"

int linear_place(const LinearLoop *loop, NodeId id) {
    return GPOINTER_TO_INT(g_hash_table_lookup(loop->places, GUINT_TO_POINTER(id)));
}

static bool is_member(const LinearLoop *loop, NodeId id) {
    return g_hash_table_contains(loop->places, GUINT_TO_POINTER(id));
}

// The operands whose samples the node passes on, as a set of bits; 0 if it does more than that. A
// rounding adds at most 1, and a remainder is no greater than its dividend.
static unsigned passed_operands(const Node *node) {
    switch (node->op) {
    case OP_MEM:
    case OP_DELAY:
    case OP_ABS:
    case OP_UP:
    case OP_DOWN:
    case OP_SAMPLE:
    case OP_STUFF:
    case OP_HOLD:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_RINT:
    case OP_ROUND:
    case OP_TRUNC:
    case OP_FMOD:
    case OP_MOD:
    case OP_COPYSIGN:
    case OP_VECTORIZE:
    case OP_SERIALIZE:
    case OP_INDEX: return 1;
    case OP_MIN:
    case OP_MAX:
    case OP_PREFIX:
    case OP_CONCAT: return 3;
    case OP_SELECT2:
    case OP_SELECT3: return 14;
    case OP_RWTABLE: return 4;
    default: return 0;
    }
}

static bool is_in_body(const LinearLoop *loop, const Node *node) {
    switch (node->op) {
    case OP_ADD:
    case OP_SUB:
    case OP_NEG:
    case OP_PIN:
    case OP_ATTACH:
    case OP_FLOAT: return true;
    case OP_MUL: return !is_member(loop, node->operands[0]) || !is_member(loop, node->operands[1]);
    case OP_DIV:
        return !is_member(loop, node->operands[1]) ||
               typing_operand(&loop->steady->typing, node, 1).gap > 0;
    default: return node_is_choice(node) && steady_is_settled(loop->steady, node->operands[0]);
    }
}

// Even one in the loop, as in y / (1 + |y|), is only a coefficient: it stays away from 0.
static bool is_divisor(const Node *node, size_t operand) {
    return node->op == OP_DIV && operand == 1;
}

static void add_coefficient(LinearLoop *loop, NodeId id) {
    g_array_append_val(loop->coefficients, id);
    loop->is_time_invariant &= steady_is_settled(loop->steady, id);
}

static void add_to_body(LinearLoop *loop, NodeId id) {
    const Typing *typing = &loop->steady->typing;
    const Node *node = typing_node(typing, id);
    g_array_append_val(loop->body, id);
    g_hash_table_insert(loop->places, GUINT_TO_POINTER(id), GINT_TO_POINTER((int)loop->body->len));
    for (size_t i = 0; i < (node->op == OP_ATTACH ? 1 : node->arity); i++) {
        if (is_member(loop, node->operands[i]) && !is_divisor(node, i)) {
            continue;
        }
        if (node->op == OP_MUL || is_divisor(node, i) || (node_is_choice(node) && i == 0)) {
            add_coefficient(loop, node->operands[i]);
        } else {
            loop->is_fed |= !interval_within(typing_operand(typing, node, i), 0, 0);
        }
    }
}

// NO_NODE if it has none.
static NodeId shortcut_of(GHashTable *shortcuts, NodeId id) {
    void *source = NULL;
    return shortcuts && g_hash_table_lookup_extended(shortcuts, GUINT_TO_POINTER(id), NULL, &source)
               ? GPOINTER_TO_UINT(source)
               : NO_NODE;
}

static void place_head(LinearLoop *loop, NodeId id) {
    g_array_append_val(loop->heads, id);
    g_hash_table_insert(loop->places, GUINT_TO_POINTER(id),
                        GINT_TO_POINTER(-(int)loop->heads->len));
}

static void add_head(LinearLoop *loop, NodeId id) {
    const Node *node = typing_node(&loop->steady->typing, id);
    for (size_t i = 0; i < node->arity; i++) {
        if (passed_operands(node) >> i & 1 && is_member(loop, node->operands[i])) {
            g_array_append_val(loop->rows, ((Row){loop->heads->len, node->operands[i]}));
        }
    }
    place_head(loop, id);
    if (node->op == OP_DELAY) {
        add_coefficient(loop, node->operands[1]);
    }
    bool is_delay = node->op == OP_MEM ||
                    (node->op == OP_DELAY && steady_is_settled(loop->steady, node->operands[1]));
    loop->is_plain &= is_delay && !node->shape && loop->rows->len == loop->heads->len;
}

static LinearLoop *read_loop(Arena *arena, const Steady *steady, const NodeId *members,
                             size_t count, GHashTable *shortcuts) {
    LinearLoop *loop = ARENA_NEW(arena, LinearLoop, 1);
    *loop = (LinearLoop){steady,
                         arena_array(arena, sizeof(NodeId)),
                         arena_array(arena, sizeof(NodeId)),
                         arena_array(arena, sizeof(Row)),
                         arena_array(arena, sizeof(NodeId)),
                         arena_table(arena, NULL, NULL),
                         .is_plain = true,
                         .is_time_invariant = true,
                         .shortcuts = shortcuts,
                         .obstacle = NO_NODE};
    for (size_t i = 0; i < count; i++) {
        g_hash_table_add(loop->places, GUINT_TO_POINTER(members[i]));
    }
    for (size_t i = 0; i < count; i++) {
        const Node *node = typing_node(&steady->typing, members[i]);
        NodeId source = shortcut_of(shortcuts, members[i]);
        if (source != NO_NODE) {
            g_array_append_vals(loop->rows, &(Row){loop->heads->len, source}, 1);
            place_head(loop, members[i]);
        } else if (is_in_body(loop, node)) {
            add_to_body(loop, members[i]);
        } else {
            loop->obstacle =
                passed_operands(node) || loop->obstacle != NO_NODE ? loop->obstacle : members[i];
            add_head(loop, members[i]);
        }
    }
    loop->is_time_invariant &= loop->is_plain;
    return loop;
}

LinearLoop *linear_loop_new(Arena *arena, const Steady *steady, const NodeId *members,
                            size_t count) {
    return read_loop(arena, steady, members, count, NULL);
}

static void reach(const LinearLoop *whole, GHashTable *seen, GArray *members, NodeId id) {
    if (is_member(whole, id) && g_hash_table_add(seen, GUINT_TO_POINTER(id))) {
        g_array_append_val(members, id);
    }
}

LinearLoop *linear_part(Arena *arena, const LinearLoop *whole, const GArray *roots,
                        GHashTable *shortcuts) {
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    GArray *members = arena_array(arena, sizeof(NodeId));
    for (guint i = 0; i < roots->len; i++) {
        reach(whole, seen, members, g_array_index(roots, NodeId, i));
    }
    for (guint next = 0; next < members->len; next++) {
        NodeId id = g_array_index(members, NodeId, next);
        NodeId source = shortcut_of(shortcuts, id);
        const Node *node = typing_node(&whole->steady->typing, id);
        for (size_t i = 0; i < (source == NO_NODE ? node->arity : 1); i++) {
            reach(whole, seen, members, source == NO_NODE ? node->operands[i] : source);
        }
    }
    g_array_sort(members, compare_node_ids);
    return read_loop(arena, whole->steady, (const NodeId *)(void *)members->data, members->len,
                     shortcuts);
}

static bool may_choose(Op op, Interval selector, size_t branch) {
    double last = op == OP_SELECT3;
    return (double)branch <= last + 1 ? interval_contains(selector, (double)branch - 1)
                                      : !interval_within(selector, 0, last) || !selector.whole;
}

size_t linear_terms(const LinearLoop *loop, const Interval *intervals, NodeId id, Term *terms) {
    const Node *node = typing_node(&loop->steady->typing, id);
    size_t count = 0;
    for (size_t i = node_is_choice(node); i < (node->op == OP_ATTACH ? 1 : node->arity); i++) {
        bool is_scaled = node->op == OP_MUL || node->op == OP_DIV;
        Interval selector = intervals[node->operands[0]];
        if (is_member(loop, node->operands[i]) && !is_divisor(node, i) &&
            (!node_is_choice(node) || may_choose(node->op, selector, i))) {
            terms[count++] =
                (Term){linear_place(loop, node->operands[i]),
                       node->op == OP_NEG || (node->op == OP_SUB && i == 1), node->op == OP_DIV,
                       is_scaled ? node->operands[1 - i] : NO_NODE,
                       node_is_choice(node) &&
                           may_choose(node->op, selector, 1) + may_choose(node->op, selector, 2) +
                                   (node->arity > 3 && may_choose(node->op, selector, 3)) >
                               1};
        }
    }
    return count;
}

static Real term_weight(const Term *term, const Interval *intervals, Real weight) {
    if (term->coefficient != NO_NODE) {
        Real coefficient = real_of(intervals[term->coefficient]);
        weight =
            term->divides ? real_quotient(weight, coefficient) : real_product(weight, coefficient);
    }
    weight = term->is_uncertain ? real_product(weight, (Real){0, 1}) : weight;
    return term->is_negated ? real_negated(weight) : weight;
}

// Each node's weight in the row is passed back to its operands, latest first.
Real *linear_matrix(const LinearLoop *loop, const Interval *intervals) {
    Real *matrix = g_new0(Real, (size_t)loop->rows->len * loop->heads->len + 1);
    g_autofree Real *weights = SCRATCH_NEW(Real, loop->body->len + 1);
    for (size_t row = 0; row < loop->rows->len; row++) {
        Real *entries = matrix + row * loop->heads->len;
        int start = linear_place(loop, g_array_index(loop->rows, Row, row).source);
        *(start > 0 ? &weights[start - 1] : &entries[-start - 1]) =
            real_point(loop->gains ? loop->gains[g_array_index(loop->rows, Row, row).head] : 1);
        for (int at = start; at-- > 0;) {
            Term terms[MOST_TERMS_OF_NODE];
            size_t count =
                real_is_zero(weights[at])
                    ? 0
                    : linear_terms(loop, intervals, g_array_index(loop->body, NodeId, at), terms);
            for (const Term *term = terms; term < terms + count; term++) {
                Real *sum =
                    term->place > 0 ? &weights[term->place - 1] : &entries[-term->place - 1];
                *sum = real_sum(*sum, term_weight(term, intervals, weights[at]));
            }
            weights[at] = real_point(0);
        }
    }
    return matrix;
}

Interval linear_delay(const LinearLoop *loop, const Interval *intervals, size_t head) {
    NodeId id = g_array_index(loop->heads, NodeId, head);
    const Node *node = typing_node(&loop->steady->typing, id);
    if (shortcut_of(loop->shortcuts, id) != NO_NODE ||
        (node->op != OP_MEM && node->op != OP_DELAY)) {
        return interval_any(KIND_INT);
    }
    return node->op == OP_MEM ? interval_point(1) : intervals[node->operands[1]];
}
