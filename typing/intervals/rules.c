#include "typing/intervals/rules.h"

#include "typing/intervals/cases.h"
#include "typing/intervals/multilinear.h"
#include "typing/intervals/order.h"
#include "typing/intervals/rounding.h"

// T ⊔ 0_T
static Interval join_zero(Interval x) {
    return interval_join(x, interval_point(0));
}

static Interval stored_as(const Typing *typing, Kind kind, Interval x) {
    return kind == KIND_INT ? interval_meet(x, interval_any(KIND_INT))
                            : interval_rounded(typing->settings, x);
}

// (Int) and (Float)
static Interval rule_constant(const Typing *typing, const Node *node, double value) {
    return stored_as(typing, node->kind, interval_point(value));
}

// Samples are finite, whatever the range.
Interval input_assumption(const Settings *settings, const Input *input) {
    Interval range = input->has_range ? interval_between(input->low, input->high)
                                      : interval_between(settings->input_low, settings->input_high);
    double largest = largest_float(settings);
    return interval_meet(range, input->kind == KIND_INT ? interval_any(KIND_INT)
                                                        : interval_between(-largest, largest));
}

// (Input)
static Interval rule_input(const Typing *typing, const Node *node) {
    const Input *input = graph_input(typing->graph, node->size);
    return stored_as(typing, node->kind, input_assumption(typing->settings, input));
}

Interval control_range(const Control *control) {
    return control->widget == WIDGET_SLIDER ? interval_between(least(control->min, control->max),
                                                               greatest(control->min, control->max))
                                            : interval_whole(0, 1);
}

// (Control): it starts at its initial value even if that is outside its range.
static Interval rule_control(const Typing *typing, const Node *node) {
    const Control *control = graph_control(typing->graph, node->size);
    return stored_as(typing, node->kind,
                     interval_join(control_range(control), interval_point(control->init)));
}

// (Waveform)
static Interval rule_waveform(const Typing *typing, const Node *node) {
    Interval result = interval_empty();
    for (int64_t i = 0; i < node->size; i++) {
        result = interval_join(result, interval_point(node->data[i]));
    }
    return stored_as(typing, node->kind, result);
}

// (Op) and (Select), sharpened where one signal is read twice.
static Interval rule_pointwise(const Typing *typing, NodeId id) {
    Interval result =
        interval_meet(pointwise_interval(typing, id), rule_order(typing, typing_node(typing, id)));
    return interval_meet(result, rule_multilinear(typing, typing_node(typing, id)));
}

// (Delay): only a delay that is always 0 never reads before time 0.
static Interval rule_delay(Interval x, Interval amount) {
    return interval_has_numbers(amount) && amount.high <= 0 ? x : join_zero(x);
}

// (Vectorize), corrected: the first vector is padded with zeros, unless it looks ahead.
static Interval rule_vectorize(const Typing *typing, const Node *node) {
    Interval x = typing_operand(typing, node, 0);
    return node->size > 1 && typing->settings->vectorize == VECTORIZE_CAUSAL ? join_zero(x) : x;
}

// (Concat), and the same for a vector of operands and for `prefix`.
static Interval rule_concat(const Typing *typing, const Node *node) {
    Interval result = interval_empty();
    for (size_t i = 0; i < node->arity; i++) {
        result = interval_join(result, typing_operand(typing, node, i));
    }
    return result;
}

// (Up), (Down), (Serialize), (Access) and reading a table move samples, and make none.
static Interval rule_move(const Typing *typing, const Node *node) {
    return typing_operand(typing, node, 0);
}

// (Write): a cell holds its initial value or one that was written.
static Interval rule_written_table(const Typing *typing, const Node *node) {
    return interval_join(typing_operand(typing, node, 0), typing_operand(typing, node, 2));
}

// (Sample): x as it is when its clock runs. A clock that never does leaves x's own type.
static Interval rule_sample(const Typing *typing, const Node *node) {
    Facts running = {0};
    Interval sampled = assume_is_read(typing, &running, node, 0)
                           ? interval_given(typing, &running, node->operands[0])
                           : interval_empty();
    return interval_is_empty(sampled) ? typing_operand(typing, node, 0) : sampled;
}

// (Hold): 0 until the first run.
static Interval rule_hold(const Typing *typing, const Node *node) {
    return join_zero(typing_operand(typing, node, 0));
}

static Interval rule_bound(const Typing *typing, const Node *node) {
    Kind kind = graph_operand(typing->graph, node, 0)->kind;
    Interval x = interval_as_type(typing->settings, kind, typing_operand(typing, node, 0));
    return rule_constant(typing, node, node->op == OP_LOWEST ? x.low : x.high);
}

Interval apply_rule(const Typing *typing, NodeId id) {
    const Node *node = typing_node(typing, id);
    switch (node->op) {
    case OP_LITERAL: return rule_constant(typing, node, node->value);
    case OP_SAMPLE_RATE: return rule_constant(typing, node, typing->settings->sample_rate);
    case OP_BLOCK_SIZE: return rule_constant(typing, node, typing->settings->block_size);
    case OP_INPUT: return rule_input(typing, node);
    case OP_CONTROL: return rule_control(typing, node);
    case OP_WAVEFORM: return rule_waveform(typing, node);
    case OP_LOWEST:
    case OP_HIGHEST: return rule_bound(typing, node);
    case OP_MEM: return rule_delay(typing_operand(typing, node, 0), interval_point(1));
    case OP_DELAY:
        return rule_delay(typing_operand(typing, node, 0), typing_operand(typing, node, 1));
    case OP_VECTORIZE: return rule_vectorize(typing, node);
    case OP_VECTOR:
    case OP_CONCAT:
    case OP_PREFIX: return rule_concat(typing, node);
    case OP_RWTABLE: return rule_written_table(typing, node);
    case OP_SAMPLE: return rule_sample(typing, node);
    case OP_STUFF: return join_zero(rule_sample(typing, node));
    case OP_HOLD: return rule_hold(typing, node);
    case OP_FOREIGN: return interval_with_nan(interval_any(node->kind), node->kind == KIND_FLOAT);
    case OP_EVERY: return interval_whole(0, 1);
    default: return node_is_pointwise(node) ? rule_pointwise(typing, id) : rule_move(typing, node);
    }
}

// A bound near the largest float says no more than that an input is finite.
Interval interval_as_type(const Settings *settings, Kind kind, Interval x) {
    if (!interval_has_numbers(x)) {
        return interval_with_nan(interval_any(kind), x.may_be_nan);
    }
    double huge = largest_float(settings) * 0x1p-20;
    if (x.low < x.high) {
        x.low = x.low < -huge ? -INFINITY : x.low;
        x.high = x.high > huge ? INFINITY : x.high;
    }
    return x;
}
