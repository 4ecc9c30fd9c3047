// The productions that act on the current sample alone.
#include "proofs-tests/laws/generators/builder.h"

// The second half, the extremes, is rare.
const char *choose_number(Builder *builder) {
    static const char *const NUMBERS[] = {"1",     "0",     "2",          "3",           "0.5",
                                          "-1",    "-0.75", "7",          "0.1",         "2.0",
                                          "31",    "65536", "2147483647", "-2147483647", "16777217",
                                          "1e-30", "1e30",  "samplerate", "inf",         "nan"};
    enum { COUNT = G_N_ELEMENTS(NUMBERS) };
    unsigned weights[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        weights[i] = i < COUNT / 2 ? 12 : 1;
    }
    return NUMBERS[choose_weighted(builder->choices, weights, COUNT)];
}

// Outside the paper, the second operand may have the inner dimensions alone, and is repeated.
static Slot second_slot(Builder *builder, Slot slot) {
    while (slot.shape && !builder->dialect.paper_only && choose_chance(builder->choices, 30)) {
        slot.shape = slot.shape->element;
    }
    return slot;
}

static const Term *apply(Builder *builder, Op op, Slot slot) {
    const Term *x = choose_term(builder, slot);
    if (operator_of(op)->arity == 1) {
        return term_unary(builder, op, x);
    }
    const Term *y = choose_term(builder, second_slot(builder, slot));
    // The cost of a Bessel function grows with its order.
    return term_binary(builder, op,
                       op == OP_JN || op == OP_YN ? term_with(builder, OP_AND, x, "3") : x, y);
}

const Term *make_arithmetic(Builder *builder, Slot slot) {
    static const Op OPS[] = {OP_ADD, OP_SUB, OP_MUL, OP_ADD, OP_MUL, OP_MIN, OP_MAX};
    return apply(builder, CHOOSE_FROM(builder->choices, OPS), slot);
}

// Any numeric operator; those of the language itself are likelier than the foreign ones.
const Term *make_function(Builder *builder, Slot slot) {
    unsigned weights[NUMERIC_OP_COUNT];
    for (Op op = 0; op_is_numeric(op); op++) {
        weights[op] = op_is_foreign(op) ? 1 : 3;
    }
    return apply(builder, (Op)choose_weighted(builder->choices, weights, NUMERIC_OP_COUNT), slot);
}

const Term *make_selection(Builder *builder, Slot slot) {
    Op op = CHOOSE_FROM(builder->choices,
                        ((const Op[]){OP_SELECT2, OP_SELECT3, OP_SELECT2, OP_ATTACH, OP_PIN}));
    if (op == OP_ATTACH || op == OP_PIN) {
        return apply(builder, op, slot);
    }
    size_t arity = operator_of(op)->arity;
    const Term *operands[MOST_OPERANDS] = {choose_index(builder, slot, (int)arity - 1)};
    for (size_t i = 1; i < arity; i++) {
        operands[i] = choose_term(builder, i == 1 ? slot : second_slot(builder, slot));
    }
    return term_new(builder, op, 0, arity, operands);
}

Op choose_comparison(Builder *builder) {
    return CHOOSE_FROM(builder->choices, ((const Op[]){OP_GT, OP_GE, OP_NE, OP_LT, OP_LE, OP_EQ}));
}

// A partial operator whose operand is tested first, by a test that may or may not protect it.
static const Term *make_tested(Builder *builder, Slot slot) {
    static const Op PARTIAL[] = {OP_SQRT, OP_LOG, OP_DIV, OP_MOD, OP_ACOS};
    const Term *x = choose_named(builder, slot);
    Op op = CHOOSE_FROM(builder->choices, PARTIAL);
    const char *bound = CHOOSE_FROM(builder->choices, ((const char *[]){"0", "1", "0.5", "-1"}));
    const Term *operands[] = {term_with(builder, choose_comparison(builder), x, bound),
                              term_leaf(builder, "1"), term_leaf(builder, "1")};
    operands[choose_between(builder->choices, 1, 2)] =
        operator_of(op)->arity == 1 ? term_unary(builder, op, x)
                                    : term_binary(builder, op, term_leaf(builder, "7"), x);
    return term_new(builder, OP_SELECT2, 0, G_N_ELEMENTS(operands), operands);
}

// A partial operator kept inside its domain, or on the very edge of it.
const Term *make_guarded(Builder *builder, Slot slot) {
    if (choose_chance(builder->choices, 35)) {
        return make_tested(builder, slot);
    }
    static const Op PARTIAL[] = {OP_DIV, OP_SQRT, OP_LOG, OP_MOD, OP_POW, OP_SHL, OP_INT};
    static const char *const FLOORS[] = {"1", "0", "0.5"};
    static const char *const CEILINGS[] = {"1", "5", "31", "32"};
    Op op = CHOOSE_FROM(builder->choices, PARTIAL);
    const Term *x = choose_term(builder, slot);
    x = term_with(builder, OP_MAX, x, CHOOSE_FROM(builder->choices, FLOORS));
    x = term_with(builder, OP_MIN, x, CHOOSE_FROM(builder->choices, CEILINGS));
    return operator_of(op)->arity == 1 ? term_unary(builder, op, x)
                                       : term_binary(builder, op, choose_term(builder, slot), x);
}

// One signal read twice, where the interval analysis does better than pairing any two values.
const Term *make_self_related(Builder *builder, Slot slot) {
    static const Op INNER[] = {OP_FLOOR, OP_ABS, OP_INT, OP_FLOAT, OP_RINT, OP_CEIL, OP_NEG};
    static const Op OUTER[] = {OP_SUB, OP_MUL, OP_ADD, OP_DIV, OP_MIN, OP_MAX, OP_LT};
    const Term *x = choose_named(builder, slot), *other = x;
    size_t style = choose_weighted(builder->choices, (const unsigned[]){1, 2, 2}, 3);
    if (style == 1) {
        other = term_unary(builder, CHOOSE_FROM(builder->choices, INNER), x);
    } else if (style == 2) {
        const Term *y = choose_term(builder, slot);
        other = term_binary(builder, CHOOSE_FROM(builder->choices, OUTER), y, x);
    }
    return term_binary(builder, CHOOSE_FROM(builder->choices, OUTER), x, other);
}

static const char *whole_text(Builder *builder, int value) {
    return arena_printf(builder->arena, "%d", value);
}

const Term *choose_index(Builder *builder, Slot slot, int count) {
    enum { CONSTANT, CLAMPED, WRAPPED, UNGUARDED };
    static const unsigned WEIGHTS[] = {
        [CONSTANT] = 4, [CLAMPED] = 4, [WRAPPED] = 2, [UNGUARDED] = 1};
    size_t style = choose_weighted(builder->choices, WEIGHTS, G_N_ELEMENTS(WEIGHTS));
    int low = -choose_chance(builder->choices, 12);
    int high = count - 1 + choose_chance(builder->choices, 12);
    if (style == CONSTANT) {
        return term_leaf(
            builder, whole_text(builder, high - choose_between(builder->choices, 0, high - low)));
    }
    const Term *x = choose_term(builder, scalar_slot(slot));
    if (style == CLAMPED) {
        x = term_with(builder, OP_MAX, x, whole_text(builder, low));
        return term_with(builder, OP_MIN, x, whole_text(builder, high));
    }
    return style == WRAPPED ? term_with(builder, OP_MOD, x, whole_text(builder, high + 1)) : x;
}
