#include "proofs-tests/laws/generators/builder.h"

const Term *term_new(Builder *builder, Op op, int size, size_t arity, const Term *const *operands) {
    Term *term = ARENA_COPY(builder->arena, (Term){.op = op, .size = size, .arity = arity});
    for (size_t i = 0; i < arity; i++) {
        term->operands[i] = operands[i];
    }
    return term;
}

const Term *term_leaf(Builder *builder, const char *text) {
    return arena_copy(builder->arena, &(Term){.op = OP_LITERAL, .text = text}, sizeof(Term));
}

const Term *term_unary(Builder *builder, Op op, const Term *x) {
    return term_new(builder, op, 0, 1, &x);
}

const Term *term_binary(Builder *builder, Op op, const Term *x, const Term *y) {
    return term_new(builder, op, 0, 2, (const Term *[]){x, y});
}

const Term *term_with(Builder *builder, Op op, const Term *x, const char *constant) {
    return term_binary(builder, op, x, term_leaf(builder, constant));
}

const Term *term_sized(Builder *builder, Op op, const Term *x, int size) {
    return term_new(builder, op, size, 1, &x);
}

const Term *change_rate(Builder *builder, const Term *term, int from, int to) {
    int common = MIN(from, to);
    while (from % common || to % common) {
        common--;
    }
    term = from > common ? term_sized(builder, OP_DOWN, term, from / common) : term;
    return to > common ? term_sized(builder, OP_UP, term, to / common) : term;
}

const Term *term_constant(Builder *builder, Slot slot, const char *text) {
    const Term *leaf = term_leaf(builder, text);
    return builder->dialect.paper_only ? change_rate(builder, leaf, 1, slot.rate) : leaf;
}

const Term *term_identifier(Builder *builder, size_t index) {
    return term_new(builder, OP_ALIAS, (int)index, 0, NULL);
}
