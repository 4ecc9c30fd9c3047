// What the productions of programs.c and arithmetic.c share.
#pragma once

#include "proofs-tests/laws/generators/programs.h"

// The time that a signal runs in: a clock's, or the own time of a table's generator.
typedef struct Timeline {
    const struct Timeline *outer; // NULL is the base clock
    const Term *clock;            // NULL for a generator
    int rate;                     // of the clock
    bool closed;                  // in a generator, out of reach of inputs and controls
    int nesting;
} Timeline;

// What a term must be.
typedef struct {
    int rate;
    const Shape *shape;
    const Timeline *timeline;
    int depth; // that is left; at 0 the term is a leaf, or a vector of leaves
} Slot;

typedef struct {
    Choices *choices;
    Arena *arena;
    Dialect dialect;
    Equations *equations;
    Slot slots[MOST_IDENTIFIERS];
    bool is_open[MOST_IDENTIFIERS]; // being defined, so it may be read only in the past
    const Timeline *clocks[MOST_IDENTIFIERS];
    size_t clock_count;
} Builder;

const Term *choose_term(Builder *builder, Slot slot);
// A new equation for `slot` that may read itself, or a plain term when there is no room for one.
const Term *choose_named(Builder *builder, Slot slot);

const Term *term_new(Builder *builder, Op op, int size, size_t arity, const Term *const *operands);
const Term *term_leaf(Builder *builder, const char *text);
const Term *term_unary(Builder *builder, Op op, const Term *x);
const Term *term_binary(Builder *builder, Op op, const Term *x, const Term *y);
// `x op constant`.
const Term *term_with(Builder *builder, Op op, const Term *x, const char *constant);

static inline Slot scalar_slot(Slot slot) {
    slot.shape = NULL;
    return slot;
}

// The productions that act on the current sample alone.
const char *choose_number(Builder *builder);
const Term *make_arithmetic(Builder *builder, Slot slot);
const Term *make_function(Builder *builder, Slot slot);
const Term *make_selection(Builder *builder, Slot slot);
const Term *make_guarded(Builder *builder, Slot slot);
const Term *make_bounded(Builder *builder, Slot slot);
// A scalar that is mostly in [0, count), and now and then anything.
const Term *choose_index(Builder *builder, Slot slot, int count);
