// What the productions of random .sig programs share. Each make_* function is a production, and
// programs.c has the table of them. C leaves the order of a call's arguments open, so no call may
// have two arguments that make choices.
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

static inline Slot scalar_slot(Slot slot) {
    slot.shape = NULL;
    return slot;
}

static inline Slot at_rate(Slot slot, int rate) {
    slot.rate = rate;
    return slot;
}

// ---- terms.c

const Term *term_new(Builder *builder, Op op, int size, size_t arity, const Term *const *operands);
const Term *term_leaf(Builder *builder, const char *text);
const Term *term_identifier(Builder *builder, size_t index);
// A literal at the slot's rate, which in the paper means up-sampling it.
const Term *term_constant(Builder *builder, Slot slot, const char *text);
const Term *term_unary(Builder *builder, Op op, const Term *x);
const Term *term_binary(Builder *builder, Op op, const Term *x, const Term *y);
// `x op constant`.
const Term *term_with(Builder *builder, Op op, const Term *x, const char *constant);
const Term *term_sized(Builder *builder, Op op, const Term *x, int size);
const Term *change_rate(Builder *builder, const Term *term, int from, int to);

// ---- programs.c

const Term *choose_term(Builder *builder, Slot slot);
int choose_rate(Builder *builder);
const Term *make_literal(Builder *builder, Slot slot);

// ---- identifiers.c

size_t room_left(const Builder *builder);
bool is_input(const Builder *builder, size_t index);
bool has_fitting_name(const Builder *builder, Slot slot);
// Whether an equation on this timeline, or on one inside it, is being defined.
bool is_defining_within(const Builder *builder, const Timeline *outer);
// A new equation, whose name is the newest identifier when `make_body` starts. It needs room.
const Term *define_signal(Builder *builder, char letter, Slot slot,
                          const Term *(*make_body)(Builder *, Slot));
// Such an equation with any body, or a plain term when there is no room.
const Term *choose_named(Builder *builder, Slot slot);
// `x` delayed by at least 1.
const Term *make_past(Builder *builder, const Term *x, Slot slot);
const Term *make_input(Builder *builder, Slot slot);
const Term *make_name(Builder *builder, Slot slot);
const Term *make_equation(Builder *builder, Slot slot);
const Term *make_mutual(Builder *builder, Slot slot);

static inline bool has_room(const Builder *builder) {
    return room_left(builder) > 0;
}

// ---- arithmetic.c

const char *choose_number(Builder *builder);
Op choose_comparison(Builder *builder);
// A scalar that is mostly in [0, count), but may miss by one, or be anything.
const Term *choose_index(Builder *builder, Slot slot, int count);
const Term *make_arithmetic(Builder *builder, Slot slot);
const Term *make_function(Builder *builder, Slot slot);
const Term *make_selection(Builder *builder, Slot slot);
const Term *make_guarded(Builder *builder, Slot slot);
const Term *make_self_related(Builder *builder, Slot slot);

// ---- feedback.c

const Term *make_feedback(Builder *builder, Slot slot);
