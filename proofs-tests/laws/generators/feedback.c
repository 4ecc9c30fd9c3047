// The loops of real programs, which the interval analysis bounds by special rules, with
// coefficients on both sides of the point where those rules stop being true.
#include "proofs-tests/laws/generators/builder.h"

static const Term *choose_coefficient(Builder *builder, Slot slot) {
    static const char *const FIXED[] = {"0.5", "0.9", "0.1", "-0.5", "0.999", "1", "-1", "1.001"};
    if (!choose_chance(builder->choices, 30)) {
        return term_leaf(builder, CHOOSE_FROM(builder->choices, FIXED));
    }
    const Term *x = term_with(builder, OP_MAX, choose_term(builder, slot), "0");
    return term_with(builder, OP_MIN, x, CHOOSE_FROM(builder->choices, FIXED));
}

static const Term *scaled(Builder *builder, Slot slot, const Term *x) {
    return term_binary(builder, OP_MUL, choose_coefficient(builder, slot), x);
}

// a y' + b x.
static const Term *one_pole(Builder *builder, Slot slot, const Term *past, const Term *x) {
    const Term *decay = scaled(builder, slot, past);
    return term_binary(builder, OP_ADD, decay, scaled(builder, slot, x));
}

// a y' + b (c y'' + d x).
static const Term *two_poles(Builder *builder, Slot slot, const Term *past, const Term *x) {
    const Term *older = one_pole(builder, slot, term_unary(builder, OP_MEM, past), x);
    return one_pole(builder, slot, past, older);
}

// y' + s (x - y').
static const Term *follower(Builder *builder, Slot slot, const Term *past, const Term *x) {
    return term_binary(builder, OP_ADD, past,
                       scaled(builder, slot, term_binary(builder, OP_SUB, x, past)));
}

// s y' + (1 - s) x.
static const Term *blend(Builder *builder, Slot slot, const Term *past, const Term *x) {
    const Term *s = choose_coefficient(builder, slot);
    const Term *rest = term_binary(builder, OP_SUB, term_leaf(builder, "1"), s);
    return term_binary(builder, OP_ADD, term_binary(builder, OP_MUL, s, past),
                       term_binary(builder, OP_MUL, rest, x));
}

static const Term *phasor(Builder *builder, Slot slot G_GNUC_UNUSED, const Term *past,
                          const Term *x) {
    const Term *sum = term_binary(builder, OP_ADD, past, x);
    return term_binary(builder, OP_SUB, sum, term_unary(builder, OP_FLOOR, sum));
}

static const Term *wrapped_sum(Builder *builder, Slot slot G_GNUC_UNUSED, const Term *past,
                               const Term *x) {
    Op op = CHOOSE_FROM(builder->choices, ((const Op[]){OP_MOD, OP_AND, OP_MIN, OP_REMAINDER}));
    return term_with(builder, op, term_binary(builder, OP_ADD, past, x), "7");
}

// Counts while a test of its own value says so; then it is reset, by a choice or by a product.
static const Term *counter(Builder *builder, Slot slot G_GNUC_UNUSED, const Term *past,
                           const Term *x) {
    const Term *next = term_with(builder, OP_ADD, past, choose_number(builder));
    const Term *tested = choose_chance(builder->choices, 50) ? next : past;
    const Term *test = term_with(builder, choose_comparison(builder), tested, "5");
    return choose_chance(builder->choices, 50)
               ? term_binary(builder, OP_MUL, next, test)
               : term_new(builder, OP_SELECT2, 0, 3, (const Term *[]){test, x, next});
}

static const Term *make_loop(Builder *builder, Slot slot) {
    static const Term *(*const LOOPS[])(Builder *, Slot, const Term *, const Term *) = {
        wrapped_sum, phasor, one_pole, follower, blend, counter, two_poles};
    const Term *own = term_identifier(builder, builder->equations->identifier_count - 1);
    slot.depth = MIN(slot.depth, 1);
    const Term *x = choose_term(builder, slot);
    return CHOOSE_FROM(builder->choices, LOOPS)(builder, slot, term_unary(builder, OP_MEM, own), x);
}

const Term *make_feedback(Builder *builder, Slot slot) {
    return define_signal(builder, 'y', slot, make_loop);
}
