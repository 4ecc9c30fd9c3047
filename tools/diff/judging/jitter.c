#include "tools/diff/judging/jitter.h"

#include <float.h>
#include <string.h>

// A real error is at most half a unit. This many, half of them the same at every tick, carry a run
// past any threshold that a real one could cross.
static const double UNITS = 4;
// A regrouped product may overflow when ours is this far from doing so.
static const double HEADROOM = 0x1p16;

// The terms of a chain of sums. All zero for a node that ends no such chain.
typedef struct {
    double positive, negative; // the totals of each sign, between which every partial sum lies
    double finest;             // the lowest digit of any term
} Chain;

struct Jitter {
    const Graph *graph;
    Precision precision;
    uint64_t seed;
    bool mirrored;
    Chain *chains; // for each sum, the one that it last ended
};

Jitter *jitter_new(Arena *arena, const Graph *graph, uint64_t seed, bool mirrored) {
    Jitter jitter = {graph, graph->context->settings.precision, seed, mirrored,
                     ARENA_NEW(arena, Chain, graph->count)};
    return arena_copy(arena, &jitter, sizeof jitter);
}

double precision_epsilon(Precision precision) {
    return precision == PRECISION_SINGLE ? FLT_EPSILON : DBL_EPSILON;
}

static uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static uint64_t mix(uint64_t state, uint64_t word) {
    uint64_t x = (state ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    x = (x ^ x >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    return x ^ x >> 32;
}

// In [-1/2, 1/2).
static double centred(uint64_t hash) {
    return (double)(hash >> 11) * 0x1p-53 - 0.5;
}

// As with real rounding, the same operands always give the same result.
static double units_of_error(const Jitter *jitter, NodeId id, double a, double b) {
    uint64_t steady = mix(mix(jitter->seed, 1), id);
    uint64_t varying = mix(mix(steady, bits_of(a)), bits_of(b));
    return (centred(steady) + centred(varying)) * (jitter->mirrored ? -UNITS : UNITS);
}

static double last_place(const Jitter *jitter, double magnitude) {
    uint64_t exponent = bits_of(magnitude) & bits_of(INFINITY);
    double power;
    memcpy(&power, &exponent, sizeof power);
    double smallest = jitter->precision == PRECISION_SINGLE ? FLT_TRUE_MIN : DBL_TRUE_MIN;
    return MAX(power * precision_epsilon(jitter->precision), smallest);
}

static bool is_multiple(double value, double unit) {
    double quotient = value / unit;
    return quotient == rint(quotient) && (quotient != 0 || value == 0);
}

// Uses half of its digits at most, as 3 and 0.25 do.
static bool is_short(const Jitter *jitter, double value) {
    return is_multiple(value,
                       last_place(jitter, value) / sqrt(precision_epsilon(jitter->precision)));
}

static bool is_power_of_two(double value) {
    int exponent;
    return fabs(frexp(value, &exponent)) == 0.5;
}

// In single precision, a compiler may fold this literal before it rounds it.
static bool is_rounded_literal(const Jitter *jitter, const Node *node) {
    return node->op == OP_LITERAL && round_to(jitter->precision, node->value) != node->value;
}

static bool has_rounded_literal(const Jitter *jitter, const Node *node) {
    return is_rounded_literal(jitter, graph_operand(jitter->graph, node, 0)) ||
           is_rounded_literal(jitter, graph_operand(jitter->graph, node, node->arity - 1));
}

static double lowest_digit(double value) {
    int exponent;
    uint64_t digits = (uint64_t)ldexp(fabs(frexp(value, &exponent)), DBL_MANT_DIG);
    return digits ? ldexp((double)(digits & -digits), exponent - DBL_MANT_DIG) : INFINITY;
}

static Chain chain_of(const Jitter *jitter, NodeId id, double value, bool is_negated) {
    Chain chain = jitter->chains[id].finest
                      ? jitter->chains[id]
                      : (Chain){MAX(value, 0), MAX(-value, 0), lowest_digit(value)};
    return is_negated ? (Chain){chain.negative, chain.positive, chain.finest} : chain;
}

// A sum is exact in every order only if no term has a digit below the last place of the largest
// partial sum. The operands are looked at too, since they may have been moved.
static double unit_of_sum(Jitter *jitter, NodeId id, double a, double b) {
    const Node *node = graph_node(jitter->graph, id);
    Chain left = chain_of(jitter, node->operands[0], a, false);
    Chain right = chain_of(jitter, node->operands[1], b, node->op == OP_SUB);
    Chain chain = {left.positive + right.positive, left.negative + right.negative,
                   MIN(left.finest, right.finest)};
    jitter->chains[id] = chain;
    double unit = last_place(jitter, MIN(MAX(chain.positive, chain.negative), DBL_MAX));
    bool is_folded = node->constancy == CONSTANCY_LITERAL && has_rounded_literal(jitter, node);
    bool is_exact = chain.finest >= unit && is_multiple(a, unit) && is_multiple(b, unit);
    return is_exact && !is_folded ? 0 : unit;
}

// An exact quotient need not stay so: x / 49 becomes x * (1 / 49), and a / x + a becomes
// a * (1 / x + 1).
static bool may_become_product(const Node *division, double divisor) {
    return division->constancy != CONSTANCY_LITERAL && !is_power_of_two(divisor);
}

static bool may_differ(const Jitter *jitter, const Node *node, double a, double b, double result) {
    switch (node->op) {
    case OP_NEG:
    case OP_ABS:
    case OP_MIN:
    case OP_MAX:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_RINT:
    case OP_ROUND:
    case OP_TRUNC:
    case OP_COPYSIGN:
    case OP_NEXTAFTER:
    case OP_LOGB:
    case OP_LDEXP:
    case OP_MOD:
    case OP_FMOD:
    case OP_REMAINDER: return false;
    case OP_FLOAT: return result != a;
    case OP_MUL: return fma(a, b, -result) != 0;
    case OP_DIV: return fma(result, b, -a) != 0 || may_become_product(node, b);
    case OP_SQRT: return fma(result, result, -a) != 0;
    default:
        return !is_short(jitter, result) || !is_short(jitter, a) ||
               (node->arity > 1 && !is_short(jitter, b));
    }
}

// A compiler may fold the sine of a constant after reducing it by a rounded pi / 2, in double. So
// sin(ma.PI) may be exactly 0.
static double unit_of_reduction(const Node *node, double angle, double result) {
    bool is_circular = node->op == OP_SIN || node->op == OP_COS || node->op == OP_TAN;
    if (!is_circular || node->constancy != CONSTANCY_LITERAL || fabs(angle) <= G_PI_4) {
        return 0;
    }
    double slope = node->op == OP_TAN ? 1 + result * result : 1;
    return slope * fabs(angle) * DBL_EPSILON;
}

static double unit_of_error(Jitter *jitter, NodeId id, double a, double b, double result) {
    const Node *node = graph_node(jitter->graph, id);
    if (node->op == OP_ADD || node->op == OP_SUB) {
        return unit_of_sum(jitter, id, a, b);
    }
    if (node->op == OP_NEG) {
        jitter->chains[id] = chain_of(jitter, node->operands[0], a, true);
    }
    bool is_moved = result != 0 && may_differ(jitter, node, a, b, result);
    return is_moved ? last_place(jitter, result) + unit_of_reduction(node, a, result) : 0;
}

static bool is_regrouped(const Node *node) {
    return node->constancy != CONSTANCY_LITERAL &&
           (node->op == OP_ADD || node->op == OP_SUB || node->op == OP_MUL || node->op == OP_DIV ||
            node->op == OP_NEG);
}

// Regrouping also changes the sign of a zero, as from 0 - x to -1 * x, and where overflow begins,
// and whether it ends in an infinity or in the difference of two.
static double at_the_edges(const Jitter *jitter, NodeId id, double result) {
    if (!jitter->mirrored || !is_regrouped(graph_node(jitter->graph, id))) {
        return result;
    }
    if (isinf(round_to(jitter->precision, result * HEADROOM))) {
        return jitter->seed & 1 ? NAN : copysign(INFINITY, result);
    }
    return result == 0 && mix(jitter->seed, id) & 1 ? -result : result;
}

double jitter_round(void *state, NodeId id, double a, double b, double result) {
    Jitter *jitter = state;
    jitter->chains[id] = (Chain){0};
    if (!isfinite(a) || !isfinite(b)) {
        return result;
    }
    double unit = isfinite(result) ? unit_of_error(jitter, id, a, b, result) : 0;
    if (unit != 0) {
        result = round_to(jitter->precision, result + unit * units_of_error(jitter, id, a, b));
    }
    return at_the_edges(jitter, id, result);
}
