#include "typing/kernel/resonator.h"

#include "typing/intervals/rounding.h"
#include "typing/kernel/linear.h"

#include <float.h>

enum { MAX_HEADS = 2, MAX_BODY = 32 };
// More than a product loses by underflow.
#define UNDERFLOW FLT_MIN

// gains[0] y' + gains[1] y'' + u, where |u| <= input. The same with every subtraction an addition
// has the gain `mass`, which scales the rounding errors.
typedef struct {
    Real gains[2];
    double input, mass; // upper bounds
} Linear;

typedef struct {
    const LinearLoop *model;
    Linear forms[MAX_HEADS + MAX_BODY]; // by member
} Reader;

static const Linear NOT_LINEAR = {.input = INFINITY};

// Upper bounds, for numbers that are not negative.
static double plus(double a, double b) {
    return real_sum(real_point(a), real_point(b)).high;
}

static double times(double a, double b) {
    return real_magnitude(real_product(real_point(a), real_point(b)));
}

static Linear form_of(const Reader *reader, NodeId id) {
    size_t index = linear_index(reader->model, id);
    if (index != NOT_A_MEMBER) {
        return reader->forms[index];
    }
    Interval values = reader->model->typing->intervals[id];
    return interval_is_finite(values) ? (Linear){.input = interval_magnitude(values)} : NOT_LINEAR;
}

static Linear scaled(Linear x, Interval factor) {
    double size = fabs(factor.low);
    if (!interval_is_point(factor) || isinf(size) || isinf(x.input)) {
        return NOT_LINEAR;
    }
    return (Linear){
        {real_product(x.gains[0], real_of(factor)), real_product(x.gains[1], real_of(factor))},
        plus(times(x.input, size), UNDERFLOW),
        times(x.mass, size)};
}

static Linear sum(Linear x, Linear y) {
    return (Linear){{real_sum(x.gains[0], y.gains[0]), real_sum(x.gains[1], y.gains[1])},
                    plus(x.input, y.input),
                    plus(x.mass, y.mass)};
}

// NaN unless the node delays by a constant that is not negative.
static double delay_of(const Typing *typing, const Node *node) {
    Interval amount = node_delay(node, typing->intervals);
    return interval_is_point(amount) && amount.low >= 0 ? amount.low : NAN;
}

static Linear delayed(Linear x, double delay) {
    if (delay == 1 && real_is_zero(x.gains[1])) {
        return (Linear){{real_point(0), x.gains[0]}, x.input, x.mass};
    }
    return delay == 0 ? x : NOT_LINEAR;
}

static Linear read_term(const Reader *reader, LinearTerm term) {
    const Interval *intervals = reader->model->typing->intervals;
    Linear x = form_of(reader, term.operand);
    if (term.scaling == UNSCALED) {
        return term.is_negated ? scaled(x, interval_point(-1)) : x;
    }
    return term.scaling == MULTIPLIED ? scaled(x, intervals[term.coefficient]) : NOT_LINEAR;
}

// The bound allows for the rounding of sums and products alone.
static Linear read_member(const Reader *reader, size_t index) {
    const Node *node = typing_node(reader->model->typing, reader->model->members[index]);
    if (node->kind != KIND_FLOAT) {
        return NOT_LINEAR;
    }
    if (!op_is_arithmetic(node->op) && node->op != OP_NEG) {
        return delayed(form_of(reader, node->operands[0]), delay_of(reader->model->typing, node));
    }
    Sum own = reader->model->sums[index];
    // A second factor that y reaches only through a product with 0 is a coefficient too.
    if (node->op == OP_MUL && form_of(reader, node->operands[1]).mass == 0) {
        own.terms[0].operand = node->operands[0];
        own.terms[0].coefficient = node->operands[1];
    }
    Linear form = {0};
    for (size_t i = 0; i < own.count; i++) {
        form = sum(form, read_term(reader, own.terms[i]));
    }
    return form;
}

// Of 1 / (1 - a z - b z^2): that of its two one-pole factors, or for poles r e^(±it) that of
// r^n sin((n + 1) t) / sin t. Infinite unless it is stable.
static double response_sum(Real a, Real b) {
    Real one = real_point(1);
    Real half = real_product(real_point(real_magnitude(a)), real_point(0.5));
    Real discriminant = real_sum(real_product(real_product(a, a), real_point(0.25)), b);
    Real modulus = real_root(real_negated(b)); // of complex poles
    Real spread = real_root(discriminant);
    double larger = greatest(discriminant.low < 0 ? modulus.high : 0,
                             discriminant.high >= 0 ? real_sum(half, spread).high : 0);
    // The product of the poles is -b.
    double least_larger =
        real_sum(real_product(real_point(greatest(greatest(a.low, -a.high), 0)), real_point(0.5)),
                 spread)
            .low;
    double smaller =
        discriminant.low >= 0
            ? least(larger,
                    real_quotient(real_point(real_magnitude(b)), real_point(least_larger)).high)
            : larger;
    double sine = discriminant.high < 0 ? real_root(real_quotient(discriminant, b)).low : 0;
    double slack = real_difference(one, real_point(larger)).low;
    Real divisor =
        real_product(real_point(slack),
                     real_point(greatest(real_difference(one, real_point(smaller)).low, sine)));
    return slack > 0 && isfinite(real_magnitude(discriminant))
               ? real_magnitude(real_quotient(one, divisor))
               : INFINITY;
}

// The rounding errors of a tick are one more input, which the loop must not amplify too much.
static double output_bound(const Settings *settings, Linear y, size_t operations) {
    double error = 2 * (double)operations * unit_roundoff(settings);
    double gain = times(response_sum(y.gains[0], y.gains[1]), plus(1, error));
    double returned = times(times(gain, error), y.mass);
    return returned < 0.5 && error < 0.5
               ? real_magnitude(real_quotient(real_point(times(gain, y.input)),
                                              real_difference(real_point(1), real_point(returned))))
               : INFINITY;
}

// Each head must be y' or y'', for one y. Sets their forms, and returns y; or else NO_NODE.
static NodeId read_heads(const LoopView *loop, Linear *forms) {
    NodeId output = NO_NODE;
    for (size_t i = 0; i < loop->head_count; i++) {
        const Node *head = typing_node(loop->typing, loop->heads[i]);
        double delay = delay_of(loop->typing, head);
        NodeId source = head->operands[0];
        const Node *inner = typing_node(loop->typing, source);
        if (delay_of(loop->typing, inner) > 0) {
            delay += delay_of(loop->typing, inner);
            source = inner->operands[0];
        }
        if ((delay != 1 && delay != 2) || (i > 0 && source != output)) {
            return NO_NODE;
        }
        output = source;
        forms[i] = (Linear){{real_point(delay == 1), real_point(delay == 2)}, 0, 1};
    }
    return output;
}

NodeId bound_resonator(const LoopView *loop, Interval *values) {
    Linear heads[MAX_HEADS];
    bool is_small = loop->head_count <= MAX_HEADS && loop->body_count <= MAX_BODY;
    NodeId output = is_small ? read_heads(loop, heads) : NO_NODE;
    if (output == NO_NODE) {
        return NO_NODE;
    }
    g_autoptr(Arena) arena = arena_new();
    const Settings *settings = loop->typing->settings;
    Reader reader = {.model = linear_loop_new(arena, loop->typing, NULL, loop->nodes,
                                              loop->head_count + loop->body_count)};
    for (size_t i = 0; i < loop->head_count; i++) {
        reader.forms[linear_index(reader.model, loop->heads[i])] = heads[i];
    }
    double largest = 0; // of a partial result, for each unit of input and of output
    for (size_t i = 0; i < loop->body_count && (i == 0 || loop->body[i - 1] != output); i++) {
        size_t index = linear_index(reader.model, loop->body[i]);
        Linear form = reader.forms[index] = read_member(&reader, index);
        largest = greatest(largest, form.mass + form.input);
    }
    double bound = output_bound(settings, form_of(&reader, output), loop->body_count);
    if (!(largest * (1 + bound) < largest_float(settings) / 4)) {
        return NO_NODE;
    }
    *values = interval_rounded(settings, interval_between(-bound, bound));
    return output;
}
