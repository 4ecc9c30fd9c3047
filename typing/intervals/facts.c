#include "typing/intervals/facts.h"

#include "typing/intervals/arithmetic.h"
#include "typing/intervals/rounding.h"

#include <float.h>
#include <string.h>

// Operators that one assumption is carried back through, in all.
enum { ASSUMPTION_STEPS = 24, THOROUGH_STEPS = 10 };

typedef struct {
    const Typing *typing;
    Facts *facts;
    int steps_left;
    bool is_thorough;
} Deduction;

static bool assume(Deduction *deduction, NodeId id, Interval allowed);

static size_t fact_index(const Facts *facts, NodeId id) {
    size_t index = 0;
    while (index < facts->count && facts->nodes[index] != id) {
        index++;
    }
    return index;
}

Interval facts_interval(const Typing *typing, const Facts *facts, NodeId id) {
    size_t index = fact_index(facts, id);
    return index < facts->count ? facts->intervals[index] : typing->intervals[id];
}

static void record(Facts *facts, NodeId id, Interval interval) {
    size_t index = fact_index(facts, id);
    if (index < FACT_CAPACITY) {
        facts->earliest = facts->count ? MIN(facts->earliest, id) : id;
        facts->count = MAX(facts->count, index + 1);
        facts->nodes[index] = id;
        facts->intervals[index] = interval;
    }
}

static Interval operand(const Deduction *deduction, const Node *node, size_t index) {
    return facts_interval(deduction->typing, deduction->facts, node->operands[index]);
}

// a ⋆ b is b mirrored(⋆) a.
static Op mirrored(Op op) {
    return op == OP_LT   ? OP_GT
           : op == OP_LE ? OP_GE
           : op == OP_GT ? OP_LT
           : op == OP_GE ? OP_LE
                         : op;
}

// The relation between two numbers for which the comparison gives `truth`.
static Op relation(Op op, bool truth) {
    static const Op OPPOSITES[OP_COUNT] = {[OP_LT] = OP_GE, [OP_LE] = OP_GT, [OP_GT] = OP_LE,
                                           [OP_GE] = OP_LT, [OP_EQ] = OP_NE, [OP_NE] = OP_EQ};
    return truth ? op : OPPOSITES[op];
}

static bool nan_gives(Op op, bool truth) {
    return truth == (op == OP_NE);
}

// The numbers of x that are in the relation with some number of `other`.
static Interval related(const Settings *settings, Interval x, Op op, Interval other) {
    switch (op) {
    case OP_LT: return interval_below(settings, x, other.high);
    case OP_LE: return interval_clipped(x, -INFINITY, other.high);
    case OP_GT: return interval_above(settings, x, other.low);
    case OP_GE: return interval_clipped(x, other.low, INFINITY);
    case OP_EQ: return interval_meet(x, other);
    default: return interval_is_point(other) ? interval_without(settings, x, other.low) : x;
    }
}

static bool assume_comparison(Deduction *deduction, const Node *node, bool truth) {
    bool allows_nan = nan_gives(node->op, truth);
    for (size_t side = 0; side < 2; side++) {
        Op op = relation(side ? mirrored(node->op) : node->op, truth);
        Interval other = operand(deduction, node, 1 - side);
        Interval allowed =
            related(deduction->typing->settings, operand(deduction, node, side), op, other);
        if (!(allows_nan && other.may_be_nan) &&
            !assume(deduction, node->operands[side], interval_with_nan(allowed, allows_nan))) {
            return false;
        }
    }
    return true;
}

static bool assume_both(Deduction *deduction, const Node *node, Interval allowed) {
    return assume(deduction, node->operands[0], allowed) &&
           assume(deduction, node->operands[1], allowed);
}

// A product or a conjunction that is not zero has no factor that is.
static bool assume_factors(Deduction *deduction, const Node *node, Interval result) {
    if (result.gap == 0 || result.may_be_nan) {
        return true;
    }
    for (size_t side = 0; side < 2; side++) {
        Interval factor = operand(deduction, node, side);
        if (!assume(deduction, node->operands[side],
                    interval_without(deduction->typing->settings, factor, 0))) {
            return false;
        }
    }
    return true;
}

static bool assume_magnitude(Deduction *deduction, const Node *node, Interval result) {
    if (has_few_bits(deduction->typing->settings)) {
        double slack = 4 * unit_roundoff(deduction->typing->settings);
        result =
            interval_with_nan(interval_between(greatest(result.low, 0) * greatest(1 - slack, 0),
                                               result.high * (1 + slack) + DBL_MIN),
                              result.may_be_nan);
    }
    return assume(deduction, node->operands[0], interval_join(result, interval_negated(result)));
}

// A cast cuts toward zero, saturates, and turns NaN into 0.
static bool assume_cut(Deduction *deduction, const Node *node, Interval result) {
    const Settings *settings = deduction->typing->settings;
    Interval x = operand(deduction, node, 0);
    if (operation_gives_any_int(settings, &(Operation){OP_INT, KIND_FLOAT, x, x})) {
        return true;
    }
    if (result.high < INT32_MAX) {
        x = result.high < 0 ? interval_clipped(x, -INFINITY, result.high)
                            : interval_below(settings, x, result.high + 1);
    }
    if (result.low > INT32_MIN) {
        x = result.low > 0 ? interval_clipped(x, result.low, INFINITY)
                           : interval_above(settings, x, result.low - 1);
    }
    x.gap = greatest(x.gap, result.gap);
    return assume(deduction, node->operands[0], interval_with_nan(x, result.gap == 0));
}

static bool assume_converted(Deduction *deduction, const Node *node, Interval result) {
    double exact_up_to = 1 / unit_roundoff(deduction->typing->settings);
    Interval x = operand(deduction, node, 0);
    Interval allowed = {.low = fabs(result.low) < exact_up_to ? result.low : -INFINITY,
                        .high = fabs(result.high) < exact_up_to ? result.high : INFINITY,
                        .may_be_nan = true,
                        .gap = result.gap < exact_up_to ? result.gap : 0};
    return !x.whole || assume(deduction, node->operands[0], allowed);
}

// From a + b or a - b back to a and b, when the operation neither wraps nor overflows.
static bool assume_terms(Deduction *deduction, const Node *node, Interval result) {
    const Settings *settings = deduction->typing->settings;
    Interval a = operand(deduction, node, 0);
    Interval b = operand(deduction, node, 1);
    bool is_int = node->kind == KIND_INT;
    double reach = interval_magnitude(a) + interval_magnitude(b);
    if (!interval_is_finite(a) || !interval_is_finite(b) ||
        (is_int ? reach > INT32_MAX : has_few_bits(settings) || reach > largest_float(settings))) {
        return true;
    }
    double low = is_int ? result.low : float_before(settings, result.low);
    double high = is_int ? result.high : float_after(settings, result.high);
    // Between the doubles of these bounds, MPFR has more numbers.
    double slack = settings->bits && !is_int ? 4 * DBL_EPSILON * reach + DBL_MIN : 0;
    low -= slack;
    high += slack;
    Interval added = node->op == OP_ADD ? b : interval_negated(b);
    Interval second = interval_between(low - a.high, high - a.low);
    return assume(deduction, node->operands[0],
                  interval_between(low - added.high, high - added.low)) &&
           assume(deduction, node->operands[1],
                  node->op == OP_ADD ? second : interval_negated(second));
}

// `c xor 1`, with c being 0 or 1, is how Faust programs say "not".
static bool assume_xor(Deduction *deduction, const Node *node, Interval result) {
    for (size_t side = 0; side < 2 && interval_is_point(result); side++) {
        Interval other = operand(deduction, node, 1 - side);
        if (interval_is_point(other)) {
            double value = operator_apply(OP_XOR, KIND_INT, result.low, other.low);
            return assume(deduction, node->operands[side], interval_point(value));
        }
    }
    return true;
}

// The doubles in their order, as whole numbers.
static int64_t ordinal_of(double value) {
    int64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits < 0 ? -(bits & INT64_MAX) : bits;
}

static double double_at(int64_t ordinal) {
    double size = 0;
    memcpy(&size, &(int64_t){ABS(ordinal)}, sizeof size);
    return ordinal < 0 ? -size : size;
}

// How far the operand can go from one of its ends, `from`, with no result in `result`.
static double shaved_end(const Settings *settings, Operation operation, size_t side,
                         Interval result, double from, double to) {
    Interval *varied = side ? &operation.b : &operation.a;
    Interval whole = interval_with_nan(*varied, false);
    int64_t outside = ordinal_of(from) + (from < to ? -1 : 1);
    for (int64_t inside = ordinal_of(to);
         ABS(inside / 2 - outside / 2) > 1 || ABS(inside - outside) > 1;) {
        int64_t middle = inside / 2 + outside / 2 + (inside % 2 + outside % 2) / 2;
        middle = middle == inside || middle == outside ? MIN(inside, outside) + 1 : middle;
        *varied = interval_clipped(whole, least(from, double_at(middle)),
                                   greatest(from, double_at(middle)));
        bool misses =
            interval_is_empty(interval_meet(operation_result(settings, &operation), result));
        *(misses ? &outside : &inside) = middle;
    }
    return double_at(outside + (from < to ? 1 : -1));
}

// Back through any function of one varying float, by asking the forward rule about its ends.
static bool assume_argument(Deduction *deduction, const Node *node, Interval result) {
    const Typing *typing = deduction->typing;
    Operation operation = {node->op, KIND_FLOAT, operand(deduction, node, 0),
                           operand(deduction, node, node->arity - 1)};
    size_t side = node->arity == 2 && interval_is_point(operation.a);
    Interval x = side ? operation.b : operation.a;
    if (graph_operand(typing->graph, node, 0)->kind != KIND_FLOAT ||
        graph_operand(typing->graph, node, side)->kind != KIND_FLOAT || !(x.low < x.high) ||
        (node->arity == 2 && !side && !interval_is_point(operation.b))) {
        return true;
    }
    double low = shaved_end(typing->settings, operation, side, result, x.low, x.high);
    double high = shaved_end(typing->settings, operation, side, result, x.high, x.low);
    return assume(deduction, node->operands[side], interval_clipped(x, low, high));
}

static bool assume_operands(Deduction *deduction, const Node *node, Interval result) {
    if (deduction->is_thorough && op_is_numeric(node->op) && !node->shape &&
        !assume_argument(deduction, node, result)) {
        return false;
    }
    if (op_is_comparison(node->op)) {
        return assume_comparison(deduction, node, result.low != 0);
    }
    switch (node->op) {
    case OP_AND:
    case OP_MUL: return assume_factors(deduction, node, result);
    case OP_OR: return !interval_within(result, 0, 0) || assume_both(deduction, node, result);
    case OP_XOR: return assume_xor(deduction, node, result);
    case OP_ABS: return assume_magnitude(deduction, node, result);
    case OP_INT: return assume_cut(deduction, node, result);
    case OP_FLOAT: return assume_converted(deduction, node, result);
    case OP_ADD:
    case OP_SUB: return assume_terms(deduction, node, result);
    case OP_ISNAN:
        return assume(deduction, node->operands[0],
                      result.low != 0 ? interval_point(NAN)
                                      : interval_between(-INFINITY, INFINITY));
    default: return true;
    }
}

static bool assume(Deduction *deduction, NodeId id, Interval allowed) {
    Interval known = facts_interval(deduction->typing, deduction->facts, id);
    Interval result = interval_meet(known, allowed);
    if (interval_is_empty(result)) {
        return false;
    }
    if (interval_includes(result, known)) {
        return true;
    }
    record(deduction->facts, id, result);
    return deduction->steps_left-- <= 0 ||
           assume_operands(deduction, typing_node(deduction->typing, id), result);
}

bool facts_assume(const Typing *typing, Facts *facts, NodeId id, Interval allowed) {
    return assume(&(Deduction){typing, facts, ASSUMPTION_STEPS, false}, id, allowed);
}

// With MPFR's arithmetic there are numbers between the doubles that it tries.
bool facts_assume_thoroughly(const Typing *typing, Facts *facts, NodeId id, Interval allowed) {
    return assume(&(Deduction){typing, facts, THOROUGH_STEPS, !typing->settings->bits}, id,
                  allowed);
}

// Underflow is gradual, so two floats differ exactly when their difference is not 0. An int
// difference may wrap, and then keeps only that.
Interval facts_on_difference(const Typing *typing, const Facts *facts, const Node *difference) {
    Interval allowed = interval_any(difference->kind);
    NodeId a = difference->operands[0];
    NodeId b = difference->operands[1];
    bool may_wrap =
        difference->kind == KIND_INT &&
        interval_magnitude(typing->intervals[a]) + interval_magnitude(typing->intervals[b]) >
            INT32_MAX;
    for (size_t i = 0; i < facts->count; i++) {
        const Node *test = typing_node(typing, facts->nodes[i]);
        if (!op_is_comparison(test->op)) {
            continue;
        }
        bool same_order = test->operands[0] == a && test->operands[1] == b;
        Op op = relation(same_order ? test->op : mirrored(test->op), facts->intervals[i].low != 0);
        if ((same_order || (test->operands[0] == b && test->operands[1] == a)) &&
            (!may_wrap || op == OP_NE)) {
            allowed = related(typing->settings, allowed, op, interval_point(0));
        }
    }
    return interval_with_nan(allowed, true);
}
