#include "typing/intervals/correlation.h"

#include "typing/intervals/arithmetic.h"
#include "typing/intervals/rounding.h"

#include <float.h>

static Interval no_bound(void) {
    return interval_any(KIND_FLOAT);
}

static Interval rule_square(const Typing *typing, const Node *node, Interval x) {
    Interval size = interval_join(interval_clipped(x, 0, INFINITY),
                                  interval_negated(interval_clipped(x, -INFINITY, 0)));
    if (node->kind == KIND_INT && size.high > INT32_MAX) {
        return no_bound();
    }
    Operation square = {OP_MUL, node->kind, size, size};
    return interval_with_nan(operation_result(typing->settings, &square), x.may_be_nan);
}

// The operator by which `whole` is x made a whole number, or OP_COUNT.
static Op rounding_of(const Typing *typing, NodeId whole, NodeId x, Interval values) {
    const Node *node = typing_node(typing, whole);
    if (node->op == OP_FLOAT) {
        node = graph_operand(typing->graph, node, 0);
        bool is_cut = node->op == OP_INT && node->operands[0] == x && fits_int(values.low) &&
                      fits_int(values.high);
        return is_cut ? OP_TRUNC : OP_COUNT;
    }
    return node->arity == 1 && node->operands[0] == x ? node->op : OP_COUNT;
}

// x minus its rounding is exact, except that 1 plus a tiny negative x rounds to 1.
static Interval fraction(const Settings *settings, Op rounding, Interval x) {
    double almost_one = float_before(settings, 1);
    bool may_be_tiny = x.gap < unit_roundoff(settings);
    double low = 0;
    double high = 0;
    switch (has_few_bits(settings) ? OP_COUNT : rounding) {
    case OP_FLOOR: high = x.low < 0 && may_be_tiny ? 1 : almost_one; break;
    case OP_CEIL: low = x.high > 0 && may_be_tiny ? -1 : -almost_one; break;
    case OP_TRUNC:
        low = x.low < 0 ? -almost_one : 0;
        high = x.high > 0 ? almost_one : 0;
        break;
    case OP_RINT:
    case OP_ROUND:
        low = -0.5;
        high = 0.5;
        break;
    default: return no_bound();
    }
    return interval_with_nan(x.whole ? interval_point(0) : interval_between(low, high), true);
}

static Interval rule_fraction(const Typing *typing, const Node *node, Interval a, Interval b) {
    const Settings *settings = typing->settings;
    NodeId first = node->operands[0];
    NodeId second = node->operands[1];
    return interval_meet(
        fraction(settings, rounding_of(typing, second, first, a), a),
        interval_negated(fraction(settings, rounding_of(typing, first, second, b), b)));
}

// x - n * floor(x / n) is in [0, n], but for rounding.
static Interval rule_wrap(const Typing *typing, const Node *node, Interval x, Interval multiple) {
    const Node *product = graph_operand(typing->graph, node, 1);
    for (size_t side = 0; side < 2 && product->op == OP_MUL; side++) {
        const Node *whole = graph_operand(typing->graph, product, side);
        const Node *ratio = whole->op == OP_FLOOR ? graph_operand(typing->graph, whole, 0) : whole;
        Interval n = typing_operand(typing, product, 1 - side);
        if (whole->op == OP_FLOOR && ratio->op == OP_DIV &&
            ratio->operands[0] == node->operands[0] &&
            ratio->operands[1] == product->operands[1 - side] && n.low > 0 &&
            interval_is_finite(multiple)) {
            double error = 8 * unit_roundoff(typing->settings) *
                           (interval_magnitude(x) + n.high + smallest_normal(typing->settings));
            return interval_rounded(
                typing->settings,
                interval_with_nan(interval_between(-error, n.high + error), true));
        }
    }
    return no_bound();
}

// Whether the node is never less than |x|.
static bool dominates(const Typing *typing, NodeId id, NodeId x) {
    const Node *node = typing_node(typing, id);
    if (node->op == OP_ABS) {
        return node->operands[0] == x;
    }
    for (size_t side = 0; side < 2 && (node->op == OP_ADD || node->op == OP_MAX); side++) {
        const Node *term = graph_operand(typing->graph, node, side);
        bool is_magnitude = (term->op == OP_ABS && term->operands[0] == x) ||
                            (node->operands[side] == x && typing->intervals[x].low >= 0);
        if (is_magnitude &&
            (node->op == OP_MAX || typing_operand(typing, node, 1 - side).low >= 0)) {
            return true;
        }
    }
    return id == x;
}

// x / (1 + |x|), x / max(e, |x|), a / (a + b).
static Interval rule_ratio(const Typing *typing, const Node *node) {
    return !has_few_bits(typing->settings) &&
                   dominates(typing, node->operands[1], node->operands[0])
               ? interval_with_nan(interval_between(-1, 1), true)
               : no_bound();
}

// a / (a + b) and (a - b) / (a + b), as in a one-pole filter's coefficients, rise with a and fall
// with b when neither is negative.
static Interval rule_share(const Typing *typing, const Node *node) {
    const Node *top = graph_operand(typing->graph, node, 0);
    const Node *sum = graph_operand(typing->graph, node, 1);
    Interval total = typing_operand(typing, node, 1);
    for (size_t side = 0; side < 2 && sum->op == OP_ADD && interval_is_finite(total); side++) {
        Interval a = typing_operand(typing, sum, side);
        Interval b = typing_operand(typing, sum, 1 - side);
        bool is_difference = top->op == OP_SUB && top->operands[0] == sum->operands[side] &&
                             top->operands[1] == sum->operands[1 - side];
        if ((is_difference || node->operands[0] == sum->operands[side]) && a.low >= 0 &&
            b.low >= 0 && a.low + b.low > 0) {
            double error = 4 * (unit_roundoff(typing->settings) + DBL_EPSILON);
            double low = (a.low - is_difference * b.high) / (a.low + b.high);
            double high = (a.high - is_difference * b.low) / (a.high + b.low);
            return interval_rounded(typing->settings, interval_between(low - error, high + error));
        }
    }
    return no_bound();
}

Interval rule_same_operand(const Typing *typing, const Node *node, Interval a, Interval b) {
    bool is_same = node->arity == 2 && node->operands[0] == node->operands[1];
    switch (node->op) {
    case OP_MUL: return is_same ? rule_square(typing, node, a) : no_bound();
    case OP_SUB:
        return is_same ? interval_with_nan(interval_point(0), true)
                       : interval_meet(rule_fraction(typing, node, a, b),
                                       rule_wrap(typing, node, a, b));
    case OP_DIV: return interval_meet(rule_ratio(typing, node), rule_share(typing, node));
    default: return no_bound();
    }
}

static bool is_within(const Typing *typing, const Facts *facts, NodeId id, double low,
                      double high) {
    const Node *node = typing_node(typing, id);
    return interval_within(facts_interval(typing, facts, id), low, high) ||
           (node->op == OP_FLOAT &&
            interval_within(facts_interval(typing, facts, node->operands[0]), low, high));
}

static bool is_complement(const Typing *typing, NodeId id, NodeId weight) {
    const Node *node = typing_node(typing, id);
    return node->op == OP_SUB && node->operands[1] == weight &&
           interval_within(typing_operand(typing, node, 0), 1, 1);
}

// s * base + (1 - s) * target
static bool match_weighted_sum(const Typing *typing, const Facts *facts, const Node *kept,
                               const Node *added, Blend *blend) {
    for (unsigned order = 0; order < 4 && kept->op == OP_MUL && added->op == OP_MUL; order++) {
        unsigned i = order & 1;
        unsigned j = order >> 1;
        if (is_within(typing, facts, kept->operands[i], 0, 1) &&
            is_complement(typing, added->operands[j], kept->operands[i])) {
            *blend = (Blend){kept->operands[1 - i], added->operands[1 - j], kept->operands[i],
                             WEIGHS_BASE};
            return true;
        }
    }
    return false;
}

// base + s * (target - base), base - s * (base - target), or the same with a division by n >= 1.
static bool match_step(const Typing *typing, const Facts *facts, Op op, NodeId base,
                       const Node *step, Blend *blend) {
    size_t base_side = op == OP_ADD;
    size_t sides = step->op == OP_MUL ? 2 : step->op == OP_DIV ? 1 : 0;
    for (size_t side = 0; side < sides; side++) {
        const Node *distance = graph_operand(typing->graph, step, side);
        bool shrinks = step->op == OP_MUL
                           ? is_within(typing, facts, step->operands[1 - side], 0, 1)
                           : is_within(typing, facts, step->operands[1], 1, INFINITY);
        if (shrinks && distance->op == OP_SUB && distance->operands[base_side] == base) {
            *blend = (Blend){base, distance->operands[1 - base_side], step->operands[1 - side],
                             step->op == OP_MUL ? WEIGHS_STEP : DIVIDES_STEP};
            return true;
        }
    }
    return false;
}

static bool match_blend(const Typing *typing, const Facts *facts, const Node *node, Blend *blend) {
    size_t sides = node->op == OP_ADD ? 2 : node->op == OP_SUB ? 1 : 0;
    for (size_t side = 0; side < sides; side++) {
        const Node *own = graph_operand(typing->graph, node, side);
        const Node *other = graph_operand(typing->graph, node, 1 - side);
        if (match_step(typing, facts, node->op, node->operands[side], other, blend) ||
            (node->op == OP_ADD && match_weighted_sum(typing, facts, own, other, blend))) {
            return true;
        }
    }
    return false;
}

bool blend_of(const Typing *typing, const Node *node, Blend *blend) {
    return match_blend(typing, &(Facts){0}, node, blend);
}

bool blend_always_takes(const Typing *typing, const Blend *blend, NodeId end) {
    Interval weight = typing->intervals[blend->weight];
    if (blend->form == DIVIDES_STEP) {
        return end == blend->target ? isfinite(weight.high) : weight.low > 1;
    }
    return (end == blend->base) == (blend->form == WEIGHS_BASE) ? weight.low > 0 : weight.high < 1;
}

// Rounding can carry a blend a little past its target, but never past a base that is further
// than that; nor past zero, nor past a power of two that bounds the target and the magnitude of
// the base.
static double blend_bound(const Settings *settings, Interval base, Interval target) {
    const double above_underflow = 0x1p-60;
    double top = greatest(base.high, target.high);
    if (top <= 0) {
        return 0;
    }
    double size = greatest(interval_magnitude(base), interval_magnitude(target));
    double overshoot = target.high + 8 * unit_roundoff(settings) * size;
    double span = greatest(greatest(top, -base.low), above_underflow);
    double power = ldexp(1, ilogb(span));
    double bound = greatest(greatest(base.high, overshoot), above_underflow);
    return least(round_to(settings->precision, bound), power < span ? 2 * power : power);
}

Interval rule_interpolation(const Typing *typing, const Facts *facts, const Node *node) {
    const Settings *settings = typing->settings;
    Blend blend;
    if (node->kind != KIND_FLOAT || (settings->bits && settings->bits != REAL_BITS) ||
        !match_blend(typing, facts, node, &blend)) {
        return no_bound();
    }
    Interval base = typing->intervals[blend.base];
    Interval target = typing->intervals[blend.target];
    Interval both = interval_join(base, target);
    if (!interval_is_finite(both) || interval_magnitude(both) > largest_float(settings) / 8) {
        return no_bound();
    }
    if (settings->bits) {
        return interval_between(both.low, both.high);
    }
    return interval_between(
        -blend_bound(settings, interval_negated(base), interval_negated(target)),
        blend_bound(settings, base, target));
}
