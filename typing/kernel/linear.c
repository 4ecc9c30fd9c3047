#include "typing/kernel/linear.h"

#include <stdlib.h>

static const NodeId *find(const NodeId *sorted, size_t count, NodeId id) {
    return bsearch(&id, sorted, count, sizeof id, compare_node_ids);
}

size_t linear_index(const LinearLoop *loop, NodeId id) {
    const NodeId *at = find(loop->members, loop->head_count, id);
    at = at ? at : find(loop->members + loop->head_count, linear_body_size(loop), id);
    return at ? (size_t)(at - loop->members) : NOT_A_MEMBER;
}

static bool is_member(const LinearLoop *loop, NodeId id) {
    return linear_index(loop, id) != NOT_A_MEMBER;
}

static bool settles(const LinearLoop *loop, NodeId id) {
    return loop->steady && steady_is_settled(loop->steady, id);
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
    default: return op_has(node->op, TO_WHOLE) ? 1 : 0;
    }
}

static Sum sum_of(const LinearLoop *loop, const Node *node) {
    Linearity form = linearity_of(node->op, node->arity > 1 && is_member(loop, node->operands[1]));
    Sum sum = {0};
    for (size_t i = 0; form.summed >> i; i++) {
        if (form.summed >> i & 1) {
            sum.terms[sum.count++] =
                (LinearTerm){node->operands[i], linear_index(loop, node->operands[i]),
                             form.negated >> i & 1, form.scaling,
                             form.scaling == UNSCALED ? NO_NODE : node->operands[form.coefficient]};
        }
    }
    return sum;
}

// Even a divisor in the loop, as in y / (1 + |y|), is only a coefficient if it stays away from 0.
static bool is_in_body(const LinearLoop *loop, NodeId id) {
    Sum sum = sum_of(loop, typing_node(loop->typing, id));
    NodeId coefficient = sum.terms[0].coefficient;
    switch (sum.terms[0].scaling) {
    case MULTIPLIED: return !is_member(loop, coefficient);
    case DIVIDED:
        return !is_member(loop, coefficient) || loop->typing->intervals[coefficient].gap > 0;
    case SELECTED: return settles(loop, coefficient);
    default: return sum.count > 0;
    }
}

// NO_NODE if it has none.
static NodeId shortcut_of(GHashTable *shortcuts, NodeId id) {
    void *source = NULL;
    return shortcuts && g_hash_table_lookup_extended(shortcuts, GUINT_TO_POINTER(id), NULL, &source)
               ? GPOINTER_TO_UINT(source)
               : NO_NODE;
}

static void read_heads(LinearLoop *loop, GHashTable *shortcuts, Row *rows, NodeId *coefficients) {
    for (size_t head = 0; head < loop->head_count; head++) {
        NodeId id = loop->members[head];
        const Node *node = typing_node(loop->typing, id);
        if (loop->is_shortcut[head]) {
            rows[loop->row_count++] = (Row){head, shortcut_of(shortcuts, id)};
            continue;
        }
        unsigned passed = passed_operands(node);
        if (!passed && loop->obstacle == NO_NODE) {
            loop->obstacle = id;
        }
        for (size_t i = 0; i < node->arity && passed >> i; i++) {
            if (passed >> i & 1 && is_member(loop, node->operands[i])) {
                rows[loop->row_count++] = (Row){head, node->operands[i]};
            }
        }
        if (node->op == OP_DELAY) {
            coefficients[loop->coefficient_count++] = node->operands[1];
        }
        bool is_delay =
            node->op == OP_MEM || (node->op == OP_DELAY && settles(loop, node->operands[1]));
        loop->is_plain &= is_delay && !node->shape && loop->row_count == head + 1;
    }
}

static void read_body(LinearLoop *loop, NodeId *coefficients) {
    for (const Sum *sum = loop->sums + loop->head_count; sum < loop->sums + loop->size; sum++) {
        const LinearTerm *first = sum->terms;
        if (first->scaling == DIVIDED ||
            (first->scaling != UNSCALED && !is_member(loop, first->coefficient))) {
            coefficients[loop->coefficient_count++] = first->coefficient;
        }
        for (const LinearTerm *term = first; term < first + sum->count; term++) {
            loop->is_fed |= term->index == NOT_A_MEMBER &&
                            !interval_within(loop->typing->intervals[term->operand], 0, 0);
        }
    }
}

static LinearLoop *read_loop(Arena *arena, const Typing *typing, const Steady *steady,
                             const NodeId *nodes, size_t count, GHashTable *shortcuts) {
    const LinearLoop uncut = {typing, steady, nodes, .size = count};
    NodeId *members = ARENA_NEW(arena, NodeId, count);
    bool *is_shortcut = ARENA_NEW(arena, bool, count);
    size_t heads = 0;
    for (size_t i = 0, body = count; i < count; i++) {
        bool is_cut = shortcut_of(shortcuts, nodes[i]) != NO_NODE;
        size_t index = is_cut || !is_in_body(&uncut, nodes[i]) ? heads++ : --body;
        members[index] = nodes[i];
        is_shortcut[index] = is_cut;
    }
    qsort(members + heads, count - heads, sizeof *members, compare_node_ids);
    Sum *sums = ARENA_NEW(arena, Sum, count);
    Row *rows = ARENA_NEW(arena, Row, MOST_TERMS_OF_NODE * heads);
    NodeId *coefficients = ARENA_NEW(arena, NodeId, count);
    LinearLoop loop = {typing,
                       steady,
                       members,
                       count,
                       heads,
                       sums,
                       is_shortcut,
                       rows,
                       coefficients,
                       .is_plain = true,
                       .obstacle = NO_NODE};
    for (size_t i = 0; i < count; i++) {
        sums[i] = sum_of(&loop, typing_node(typing, members[i]));
    }
    read_heads(&loop, shortcuts, rows, coefficients);
    read_body(&loop, coefficients);
    loop.is_time_invariant = loop.is_plain;
    for (size_t i = 0; i < loop.coefficient_count; i++) {
        loop.is_time_invariant &= settles(&loop, coefficients[i]);
    }
    return arena_copy(arena, &loop, sizeof loop);
}

LinearLoop *linear_loop_new(Arena *arena, const Typing *typing, const Steady *steady,
                            const NodeId *nodes, size_t count) {
    return read_loop(arena, typing, steady, nodes, count, NULL);
}

static void reach(const LinearLoop *whole, GHashTable *seen, GArray *nodes, NodeId id) {
    if (is_member(whole, id) && g_hash_table_add(seen, GUINT_TO_POINTER(id))) {
        g_array_append_val(nodes, id);
    }
}

LinearLoop *linear_part(Arena *arena, const LinearLoop *whole, const NodeId *roots,
                        size_t root_count, GHashTable *shortcuts) {
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    GArray *nodes = arena_array(arena, sizeof(NodeId));
    for (size_t i = 0; i < root_count; i++) {
        reach(whole, seen, nodes, roots[i]);
    }
    for (guint next = 0; next < nodes->len; next++) {
        NodeId id = g_array_index(nodes, NodeId, next);
        NodeId source = shortcut_of(shortcuts, id);
        const Node *node = typing_node(whole->typing, id);
        for (size_t i = 0; i < (source == NO_NODE ? node->arity : 1); i++) {
            reach(whole, seen, nodes, source == NO_NODE ? node->operands[i] : source);
        }
    }
    g_array_sort(nodes, compare_node_ids);
    return read_loop(arena, whole->typing, whole->steady, (const NodeId *)(void *)nodes->data,
                     nodes->len, shortcuts);
}

// The last branch is taken for whatever names no other.
static bool may_choose(Interval selector, size_t branch, size_t branches) {
    return branch + 1 < branches
               ? interval_contains(selector, (double)branch)
               : !interval_within(selector, 0, (double)branch - 1) || !selector.whole;
}

Sum linear_terms(const LinearLoop *loop, const Interval *intervals, size_t index) {
    const Sum *all = &loop->sums[index];
    Sum sum = {0};
    size_t possible = 0;
    for (size_t i = 0; i < all->count; i++) {
        const LinearTerm *term = &all->terms[i];
        if (term->scaling != SELECTED || may_choose(intervals[term->coefficient], i, all->count)) {
            possible++;
            if (term->index != NOT_A_MEMBER) {
                sum.terms[sum.count++] = *term;
            }
        }
    }
    if (possible == 1 && sum.terms[0].scaling == SELECTED) {
        sum.terms[0].scaling = UNSCALED;
    }
    return sum;
}

static Real term_weight(const LinearTerm *term, const Interval *intervals, Real weight) {
    if (term->scaling == SELECTED) {
        weight = real_product(weight, (Real){0, 1});
    } else if (term->scaling != UNSCALED) {
        Real coefficient = real_of(intervals[term->coefficient]);
        weight = term->scaling == DIVIDED ? real_quotient(weight, coefficient)
                                          : real_product(weight, coefficient);
    }
    return term->is_negated ? real_negated(weight) : weight;
}

// Each node's weight in the row is passed back to its operands, latest first.
Real *linear_matrix(const LinearLoop *loop, const Interval *intervals) {
    Real *matrix = g_new0(Real, loop->row_count * loop->head_count + 1);
    g_autofree Real *weights = SCRATCH_NEW(Real, loop->size + 1);
    for (size_t row = 0; row < loop->row_count; row++) {
        size_t start = linear_index(loop, loop->rows[row].source);
        weights[start] = real_point(loop->gains ? loop->gains[loop->rows[row].head] : 1);
        for (size_t at = MAX(start + 1, loop->head_count); at-- > 0;) {
            if (at < loop->head_count) {
                matrix[row * loop->head_count + at] = weights[at];
            } else if (!real_is_zero(weights[at])) {
                Sum sum = linear_terms(loop, intervals, at);
                for (const LinearTerm *term = sum.terms; term < sum.terms + sum.count; term++) {
                    weights[term->index] =
                        real_sum(weights[term->index], term_weight(term, intervals, weights[at]));
                }
            }
            weights[at] = real_point(0);
        }
    }
    return matrix;
}

Interval linear_delay(const LinearLoop *loop, const Interval *intervals, size_t head) {
    return loop->is_shortcut[head]
               ? interval_any(KIND_INT)
               : node_delay(typing_node(loop->typing, loop->members[head]), intervals);
}
