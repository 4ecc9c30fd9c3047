// Clocks: ondemand, upsampling, downsampling, and the gates of `control` and `enable`.
#include "semantics/faust/propagate/propagator.h"

#include "semantics/faust/wires.h"

// A constant expression would take the rate and the clock of each of its uses.
static NodeId as_clock(Propagator *propagator, NodeId id, const Place *place) {
    return is_timeless(propagator, id) ? emit_unary(propagator, OP_PIN, id, place) : id;
}

static NodeId emit_sampled(Propagator *propagator, NodeId id, NodeId clock, const Place *place) {
    return is_timeless(propagator, id) ? id : emit_binary(propagator, OP_SAMPLE, id, clock, place);
}

NodeId emit_captured(Propagator *propagator, NodeId id, const Level *from, const Place *place) {
    if (from == propagator->level || is_timeless(propagator, id)) {
        return id;
    }
    g_autoptr(GPtrArray) crossed = g_ptr_array_new();
    for (const Level *level = propagator->level; level != from; level = level->outer) {
        g_ptr_array_add(crossed, (Level *)level);
    }
    propagator->budget.steps += crossed->len;
    for (guint i = crossed->len; i-- > 0;) {
        id = emit_sampled(propagator, id, ((const Level *)crossed->pdata[i])->clock, place);
    }
    return id;
}

NodeId emit_sample_rate(Propagator *propagator, const Place *place) {
    return propagator->level ? propagator->level->sample_rate
                             : emit(propagator, (Node){.op = OP_SAMPLE_RATE}, place);
}

// SR, SR * H or SR / |H|. The body does not run when H is 0, so dividing by at least 1 loses
// nothing and shows the checker that all is well.
static NodeId rate_inside(Propagator *propagator, const Box *box, NodeId factor, NodeId clock) {
    const Place *place = box->place;
    NodeId rate = emit_sampled(propagator, emit_sample_rate(propagator, place), clock, place);
    if (box->clock == CLOCK_ONDEMAND) {
        return rate;
    }
    factor = emit_unary(propagator, OP_INT, emit_sampled(propagator, factor, clock, place), place);
    if (box->clock == CLOCK_UPSAMPLING) {
        return emit_binary(propagator, OP_MUL, rate, factor, place);
    }
    factor = emit_binary(propagator, OP_MAX, emit_unary(propagator, OP_ABS, factor, place),
                         emit_number(propagator, KIND_INT, 1, place), place);
    return emit_binary(propagator, OP_DIV, rate, factor, place);
}

void propagate_clocked(Propagator *propagator, const Box *box, const NodeId *in, NodeId *out) {
    const Place *place = box->place;
    const Box *body = box->left;
    NodeId clock = box->clock == CLOCK_DOWNSAMPLING ? emit_unary(propagator, OP_EVERY, in[0], place)
                                                    : as_clock(propagator, in[0], place);
    g_auto(Wires) room = {0};
    NodeId *inside = WIRES(&room, NodeId, body->inputs);
    for (uint32_t i = 0; i < body->inputs; i++) {
        inside[i] = box->clock == CLOCK_UPSAMPLING
                        ? emit_binary(propagator, OP_STUFF, in[i + 1], clock, place)
                        : emit_sampled(propagator, in[i + 1], clock, place);
    }
    Level level = {propagator->level, clock, rate_inside(propagator, box, in[0], clock)};
    uint32_t outer_scope = propagator->scope;
    propagator->level = &level;
    propagator->scope = ++propagator->scope_count;
    propagate(propagator, body, inside, out);
    propagator->level = level.outer;
    propagator->scope = outer_scope;
    for (uint32_t i = 0; i < body->outputs; i++) {
        out[i] = emit_binary(propagator, OP_HOLD, out[i], clock, place);
    }
}

NodeId emit_gate(Propagator *propagator, NodeId x, NodeId gate, const Place *place) {
    Constant condition = facts_of(propagator, gate)->constant;
    if (condition.known && condition.value == 0 && is_timeless(propagator, x)) {
        return emit_number(propagator, KIND_INT, 0, place);
    }
    // The scope keeps this clock apart from an equal one that the program writes.
    NodeId operands[] = {gate, emit_number(propagator, KIND_INT, 0, place)};
    Node is_open = {.op = OP_NE, .arity = 2, .operands = operands, .scope = UINT32_MAX};
    NodeId clock = as_clock(propagator, emit(propagator, is_open, place), place);
    facts_of(propagator, clock)->is_gate_clock = true;
    propagator->has_gates = true;
    return emit_binary(propagator, OP_HOLD, x, clock, place);
}
