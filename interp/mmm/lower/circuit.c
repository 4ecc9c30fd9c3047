// An operation is put on the clock of its arm only if that can be observed: when it has state, or
// may be undefined. Any other runs on the innermost clock of its operands, which spares the
// intervals the zero that `hold` starts with.
#include "interp/mmm/lower/circuit.h"

#include "interp/mmm/runtime.h"

static Context *context_of(const Circuit *circuit) {
    return circuit->graph->context;
}

Circuit mmm_circuit(Arena *scratch, Budget *budget) {
    Graph *graph = graph_new(budget->context);
    Region *tick = ARENA_NEW(scratch, Region, 1);
    tick->is_open = true;
    Sharing *sharing = arena_own(scratch, sharing_new(graph), (GDestroyNotify)sharing_free);
    return (Circuit){
        graph, sharing, scratch, budget, tick, tick, .span = context_span(budget->context)};
}

void mmm_circuit_refuse(Circuit *circuit, const char *reason) {
    if (!circuit->refusal) {
        circuit->refusal = reason;
        circuit->refusal_span = circuit->span;
    }
}

const Origin *mmm_circuit_origin(Circuit *circuit) {
    const Origin *last = circuit->origin;
    if (!last || last->span.start != circuit->span.start || last->span.end != circuit->span.end) {
        circuit->origin = arena_copy(context_of(circuit)->arena, &(Origin){.span = circuit->span},
                                     sizeof(Origin));
    }
    return circuit->origin;
}

// State on constants takes its clock from its use, so it is never shared. An operation that may be
// undefined is shared only with others written at the same place.
static NodeId add(Circuit *circuit, Node node) {
    node.origin = mmm_circuit_origin(circuit);
    node.scope = operator_of(node.op)->hazard ? circuit->span.start : 0;
    bool has_state = node.op == OP_MEM || node.op == OP_PREFIX || node.op == OP_DELAY;
    NodeId id = has_state ? graph_add(circuit->graph, node) : sharing_add(circuit->sharing, node);
    circuit->budget->failed |= context_failed(context_of(circuit));
    budget_spend(circuit->budget, 1, circuit->span);
    return id;
}

static NodeId add_literal(Circuit *circuit, Kind kind, double value) {
    return add(circuit, (Node){.op = OP_LITERAL, .kind = kind, .value = value});
}

// An operator with one operand ignores `y`.
static NodeId add_operator(Circuit *circuit, Op op, NodeId x, NodeId y) {
    NodeId operands[] = {x, y};
    return add(circuit, (Node){.op = op, .arity = operator_of(op)->arity, .operands = operands});
}

Signal mmm_known(const Circuit *circuit, double number) {
    return (Signal){NULL, round_to(context_of(circuit)->settings.precision, number), NO_NODE, true};
}

static Region *inner(Region *a, Region *b) {
    return !a || (b && b->depth > a->depth) ? b : a;
}

// The regions within `outer` down to `region` must have their clocks.
static NodeId sample_down(Circuit *circuit, NodeId node, const Region *outer, Region *region) {
    if (region->depth <= outer->depth) {
        return node;
    }
    g_autoptr(GPtrArray) path = g_ptr_array_new();
    for (; region->depth > outer->depth; region = region->parent) {
        g_ptr_array_add(path, region);
    }
    for (guint i = path->len; i-- > 0 && !circuit->budget->failed;) {
        node = add_operator(circuit, OP_SAMPLE, node, ((Region *)path->pdata[i])->clock);
    }
    return node;
}

static NodeId clock_of(Circuit *circuit, Region *region) {
    g_autoptr(GPtrArray) lacking = g_ptr_array_new();
    for (Region *arm = region; arm->parent && arm->clock == NO_NODE; arm = arm->parent) {
        g_ptr_array_add(lacking, arm);
    }
    for (guint i = lacking->len; i-- > 0;) {
        Region *arm = lacking->pdata[i];
        NodeId test = sample_down(circuit, arm->test.node, arm->test.region, arm->parent);
        arm->clock = arm->is_second
                         ? add_operator(circuit, OP_EQ, test, add_literal(circuit, KIND_INT, 0))
                         : test;
    }
    return region->clock;
}

NodeId mmm_node_in(Circuit *circuit, Signal x, Region *region) {
    if (!x.region) {
        return x.node == NO_NODE ? add_literal(circuit, KIND_FLOAT, x.number) : x.node;
    }
    if (x.region == region) {
        return x.node;
    }
    clock_of(circuit, region);
    return sample_down(circuit, x.node, x.region, region);
}

// Of `/`, `%` and `^`, a known second operand can settle it.
static bool may_be_undefined(Op op, Signal b) {
    bool settled = operator_of(op)->arity == 2 && !b.region &&
                   !operator_is_undefined(op, 0, b.number) &&
                   !operator_is_undefined(op, -1, b.number);
    return operator_of(op)->hazard != HAZARD_NONE && !settled;
}

Signal mmm_signal_operate(Circuit *circuit, Op op, Signal a, Signal b) {
    Signal result = mmm_known(circuit, operator_apply(op, KIND_FLOAT, a.number, b.number));
    if (a.node == NO_NODE && b.node == NO_NODE && !operator_is_undefined(op, a.number, b.number)) {
        return result;
    }
    if (a.region || b.region) {
        result.region = may_be_undefined(op, b) ? circuit->region : inner(a.region, b.region);
    }
    NodeId x = mmm_node_in(circuit, a, result.region);
    result.node = add_operator(circuit, op, x, mmm_node_in(circuit, b, result.region));
    result.is_float = result_letter(op) != 'n' || a.is_float || b.is_float;
    if (result_letter(op) == 'i') {
        result.node = add_operator(circuit, OP_FLOAT, result.node, NO_NODE);
    }
    return result;
}

Signal mmm_signal_alias(Circuit *circuit, Region *region) {
    NodeId node = graph_alias(circuit->graph, mmm_circuit_origin(circuit));
    circuit->budget->failed |= context_failed(context_of(circuit));
    return (Signal){.region = region, .node = node};
}

void mmm_signal_define(Circuit *circuit, Signal alias, Signal x) {
    NodeId node = mmm_node_in(circuit, x, alias.region);
    graph_node(circuit->graph, alias.node)->operands[0] = node;
}

// A loop with no float in it would be taken for one of ints; the first value of `prefix` is one.
Signal mmm_signal_previous(Circuit *circuit, Region *region, Signal first, Signal x) {
    NodeId node = mmm_node_in(circuit, x, region);
    bool plain = x.is_float && first.node == NO_NODE && same_number(first.number, 0);
    node = plain ? add_operator(circuit, OP_MEM, node, NO_NODE)
                 : add_operator(circuit, OP_PREFIX, mmm_node_in(circuit, first, region), node);
    return (Signal){region, 0, node, true};
}

// condition > 0, as an int. A comparison is that already.
static Signal test_of(Circuit *circuit, Signal condition) {
    const Node *node = graph_node(circuit->graph, condition.node);
    condition.node = node->op == OP_FLOAT ? node->operands[0]
                                          : add_operator(circuit, OP_GT, condition.node,
                                                         add_literal(circuit, KIND_FLOAT, 0));
    return condition;
}

static Signal select_signal(Circuit *circuit, Signal test, Signal chosen, Signal otherwise) {
    Region *region =
        inner(inner(circuit->tick, test.region), inner(chosen.region, otherwise.region));
    NodeId operands[3] = {mmm_node_in(circuit, test, region)};
    operands[1] = mmm_node_in(circuit, otherwise, region);
    operands[2] = mmm_node_in(circuit, chosen, region);
    NodeId node = add(circuit, (Node){.op = OP_SELECT2, .arity = 3, .operands = operands});
    return (Signal){region, 0, node, chosen.is_float || otherwise.is_float};
}

static NodeId age_of(Circuit *circuit, size_t length, Signal time) {
    if (time.node == NO_NODE) {
        return add_literal(circuit, KIND_INT, (double)delay_age(length, time.number));
    }
    time = mmm_signal_operate(circuit, OP_MAX, time, mmm_known(circuit, 0));
    time = mmm_signal_operate(circuit, OP_MIN, time, mmm_known(circuit, (double)(length - 1)));
    return add_operator(circuit, OP_INT, mmm_node_in(circuit, time, circuit->region), NO_NODE);
}

Signal mmm_signal_delay(Circuit *circuit, size_t length, Signal x, Signal time, bool has_past) {
    Region *region = circuit->region;
    if (has_past) {
        NodeId node = mmm_node_in(circuit, x, region);
        node = add_operator(circuit, OP_DELAY, node, age_of(circuit, length, time));
        return (Signal){region, 0, node, x.is_float};
    }
    Signal zero = mmm_known(circuit, 0);
    if (!time.region || length == 1) {
        return delay_age(length, time.number) > 0 ? zero : x;
    }
    Signal is_past = mmm_signal_operate(circuit, OP_GE, time, mmm_known(circuit, 1));
    return select_signal(circuit, test_of(circuit, is_past), zero, x);
}

Region *mmm_region_split(Circuit *circuit, Signal condition) {
    Region *arms = ARENA_NEW(circuit->scratch, Region, 2);
    Region *parent = circuit->region;
    Signal test = test_of(circuit, condition);
    for (int i = 0; i < 2; i++) {
        arms[i] = (Region){parent, &arms[!i], test, NO_NODE, parent->depth + 1, i == 1, false};
    }
    return arms;
}

// A signal of either arm is held; one from outside needs nothing.
static Signal outside(Circuit *circuit, const Region *arm, Signal x) {
    if (x.region == arm || x.region == arm->other_arm) {
        x.node = add_operator(circuit, OP_HOLD, x.node, clock_of(circuit, x.region));
        x.region = arm->parent;
    }
    return x;
}

Signal mmm_signal_choose(Circuit *circuit, Region *arm, Signal x, Signal otherwise) {
    x = outside(circuit, arm, x);
    otherwise = outside(circuit, arm, otherwise);
    return arm->is_second ? select_signal(circuit, arm->test, otherwise, x)
                          : select_signal(circuit, arm->test, x, otherwise);
}

bool mmm_region_excludes(const Region *earlier) {
    while (!earlier->is_open && !earlier->parent->is_open) {
        earlier = earlier->parent;
    }
    return !earlier->is_open && earlier->other_arm->is_open;
}
