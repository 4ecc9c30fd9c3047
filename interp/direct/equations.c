// The meaning of each operator, as a function of time: section 3.2 of Orlarey and Jouvelot (2016),

#include "semantics/signal/foreign.h"
// and the ondemand note. As there, s1 and s2 are the operands, r is the rate of the result, and r1
// that of s1.
#include "interp/direct/notation.h"

// ---- The 2016 paper ----

// S(I_n) t = a(I_n) t
static Value input(Evaluator *e, const Node *node, Time t) {
    double value = 0;
    int64_t k = tick_floor(t, node->rate);
    e->failed |= !stimulus_read(e->stimulus, e->graph, (size_t)node->size, k, 1, &value);
    return scalar(e, node, value);
}

// S(E1 ⋆ E2) t = s1(t) ⋆ s2(t)
static Value numeric(Evaluator *e, const Node *node, Time t) {
    size_t last = node->arity - 1;
    Value s1 = s(e, node, 0, t);
    Value s2 = last ? s(e, node, last, t) : s1;
    for (size_t j = 0; !e->missing && j < width(node); j++) {
        Cell *out = cell_at(e, e->result, j);
        Hazard hazard =
            cell_apply(e->arithmetic, e->graph, e->id, fitted(e, operand(e, node, 0), s1, j),
                       fitted(e, operand(e, node, last), s2, j), out);
        out->taint = taint_merge(out->taint, raise_hazard(e, hazard));
    }
    return e->result;
}

// S(E1 @ E2) t = s1(t - s2(t) / r)
static Value delay(Evaluator *e, const Node *node, Time t) {
    for (size_t j = 0; j < width(node); j++) {
        Taint taint = 0;
        Value s1 = s(e, node, 0, before(e, t, amount(e, node, j, t, &taint), node->rate));
        put(e, j, fitted(e, operand(e, node, 0), s1, j), taint);
    }
    return e->result;
}

// S(E1') t = s1(t - 1 / r)
static Value mem(Evaluator *e, const Node *node, Time t) {
    return s(e, node, 0, before(e, t, 1, node->rate));
}

// S(E1 ↑ n) t = s1(⌊t r1⌋ / r1)
static Value up(Evaluator *e, const Node *node, Time t) {
    mpq_srcptr r1 = operand(e, node, 0)->rate;
    return s(e, node, 0, over(e, tick_floor(t, r1), r1));
}

// S(E1 ↓ n) t = s1(t)
static Value down(Evaluator *e, const Node *node, Time t) {
    return s(e, node, 0, t);
}

// S(s(E1)) t = s1(⌊t r1⌋ / r1)[mod(r t, n)]
static Value serialize(Evaluator *e, const Node *node, Time t) {
    int64_t n = operand(e, node, 0)->shape->length;
    return cell_at(e, up(e, node, t), (size_t)(tick_floor(t, node->rate) % n) * width(node));
}

// S(v(E1, n)) t = [s1(t - (n - 1) / r1), ..., s1(t)]
// Jouvelot and Orlarey (2009) look ahead instead: [s1(t), ..., s1(t + (n - 1) / r1)].
static Value vectorize(Evaluator *e, const Node *node, Time t) {
    const Node *from = operand(e, node, 0);
    int64_t n = node->size;
    int64_t back = e->graph->context->settings.vectorize == VECTORIZE_CAUSAL ? n - 1 : 0;
    // Latest first: if it is there, so are the others.
    for (int64_t i = n - 1; i >= 0 && !e->missing; i--) {
        Value s1 = s(e, node, 0, before(e, t, back - i, from->rate));
        put_all(e, (size_t)i * width(from), s1, width(from));
    }
    return e->result;
}

// S(E1 # E2) t = s1(t) # s2(t). Laid out flat, [E1, E2, ...] is the same.
static Value concat(Evaluator *e, const Node *node, Time t) {
    for (size_t i = 0, j = 0; i < node->arity; j += width(operand(e, node, i++))) {
        put_all(e, j, s(e, node, i, t), width(operand(e, node, i)));
    }
    return e->result;
}

// S(E1[E2]) t = s1(t)[s2(t)]
static Value element(Evaluator *e, const Node *node, Time t) {
    int64_t n = operand(e, node, 0)->shape->length;
    int64_t i = clamped(e, s(e, node, 1, t), n, HAZARD_INDEX, &e->steering);
    return cell_at(e, s(e, node, 0, t), (size_t)i * width(node));
}

// ---- The ondemand note. A clock h runs max(0, h) times at each of its ticks. ----

static int64_t runs_at(Evaluator *e, const Node *node, int64_t tick) {
    Value h = steering(e, node, 1, over(e, tick, node->rate));
    e->steering = h->taint;
    if (h->value > (double)context_limit(e->graph->context, LIMIT_WORK)) {
        evaluator_exceed(e, LIMIT_WORK, "the number of runs of this clock");
    }
    return MAX(0, (int64_t)h->value);
}

// h*(k): the tick of run k. The search goes on from the run before.
static int64_t h_star(Evaluator *e, const Node *node, int64_t k) {
    ClockCursor *cursor = &e->signals[e->id].cursor;
    for (;;) {
        int64_t runs = cursor->runs + runs_at(e, node, cursor->tick);
        if (e->blind || k < runs) {
            return cursor->tick;
        }
        *cursor = (ClockCursor){cursor->tick + 1, runs};
    }
}

// h+(i): the number of runs in ticks 0 to i. The sum goes on from the tick before.
static int64_t h_plus(Evaluator *e, const Node *node, int64_t i) {
    ClockCursor *cursor = &e->signals[e->id].cursor;
    while (cursor->tick < i) {
        *cursor = (ClockCursor){cursor->tick + 1, cursor->runs + runs_at(e, node, cursor->tick)};
    }
    return cursor->runs + runs_at(e, node, i);
}

// (x ↓ h) t = x(h*(t))
static Value sample(Evaluator *e, const Node *node, Time t) {
    mpq_srcptr r = node->rate;
    return s(e, node, 0, over(e, h_star(e, node, tick_floor(t, r)), r));
}

// As x ↓ h on the last run of a tick, and 0 on the others.
static Value stuff(Evaluator *e, const Node *node, Time t) {
    int64_t k = tick_floor(t, node->rate);
    Value x = sample(e, node, t);
    return k == h_plus(e, node, h_star(e, node, k)) - 1 ? x : e->zeros;
}

// (y ↑ h) t = y(h+(t) - 1), which before the first run is at a negative time, and so 0.
static Value hold(Evaluator *e, const Node *node, Time t) {
    mpq_srcptr r = node->rate;
    return s(e, node, 0, over(e, h_plus(e, node, tick_floor(t, r)) - 1, r));
}

// The clock of `downsampling`.
static Value every(Evaluator *e, const Node *node, Time t) {
    Value h = s(e, node, 0, t);
    e->steering = h->taint;
    return scalar(e, node, h->value != 0 && tick_floor(t, node->rate) % (int64_t)h->value == 0);
}

// ---- The rest of Faust ----

// The value of the last change at or before t.
static Value control(Evaluator *e, const Node *node, Time t) {
    Signal *state = &e->signals[e->id];
    if (state->next_change == 0) {
        state->setting = graph_control(e->graph, (size_t)node->size)->init;
    }
    for (; state->next_change < e->stimulus->change_count; state->next_change++) {
        const ControlChange *change = &e->stimulus->changes[state->next_change];
        if (change->tick > tick_floor(t, e->tick_rate)) {
            break;
        }
        state->setting = change->control == (size_t)node->size ? change->value : state->setting;
    }
    return scalar(e, node, state->setting);
}

static Value waveform(Evaluator *e, const Node *node, Time t) {
    return scalar(e, node, node->data[tick_floor(t, node->rate) % node->size]);
}

// Every choice is read, so its state advances whether it is chosen or not.
static Value choose(Evaluator *e, const Node *node, Time t) {
    Value operands[4] = {e->zeros, e->zeros, e->zeros, e->zeros};
    for (size_t i = 0; i < node->arity; i++) {
        operands[i] = s(e, node, i, t);
    }
    for (size_t j = 0; j < width(node); j++) {
        const Cell *selector = fitted(e, operand(e, node, 0), operands[0], j);
        size_t i = selector->value == 0                             ? 1
                   : selector->value == 1 || node->op == OP_SELECT2 ? 2
                                                                    : 3;
        put(e, j, fitted(e, operand(e, node, i), operands[i], j), selector->taint);
    }
    return e->result;
}

static Value attach(Evaluator *e, const Node *node, Time t) {
    s(e, node, 1, t);
    return s(e, node, 0, t);
}

// s1(0) at time 0, then s2(t - 1 / r). s1 is kept up with, or its operands could forget nothing.
static Value prefix(Evaluator *e, const Node *node, Time t) {
    Value operands[] = {s(e, node, 0, t), s(e, node, 1, before(e, t, 1, node->rate))};
    size_t i = mpq_sgn(t) > 0;
    for (size_t j = 0; j < width(node); j++) {
        put(e, j, fitted(e, operand(e, node, i), operands[i], j), 0);
    }
    return e->result;
}

// Cell i of a table starts as sample i of its generator.
static Value generated(Evaluator *e, const Node *node, int64_t i) {
    return s(e, node, 0, over(e, i, operand(e, node, 0)->rate));
}

// T[s2(t)]
static Value rdtable(Evaluator *e, const Node *node, Time t) {
    return generated(e, node, place(e, node, 1, t, &e->steering));
}

// T[s2(t)] := s3(t), then T[s4(t)]
static Value rwtable(Evaluator *e, const Node *node, Time t) {
    Taint taint = 0;
    int64_t w = place(e, node, 1, t, &taint);
    int64_t r = place(e, node, 3, t, &e->steering);
    table_write(e, node, w, s(e, node, 2, t), taint);
    Value written = table_written(e, r);
    return written ? written : generated(e, node, r);
}

static Value foreign(Evaluator *e, const Node *node, Time t) {
    double arguments[MOST_FOREIGN_ARGUMENTS];
    for (size_t i = 0; i < node->arity; i++) {
        Value x = s(e, node, i, t);
        arguments[i] = x->value;
        e->steering = taint_merge(e->steering, x->taint);
    }
    double result = 0;
    if (!e->missing) {
        foreign_results(graph_foreign(e->graph, node), 1, node->arity, arguments, &result);
    }
    return scalar(e, node, result);
}

Value equation(Evaluator *e, const Node *node, Time t) {
    const Settings *settings = &e->graph->context->settings;
    switch (node->op) {
    case OP_LITERAL: return scalar(e, node, node->value);
    case OP_SAMPLE_RATE: return scalar(e, node, settings->sample_rate);
    case OP_BLOCK_SIZE: return scalar(e, node, settings->block_size);
    case OP_INPUT: return input(e, node, t);
    case OP_DELAY: return delay(e, node, t);
    case OP_MEM: return mem(e, node, t);
    case OP_UP: return up(e, node, t);
    case OP_DOWN: return down(e, node, t);
    case OP_SERIALIZE: return serialize(e, node, t);
    case OP_VECTORIZE: return vectorize(e, node, t);
    case OP_VECTOR:
    case OP_CONCAT: return concat(e, node, t);
    case OP_INDEX: return element(e, node, t);
    case OP_SAMPLE: return sample(e, node, t);
    case OP_STUFF: return stuff(e, node, t);
    case OP_HOLD: return hold(e, node, t);
    case OP_EVERY: return every(e, node, t);
    case OP_FOREIGN: return foreign(e, node, t);
    case OP_PIN: return s(e, node, 0, t);
    case OP_CONTROL: return control(e, node, t);
    case OP_WAVEFORM: return waveform(e, node, t);
    case OP_SELECT2:
    case OP_SELECT3: return choose(e, node, t);
    case OP_ATTACH: return attach(e, node, t);
    case OP_PREFIX: return prefix(e, node, t);
    case OP_RDTABLE: return rdtable(e, node, t);
    case OP_RWTABLE: return rwtable(e, node, t);
    default: return numeric(e, node, t);
    }
}
