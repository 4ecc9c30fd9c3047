#include "typing/invariants/resonator.h"

#include "typing/intervals/rounding.h"

#include <float.h>

enum { MAX_HEADS = 2, MAX_BODY = 32 };
// What computing the poles in double precision may be off by, when they are close together.
#define POLE_DOUBT 1e-7
// More than a product loses by underflow.
#define UNDERFLOW FLT_MIN

// gains[0] y' + gains[1] y'' + u, where |u| <= input. The same with every subtraction an addition
// has the gain `mass`, which scales the rounding errors.
typedef struct {
    double gains[2];
    double input, mass;
} Linear;

typedef struct {
    const Loop *loop;
    NodeId output; // y
    Linear heads[MAX_HEADS], body[MAX_BODY];
} Reader;

static const Linear NOT_LINEAR = {{0, 0}, INFINITY, 0};

static Linear form_of(const Reader *reader, NodeId id) {
    const Loop *loop = reader->loop;
    for (size_t i = 0; i < loop->head_count; i++) {
        if (loop->heads[i] == id) {
            return reader->heads[i];
        }
    }
    for (size_t i = 0; i < loop->body_count; i++) {
        if (loop->body[i] == id) {
            return reader->body[i];
        }
    }
    Interval values = loop->typing->intervals[id];
    return interval_is_finite(values) ? (Linear){{0, 0}, interval_magnitude(values), 0}
                                      : NOT_LINEAR;
}

static Linear scaled(Linear x, Interval factor) {
    double size = fabs(factor.low);
    if (!interval_is_point(factor) || isinf(size) || isinf(x.input)) {
        return NOT_LINEAR;
    }
    return (Linear){{x.gains[0] * factor.low, x.gains[1] * factor.low},
                    x.input * size + UNDERFLOW,
                    x.mass * size};
}

static Linear sum(Linear x, Linear y) {
    return (Linear){
        {x.gains[0] + y.gains[0], x.gains[1] + y.gains[1]}, x.input + y.input, x.mass + y.mass};
}

// NaN unless the node delays by a constant that is not negative.
static double delay_of(const Typing *typing, const Node *node) {
    if (node->op != OP_DELAY) {
        return node->op == OP_MEM ? 1 : NAN;
    }
    Interval amount = typing_operand(typing, node, 1);
    return interval_is_point(amount) && amount.low >= 0 ? amount.low : NAN;
}

static Linear delayed(Linear x, double delay) {
    if (delay == 1 && x.gains[1] == 0) {
        return (Linear){{0, x.gains[0]}, x.input, x.mass};
    }
    return delay == 0 ? x : NOT_LINEAR;
}

static Linear read_node(const Reader *reader, const Node *node) {
    const Typing *typing = reader->loop->typing;
    Linear a = form_of(reader, node->operands[0]);
    Linear b = form_of(reader, node->operands[node->arity - 1]);
    switch (node->kind == KIND_FLOAT ? node->op : OP_COUNT) {
    case OP_ADD: return sum(a, b);
    case OP_SUB: return sum(a, scaled(b, interval_point(-1)));
    case OP_NEG: return scaled(a, interval_point(-1));
    case OP_MUL:
        return b.mass == 0 ? scaled(a, typing_operand(typing, node, 1))
                           : scaled(b, typing_operand(typing, node, 0));
    case OP_MEM:
    case OP_DELAY: return delayed(a, delay_of(typing, node));
    default: return NOT_LINEAR;
    }
}

// Of 1 / (1 - a z - b z^2): that of its two one-pole factors, or for poles r e^(±it) that of
// r^n sin((n + 1) t) / sin t. Infinite unless it is stable.
static double response_sum(double a, double b) {
    double discriminant = a * a + 4 * b;
    double spread = sqrt(greatest(discriminant, 0)) / 2;
    double centre = discriminant < 0 ? sqrt(-b) : fabs(a) / 2;
    double slack = 1 - (centre + spread) - POLE_DOUBT;
    if (!(slack > 0)) {
        return INFINITY;
    }
    double sine = discriminant < 0 ? sqrt(discriminant / (4 * b)) - POLE_DOUBT : 0;
    return 1 / (slack * greatest(1 - fabs(centre - spread) - POLE_DOUBT, sine));
}

// The rounding errors of a tick are one more input, which the loop must not amplify too much.
static double output_bound(const Settings *settings, Linear y, size_t operations) {
    double error = 2 * (double)operations * (unit_roundoff(settings) + DBL_EPSILON);
    double gain = response_sum(y.gains[0], y.gains[1]) * (1 + error);
    double returned = gain * error * y.mass;
    return returned < 0.5 ? gain * y.input / (1 - returned) : INFINITY;
}

// Each head must be y' or y'', for one y. Sets their forms, and y.
static bool read_heads(Reader *reader) {
    const Loop *loop = reader->loop;
    for (size_t i = 0; i < loop->head_count; i++) {
        const Node *head = typing_node(loop->typing, loop->heads[i]);
        double delay = delay_of(loop->typing, head);
        NodeId source = head->operands[0];
        const Node *inner = typing_node(loop->typing, source);
        if (delay_of(loop->typing, inner) > 0) {
            delay += delay_of(loop->typing, inner);
            source = inner->operands[0];
        }
        if ((delay != 1 && delay != 2) || (i > 0 && source != reader->output)) {
            return false;
        }
        reader->output = source;
        reader->heads[i] = (Linear){{delay == 1, delay == 2}, 0, 1};
    }
    return true;
}

void bound_resonator(Loop *loop) {
    Typing *typing = loop->typing;
    Reader reader = {.loop = loop};
    if (loop->head_count > MAX_HEADS || loop->body_count > MAX_BODY || !read_heads(&reader)) {
        return;
    }
    double largest = 0; // of a partial result, for each unit of input and of output
    for (size_t i = 0; i < loop->body_count && (i == 0 || loop->body[i - 1] != reader.output);
         i++) {
        reader.body[i] = read_node(&reader, typing_node(typing, loop->body[i]));
        largest = greatest(largest, reader.body[i].mass + reader.body[i].input);
    }
    double bound =
        output_bound(typing->settings, form_of(&reader, reader.output), loop->body_count);
    if (largest * (1 + bound) < largest_float(typing->settings) / 4) {
        Interval values = interval_rounded(typing->settings, interval_between(-bound, bound));
        Interval heads[MAX_HEADS];
        for (size_t i = 0; i < loop->head_count; i++) {
            heads[i] = interval_meet(typing->intervals[loop->heads[i]], values);
        }
        loop_sweep(loop, heads);
        typing->intervals[reader.output] = interval_meet(typing->intervals[reader.output], values);
    }
}
