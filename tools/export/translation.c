#include "tools/export/translation.h"

#include <inttypes.h>

// The number being translated.
typedef struct {
    Circuit *circuit;
    NodeId id;
    const Node *node;
    Beat beat;
    int64_t lane, element;
} Job;

static const Node *operand_node(const Job *job, size_t index) {
    return graph_operand(job->circuit->source, job->node, index);
}

static Beat operand_beat(const Job *job, size_t index) {
    return job->circuit->schedule->beats[job->node->operands[index]];
}

// A smaller operand is repeated to fit.
static Spot operand_spot(const Job *job, size_t index, int64_t element) {
    return (Spot){job->node->operands[index], job->lane,
                  element % shape_width(operand_node(job, index)->shape)};
}

static int64_t lag_behind(const Job *job, Spot spot) {
    return job->beat.latency - job->circuit->schedule->beats[spot.node].latency;
}

static NodeId read_back(const Job *job, Spot spot, int64_t back) {
    return sample_before(job->circuit, spot, back, lag_behind(job, spot));
}

static NodeId element_of(const Job *job, size_t index, int64_t element) {
    return read_back(job, operand_spot(job, index, element), 0);
}

static NodeId operand(const Job *job, size_t index) {
    return element_of(job, index, job->element);
}

// The operand's latest sample, for a reader that has samples when the operand has none.
static NodeId held(const Job *job, Spot spot) {
    return wire_lag(job->circuit, latched(job->circuit, spot), lag_behind(job, spot));
}

static NodeId due(const Job *job) {
    return is_due(job->circuit, job->beat, job->lane);
}

// For an operator that Faust gives the same signature, and so the same implicit cast.
static NodeId uncast_operand(const Job *job, size_t index) {
    const Node *cast = operand_node(job, index);
    Spot spot = operand_spot(job, index, job->element);
    if (cast->implicit &&
        (cast->op == OP_FLOAT || (cast->op == OP_INT && !job->circuit->is_guarded))) {
        spot.node = cast->operands[0];
    }
    return read_back(job, spot, 0);
}

// Where a guarded export does not rely on the compiler's cast.
static NodeId cautious_operand(const Job *job, size_t index) {
    return job->circuit->is_guarded ? operand(job, index) : uncast_operand(job, index);
}

static NodeId copy_with(const Job *job, NodeId *operands, int64_t size) {
    return wire_of(
        job->circuit,
        (Node){.op = job->node->op, .arity = job->node->arity, .operands = operands, .size = size});
}

static NodeId translate_pointwise(const Job *job) {
    NodeId operands[4] = {0};
    for (size_t i = 0; i < job->node->arity; i++) {
        bool is_base = job->node->op == OP_POW && i == 0;
        operands[i] = is_base ? cautious_operand(job, i) : uncast_operand(job, i);
    }
    // Between its samples a signal holds anything, and these two may trap on it.
    if (job->node->op == OP_MOD && job->node->kind == KIND_INT &&
        operand_node(job, 1)->constancy != CONSTANCY_LITERAL) {
        operands[1] = wire_if(job->circuit, due(job), operands[1], wire_int(job->circuit, 1));
    }
    if (job->node->op == OP_INT && !node_is_constant(job->node)) {
        operands[0] = wire_if(job->circuit, due(job), operands[0], wire_int(job->circuit, 0));
    }
    return copy_with(job, operands, job->node->size);
}

// The compiler refuses a constant that it folds to NaN, but it folds no foreign function.
static NodeId translate_literal(const Job *job) {
    if (isnan(job->node->value)) {
        return wire_unary(job->circuit, OP_ACOSH, wire_number(job->circuit, KIND_FLOAT, 0));
    }
    return wire_number(job->circuit, job->node->kind, job->node->value);
}

static NodeId translate_float(const Job *job) {
    const Node *x = operand_node(job, 0);
    return job->node->implicit && x->op == OP_LITERAL
               ? wire_number(job->circuit, KIND_FLOAT, x->value)
               : translate_pointwise(job);
}

static NodeId translate_input(const Job *job) {
    size_t channel = job->circuit->layout->inputs[job->node->size].channel + (size_t)job->lane;
    NodeId wire = graph_input(job->circuit->graph, channel)->node;
    return job->node->kind == KIND_INT ? wire_unary(job->circuit, OP_INT, wire) : wire;
}

static NodeId translate_waveform(const Job *job) {
    Circuit *circuit = job->circuit;
    const Node *node = job->node;
    for (int64_t i = 0; i < node->size; i++) {
        if (isnan(node->data[i])) {
            refuse_export(circuit->source, node, "this waveform holds `nan`");
        }
    }
    NodeId waveform = wire_of(
        circuit,
        (Node){.op = OP_WAVEFORM, .kind = node->kind, .data = node->data, .size = node->size});
    if (job->beat.timeline->lanes == 1 && wire_is_int(circuit, due(job), 1)) {
        return waveform;
    }
    NodeId index = samples_before(circuit, job->beat, job->lane, node->size);
    NodeId operands[] = {waveform, wire_clamp(circuit, index, 0, node->size - 1)};
    return wire_of(circuit,
                   (Node){.op = OP_RDTABLE, .arity = 2, .operands = operands, .size = node->size});
}

static NodeId translate_prefix(const Job *job) {
    Circuit *circuit = job->circuit;
    // The compiler takes only a constant for the first sample.
    if (!circuit->closes_loop[job->id] && !circuit->is_guarded) {
        return translate_pointwise(job);
    }
    NodeId later = read_back(job, operand_spot(job, 1, job->element), 1);
    return wire_if(circuit, has_started(circuit, job->beat, job->lane), later, operand(job, 0));
}

static NodeId translate_delay(const Job *job) {
    Spot spot = operand_spot(job, 0, job->element);
    // A sample is taken off the amount of a delay that closes a loop, so its cut must come first.
    NodeId amount = job->circuit->closes_loop[job->id] ? operand(job, 1) : cautious_operand(job, 1);
    if (operand_node(job, 1)->op == OP_LITERAL) {
        amount = wire_int(job->circuit, (int64_t)operand_node(job, 1)->value);
    }
    return delayed(job->circuit, job->id, spot, amount, lag_behind(job, spot));
}

// A generator with several rates has its sample i at tick i * period + latency, and so has its
// table.
static NodeId table_index(const Job *job, size_t index) {
    Circuit *circuit = job->circuit;
    NodeId wire = cautious_operand(job, index);
    Interval range = circuit->schedule->intervals[job->node->operands[index]];
    bool is_inside = range.low >= 0 && range.high < (double)job->node->size;
    if (circuit->is_guarded && !(is_inside && wire_is_int(circuit, due(job), 1))) {
        wire = wire_clamp(circuit, wire, 0, job->node->size - 1);
    }
    Beat generator = operand_beat(job, 0);
    return wire_with(circuit, OP_ADD, wire_with(circuit, OP_MUL, wire, generator.period),
                     generator.latency);
}

static int64_t table_size(const Job *job) {
    Beat generator = operand_beat(job, 0);
    int64_t size = (job->node->size - 1) * generator.period + generator.latency + 1;
    if (size > job->node->size &&
        size > context_limit(job->circuit->source->context, LIMIT_TABLE)) {
        refuse_export(job->circuit->source, job->node,
                      "at the common rate of its generator, this table has %" PRId64 " numbers",
                      size);
    }
    return size;
}

static NodeId generator_of(const Job *job) {
    Spot spot = {job->node->operands[0], 0, 0};
    const Node *cast = operand_node(job, 0);
    if (!job->circuit->is_guarded && cast->implicit && cast->op == OP_FLOAT) {
        spot.node = cast->operands[0];
    }
    return wire_at(job->circuit, spot);
}

static NodeId translate_rdtable(const Job *job) {
    return copy_with(job, (NodeId[]){generator_of(job), table_index(job, 1)}, table_size(job));
}

// Between its samples, the table is written at a spare place past its end.
static NodeId translate_rwtable(const Job *job) {
    Circuit *circuit = job->circuit;
    if (job->beat.timeline->lanes > 1) {
        refuse_export(circuit->source, job->node,
                      "this `rwtable` may be written more than once in a tick");
    }
    int64_t size = table_size(job);
    NodeId written = wire_if(circuit, due(job), table_index(job, 1), wire_int(circuit, size));
    NodeId operands[] = {generator_of(job), written, cautious_operand(job, 2), table_index(job, 3)};
    return copy_with(job, operands, size + !wire_is_int(circuit, due(job), 1));
}

static NodeId translate_concat(const Job *job) {
    int64_t first = shape_width(operand_node(job, 0)->shape);
    return job->element < first ? operand(job, 0) : element_of(job, 1, job->element - first);
}

// The job's number in the element `index` of the vector that is its first operand.
static NodeId pick_element(const Job *job, NodeId index, bool is_held) {
    const Shape *vector = operand_node(job, 0)->shape;
    int64_t width = shape_width(vector->element);
    g_autofree NodeId *choices = g_new(NodeId, vector->length);
    for (int64_t i = 0; i < vector->length; i++) {
        Spot spot = operand_spot(job, 0, i * width + job->element);
        choices[i] = is_held ? held(job, spot) : read_back(job, spot, 0);
    }
    return wire_pick(job->circuit, index, choices, vector->length);
}

static NodeId translate_index(const Job *job) {
    const Node *index = operand_node(job, 1);
    const Shape *vector = operand_node(job, 0)->shape;
    if (index->constancy == CONSTANCY_LITERAL) {
        int64_t place = CLAMP((int64_t)index->value, 0, vector->length - 1);
        return element_of(job, 0, place * shape_width(vector->element) + job->element);
    }
    return pick_element(job, operand(job, 1), false);
}

static NodeId translate_serialize(const Job *job) {
    int64_t length = operand_node(job, 0)->shape->length;
    return pick_element(job, samples_before(job->circuit, job->beat, job->lane, length), true);
}

static NodeId translate_vectorize(const Job *job) {
    int64_t place = job->element / shape_width(operand_node(job, 0)->shape);
    bool looks_ahead = job->circuit->source->context->settings.vectorize == VECTORIZE_LOOKAHEAD;
    int64_t back = looks_ahead ? -place : job->node->size - 1 - place;
    return read_back(job, operand_spot(job, 0, job->element), back);
}

static NodeId translate_sample(const Job *job) {
    const Timeline *timeline = job->beat.timeline;
    int64_t run = job->lane / timeline->steps;
    Job outside = *job;
    outside.lane = run / timeline->runs;
    NodeId x = operand(&outside, 0);
    if (job->node->op == OP_SAMPLE || timeline->runs == 1) {
        return x;
    }
    int64_t fixed = 0;
    NodeId runs = is_fixed(job->circuit->schedule, job->node->operands[1], &fixed)
                      ? wire_int(job->circuit, fixed)
                      : operand(&outside, 1);
    NodeId is_last = wire_with(job->circuit, OP_EQ, runs, run % timeline->runs + 1);
    return wire_if(job->circuit, is_last, x, wire_number(job->circuit, job->node->kind, 0));
}

static NodeId translate_hold(const Job *job) {
    const Timeline *inner = operand_beat(job, 0).timeline;
    Spot spot = operand_spot(job, 0, job->element);
    spot.lane = ((job->lane + 1) * inner->runs - 1) * inner->steps;
    return held(job, spot);
}

static NodeId translate_every(const Job *job) {
    Circuit *circuit = job->circuit;
    int64_t h = 0;
    if (is_fixed(circuit->schedule, job->node->operands[0], &h) && h > 0) {
        NodeId phase = samples_before(circuit, job->beat, job->lane, h);
        return wire_with(circuit, OP_EQ, phase, 0);
    }
    NodeId divisor = wire_with(circuit, OP_MAX, wire_unary(circuit, OP_ABS, operand(job, 0)), 1);
    NodeId phase =
        wire_binary(circuit, OP_MOD, samples_before(circuit, job->beat, job->lane, 0), divisor);
    return wire_and(circuit, wire_with(circuit, OP_NE, operand(job, 0), 0),
                    wire_with(circuit, OP_EQ, phase, 0));
}

// The compiler's `0 - x` is ours.
static NodeId translate_negation(const Job *job) {
    return wire_binary(job->circuit, OP_SUB, wire_int(job->circuit, 0), operand(job, 0));
}

static NodeId translate_vector(const Job *job) {
    return operand(job, (size_t)(job->element / shape_width(job->node->shape->element)));
}

NodeId translate_node(Circuit *circuit, const Request *request) {
    const Job *job = &(Job){circuit,
                            request->node,
                            graph_node(circuit->source, request->node),
                            circuit->schedule->beats[request->node],
                            request->lane,
                            request->element};
    switch (job->node->op) {
    case OP_LITERAL: return translate_literal(job);
    case OP_FLOAT: return translate_float(job);
    case OP_NEG: return translate_negation(job);
    case OP_INPUT: return translate_input(job);
    case OP_WAVEFORM: return translate_waveform(job);
    case OP_VECTOR: return translate_vector(job);
    case OP_CONCAT: return translate_concat(job);
    case OP_INDEX: return translate_index(job);
    case OP_MEM: return read_back(job, operand_spot(job, 0, job->element), 1);
    case OP_DELAY: return translate_delay(job);
    case OP_PREFIX: return translate_prefix(job);
    case OP_RDTABLE: return translate_rdtable(job);
    case OP_RWTABLE: return translate_rwtable(job);
    case OP_UP: return held(job, operand_spot(job, 0, job->element));
    case OP_VECTORIZE: return translate_vectorize(job);
    case OP_SERIALIZE: return translate_serialize(job);
    case OP_SAMPLE:
    case OP_STUFF: return translate_sample(job);
    case OP_HOLD: return translate_hold(job);
    case OP_EVERY: return translate_every(job);
    case OP_DOWN:
    case OP_PIN: return operand(job, 0);
    default: return translate_pointwise(job);
    }
}
