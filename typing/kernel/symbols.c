#include "typing/kernel/symbols.h"

enum { MOST_DEPTH = 40, MOST_EXPONENT = 8, MOST_ROOTS = 2 };

Symbols symbols_new(Algebra algebra, const LinearLoop *loop, const Interval *intervals) {
    return (Symbols){.algebra = algebra,
                     .loop = loop,
                     .intervals = intervals,
                     .known = arena_table(algebra.arena, NULL, NULL),
                     .orders = arena_table(algebra.arena, NULL, NULL)};
}

static const Node *node_at(const Symbols *symbols, NodeId id) {
    return typing_node(symbols->loop->typing, id);
}

static NodeId limit_of(const Symbols *symbols, NodeId id) {
    return steady_is_settled(symbols->loop->steady, id) ? symbols->loop->steady->limits[id] : id;
}

static const Fraction *variable_for(Symbols *symbols, NodeId id) {
    if (symbols->count == SPARE_VARIABLE) {
        return NULL;
    }
    symbols->variables[symbols->count] = id;
    symbols->ranges[symbols->count] = real_of(symbols->intervals[id]);
    return fraction_variable(&symbols->algebra, symbols->count++);
}

// The operand that a choice, a `min`, a `max` or a cast is sure to give; -1 if there is none.
static int sure_operand(const Symbols *symbols, const Node *node) {
    Interval a = symbols->intervals[node->operands[0]];
    Interval b = symbols->intervals[node->operands[node->arity - 1]];
    switch (node->op) {
    case OP_FLOAT: return 0;
    case OP_ABS: return a.low >= 0 ? 0 : -1;
    case OP_MIN: return a.high <= b.low ? 0 : b.high <= a.low ? 1 : -1;
    case OP_MAX: return a.low >= b.high ? 0 : b.low >= a.high ? 1 : -1;
    case OP_SELECT2: return interval_within(a, 0, 0) ? 1 : !interval_contains(a, 0) ? 2 : -1;
    case OP_SELECT3:
        return interval_within(a, 0, 0) ? 1 : interval_within(a, 1, 1) ? 2 : a.low > 1 ? 3 : -1;
    default: return -1;
    }
}

static const Fraction *value_of(Symbols *symbols, NodeId id, int depth);

// The same of a `min` or a `max` whose operands have overlapping intervals, by the sign of their
// difference. The variables that this takes are given back, since the answer may be -1.
static int ordered_operand(const Symbols *symbols, NodeId id, int depth) {
    const Node *node = node_at(symbols, id);
    void *key = GUINT_TO_POINTER(id);
    if ((node->op != OP_MIN && node->op != OP_MAX) ||
        !steady_is_settled(symbols->loop->steady, id)) {
        return -1;
    }
    if (!g_hash_table_contains(symbols->orders, key)) {
        Symbols apart = symbols_new(symbols->algebra, symbols->loop, symbols->intervals);
        apart.orders = symbols->orders;
        apart.cuts = symbols->cuts;
        const Fraction *first = value_of(&apart, node->operands[0], depth);
        const Fraction *second = value_of(&apart, node->operands[1], depth);
        int sign = symbols_sign(&apart, fraction_difference(&apart.algebra, first, second), false);
        g_hash_table_insert(symbols->orders, key, GINT_TO_POINTER(sign));
    }
    int sign = GPOINTER_TO_INT(g_hash_table_lookup(symbols->orders, key));
    return sign == 0 ? -1 : (sign > 0) == (node->op == OP_MIN);
}

// Ints wrap, so only floats are arithmetic.
static const Fraction *expand(Symbols *symbols, NodeId id, int depth) {
    static const Fraction *(*const ARITHMETIC[])(
        const Algebra *, const Fraction *, const Fraction *) = {[OP_ADD] = fraction_sum,
                                                                [OP_SUB] = fraction_difference,
                                                                [OP_MUL] = fraction_product,
                                                                [OP_DIV] = fraction_quotient};
    const Algebra *algebra = &symbols->algebra;
    const Node *node = node_at(symbols, id);
    if (interval_is_point(symbols->intervals[id])) {
        return fraction_of(algebra, symbols->intervals[id].low);
    }
    if (node->kind == KIND_INT || !node_is_pointwise(node) || depth == 0) {
        return variable_for(symbols, id);
    }
    Interval last = symbols->intervals[node->operands[node->arity - 1]];
    int sure = sure_operand(symbols, node);
    sure = sure >= 0 ? sure : ordered_operand(symbols, id, depth - 1);
    if (sure >= 0) {
        return value_of(symbols, node->operands[sure], depth - 1);
    }
    if (node->op == OP_NEG) {
        return fraction_difference(algebra, fraction_of(algebra, 0),
                                   value_of(symbols, node->operands[0], depth - 1));
    }
    if (node->op == OP_POW && interval_is_point(last) && last.whole &&
        interval_within(last, 0, MOST_EXPONENT)) {
        return fraction_power(algebra, value_of(symbols, node->operands[0], depth - 1),
                              (unsigned)last.low);
    }
    // x - floor(x) has a better interval than its parts tell.
    Op second = graph_operand(symbols->loop->typing->graph, node, node->arity - 1)->op;
    if (!op_is_arithmetic(node->op) ||
        (node->op == OP_SUB &&
         (second == OP_FLOOR || (second == OP_FLOAT && !interval_is_point(last))))) {
        return variable_for(symbols, id);
    }
    const Fraction *first = value_of(symbols, node->operands[0], depth - 1);
    return ARITHMETIC[node->op](algebra, first, value_of(symbols, node->operands[1], depth - 1));
}

static const Fraction *value_of(Symbols *symbols, NodeId id, int depth) {
    void *key = GUINT_TO_POINTER(limit_of(symbols, id));
    if (!g_hash_table_contains(symbols->known, key)) {
        g_hash_table_insert(symbols->known, key,
                            (Fraction *)expand(symbols, limit_of(symbols, id), depth));
    }
    return g_hash_table_lookup(symbols->known, key);
}

static const Fraction *with_term(Symbols *symbols, const Fraction *sum, const LinearTerm *term,
                                 const Fraction *weight) {
    const Algebra *algebra = &symbols->algebra;
    if (term->scaling == SELECTED) {
        return NULL;
    }
    if (term->scaling != UNSCALED) {
        weight = (term->scaling == DIVIDED ? fraction_quotient : fraction_product)(
            algebra, weight, value_of(symbols, term->coefficient, MOST_DEPTH));
    }
    return (term->is_negated ? fraction_difference : fraction_sum)(algebra, sum, weight);
}

// As linear_matrix does it.
const Fraction **symbols_row(Symbols *symbols, size_t row) {
    const LinearLoop *loop = symbols->loop;
    const Fraction **weights = ARENA_NEW(symbols->algebra.arena, const Fraction *, loop->size);
    const Fraction *zero = fraction_of(&symbols->algebra, 0);
    for (size_t i = 0; i < loop->size; i++) {
        weights[i] = zero;
    }
    size_t start = linear_index(loop, loop->rows[row].source);
    weights[start] = fraction_of(&symbols->algebra, 1);
    for (size_t at = start + 1; at-- > loop->head_count;) {
        Sum sum =
            fraction_is_zero(weights[at]) ? (Sum){0} : linear_terms(loop, symbols->intervals, at);
        for (const LinearTerm *term = sum.terms; term < sum.terms + sum.count; term++) {
            weights[term->index] = with_term(symbols, weights[term->index], term, weights[at]);
        }
    }
    return weights;
}

const Fraction *symbols_square(Symbols *symbols, size_t variable) {
    const Algebra *algebra = &symbols->algebra;
    const Node *node = node_at(symbols, symbols->variables[variable]);
    for (size_t other = 0; node->op == OP_SIN && other < symbols->count; other++) {
        const Node *cosine = node_at(symbols, symbols->variables[other]);
        if (cosine->op == OP_COS &&
            limit_of(symbols, cosine->operands[0]) == limit_of(symbols, node->operands[0])) {
            return fraction_difference(
                algebra, fraction_of(algebra, 1),
                fraction_power(algebra, fraction_variable(algebra, other), 2));
        }
    }
    return node->op == OP_SQRT ? value_of(symbols, node->operands[0], MOST_DEPTH) : NULL;
}

const Fraction *symbols_reduced(Symbols *symbols, const Fraction *fraction) {
    for (size_t variable = 0; variable < symbols->count; variable++) {
        int degree = fraction_degree(&symbols->algebra, fraction, variable);
        if (fraction && degree != 0 && degree != 1) {
            fraction = fraction_with_square(&symbols->algebra, fraction, variable,
                                            symbols_square(symbols, variable));
        }
    }
    return fraction;
}

bool symbols_is_root(const Symbols *symbols, size_t variable) {
    return node_at(symbols, symbols->variables[variable])->op == OP_SQRT;
}

static bool has_roots(const Symbols *symbols) {
    bool has_one = false;
    for (size_t variable = 0; variable < symbols->count; variable++) {
        has_one |= symbols_is_root(symbols, variable);
    }
    return has_one;
}

// a + b √r has the sign that a and b share, or else that of the greater of the two terms.
static int sign_with_root(Symbols *symbols, const Fraction *polynomial, bool strictly) {
    const Algebra *algebra = &symbols->algebra;
    int sign = sign_over(algebra, polynomial, symbols->ranges, strictly, symbols->cuts);
    size_t root = 0;
    while (root < symbols->count &&
           (!symbols_is_root(symbols, root) || fraction_degree(algebra, polynomial, root) != 1)) {
        root++;
    }
    if (sign || root == symbols->count) {
        return sign;
    }
    const Fraction *a = fraction_coefficient(algebra, polynomial, root, 0);
    const Fraction *b = fraction_coefficient(algebra, polynomial, root, 1);
    int signs[] = {symbols_sign(symbols, a, strictly), symbols_sign(symbols, b, false)};
    if (signs[0] == signs[1]) {
        return signs[0];
    }
    const Fraction *excess = fraction_difference(
        algebra, fraction_power(algebra, a, 2),
        fraction_product(algebra, fraction_power(algebra, b, 2), symbols_square(symbols, root)));
    int greater = symbols_sign(symbols, excess, strictly);
    return greater ? signs[greater < 0] : 0;
}

int symbols_sign(Symbols *symbols, const Fraction *fraction, bool strictly) {
    const Algebra *algebra = &symbols->algebra;
    int sign = sign_over(algebra, fraction, symbols->ranges, strictly, symbols->cuts);
    const Fraction *reduced = sign ? NULL : symbols_reduced(symbols, fraction);
    if (!reduced || (reduced == fraction && !has_roots(symbols)) ||
        symbols->nesting == MOST_ROOTS) {
        return sign;
    }
    symbols->nesting++;
    sign = sign_with_root(symbols, fraction_part(algebra, reduced, false), strictly);
    sign = sign ? sign * sign_with_root(symbols, fraction_part(algebra, reduced, true), true) : 0;
    symbols->nesting--;
    return sign;
}
