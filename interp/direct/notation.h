// The words that equations.c is written in. They carry the taints and keep the books, so that an
// equation says only which samples it reads.
#pragma once

#include "interp/direct/evaluator.h"

#include <string.h>

// ---- Reading operands ----

static inline const Node *operand(const Evaluator *e, const Node *node, size_t i) {
    return graph_operand(e->graph, node, i);
}

// s_i(t). Rate inference has made sure that t is in the operand's time domain.
static inline Value s(Evaluator *e, const Node *node, size_t i, Time t) {
    Value value = at(e, node->operands[i], t);
    g_assert(value);
    return value;
}

// The time k / r, and t - k / r. Each lasts until the next of either.
static inline Time over(Evaluator *e, int64_t k, mpq_srcptr r) {
    time_of_tick(e->then, k, r);
    return e->then;
}

static inline Time before(Evaluator *e, Time t, int64_t k, mpq_srcptr r) {
    return over(e, tick_floor(t, r) - k, r);
}

// An operand that decides which other sample is read.
static inline Value steering(Evaluator *e, const Node *node, size_t i, Time t) {
    bool missing_before = e->missing;
    e->missing = false;
    Value value = s(e, node, i, t);
    e->blind |= e->missing;
    e->missing |= missing_before;
    return value;
}

static inline size_t width(const Node *node) {
    return (size_t)shape_width(node->shape);
}

// Number j of the result reads this one of an operand: a smaller operand is repeated to fit.
static inline const Cell *fitted(const Evaluator *e, const Node *from, Value value, size_t j) {
    return from->shape ? cell_at(e, value, j % width(from)) : value;
}

// ---- Building the result ----

static inline Taint raise_hazard(const Evaluator *e, Hazard hazard) {
    return hazard ? taint_new(hazard, e->id, e->tick) : 0;
}

static inline void put(Evaluator *e, size_t j, const Cell *cell, Taint taint) {
    Cell *out = memcpy(cell_at(e, e->result, j), cell, e->arithmetic->cell_size);
    out->taint = taint_merge(out->taint, taint);
}

static inline void put_all(Evaluator *e, size_t j, Value value, size_t count) {
    memcpy(cell_at(e, e->result, j), value, count * e->arithmetic->cell_size);
}

static inline Value scalar(Evaluator *e, const Node *node, double value) {
    bool is_float = node->kind == KIND_FLOAT;
    cell_set(e->arithmetic, e->result,
             is_float ? round_to(e->arithmetic->precision, value) : value);
    return e->result;
}

// An index, clamped to [0, size). `taint` takes the index's own, and the clamp's.
static inline int64_t clamped(const Evaluator *e, Value index, int64_t size, Hazard hazard,
                              Taint *taint) {
    int64_t wanted = (int64_t)index->value;
    int64_t taken = CLAMP(wanted, 0, size - 1);
    Taint own = raise_hazard(e, taken == wanted ? HAZARD_NONE : hazard);
    *taint = taint_merge(*taint, taint_merge(index->taint, own));
    return taken;
}

// ---- Delays and tables ----

// max(0, s2(t)) for number j of an `@`, with the taint of a negative amount. The history is told
// how far back it reaches.
static inline int64_t amount(Evaluator *e, const Node *node, size_t j, Time t, Taint *taint) {
    const Cell *s2 = fitted(e, operand(e, node, 1), steering(e, node, 1, t), j);
    int64_t d = MAX(0, (int64_t)s2->value);
    *taint = taint_merge(s2->taint, raise_hazard(e, s2->value < 0 ? HAZARD_DELAY : HAZARD_NONE));
    e->signals[e->id].last_delay = MAX(e->signals[e->id].last_delay, d);
    return d;
}

// s_i(t) as a place in the node's table.
static inline int64_t place(Evaluator *e, const Node *node, size_t i, Time t, Taint *taint) {
    return clamped(e, steering(e, node, i, t), node->size, HAZARD_TABLE_INDEX, taint);
}

// table.c. T[w] := x, unless a sample that the write needs is still missing.
void table_write(Evaluator *e, const Node *node, int64_t w, Value x, Taint taint);
// T[r], or NULL if it was never written.
Value table_written(const Evaluator *e, int64_t r);
