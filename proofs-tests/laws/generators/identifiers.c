// The productions for inputs and equations.
#include "proofs-tests/laws/generators/builder.h"

size_t room_left(const Builder *builder) {
    return (builder->dialect.paper_only ? PAPER_IDENTIFIERS : MOST_IDENTIFIERS) -
           builder->equations->identifier_count;
}

static size_t add_identifier(Builder *builder, char letter, Slot slot) {
    size_t index = builder->equations->identifier_count++;
    builder->equations->identifiers[index].name =
        arena_printf(builder->arena, "%c%zu", letter, index);
    builder->slots[index] = slot;
    return index;
}

bool is_input(const Builder *builder, size_t index) {
    return !builder->equations->identifiers[index].definition && !builder->is_open[index];
}

// Long delays let an engine run a loop in blocks.
const Term *make_past(Builder *builder, const Term *x, Slot slot) {
    enum { MEM, FIXED, PREFIX, VARIABLE };
    bool paper = builder->dialect.paper_only;
    const unsigned weights[] = {[MEM] = 4, [FIXED] = 3, [PREFIX] = !paper, [VARIABLE] = !paper};
    static const char *const AMOUNTS[] = {"1", "2", "3", "5", "17", "40", "1", "2", "300"};
    slot.depth = 0;
    switch (choose_weighted(builder->choices, weights, G_N_ELEMENTS(weights))) {
    case MEM: return term_unary(builder, OP_MEM, x);
    case FIXED:
        return term_binary(
            builder, OP_DELAY, x,
            term_constant(builder, slot, paper ? "1" : CHOOSE_FROM(builder->choices, AMOUNTS)));
    case PREFIX:
        return term_binary(builder, OP_PREFIX, term_leaf(builder, choose_number(builder)), x);
    default: {
        const Term *mask = term_with(builder, OP_AND, choose_term(builder, scalar_slot(slot)), "3");
        return term_binary(
            builder, OP_DELAY, x,
            term_with(builder, OP_ADD, mask, CHOOSE_FROM(builder->choices, AMOUNTS)));
    }
    }
}

static const Term *make_reference(Builder *builder, size_t index, Slot slot) {
    const Term *term = term_identifier(builder, index);
    term = builder->is_open[index] ? make_past(builder, term, builder->slots[index]) : term;
    return change_rate(builder, term, builder->slots[index].rate, slot.rate);
}

// The inputs, or else the equations, that can serve in `slot`.
static size_t list_candidates(const Builder *builder, Slot slot, bool inputs, size_t *indexes) {
    size_t count = 0;
    for (size_t i = 0; i < builder->equations->identifier_count; i++) {
        const Slot *own = &builder->slots[i];
        if (is_input(builder, i) == inputs && own->timeline == slot.timeline &&
            shape_equal(own->shape, slot.shape)) {
            indexes[count++] = i;
        }
    }
    return count;
}

bool has_fitting_name(const Builder *builder, Slot slot) {
    size_t indexes[MOST_IDENTIFIERS];
    return list_candidates(builder, slot, false, indexes) > 0;
}

bool is_defining_within(const Builder *builder, const Timeline *outer) {
    for (size_t i = 0; i < builder->equations->identifier_count; i++) {
        const Timeline *timeline = builder->slots[i].timeline;
        while (timeline && timeline != outer) {
            timeline = timeline->outer;
        }
        if (builder->is_open[i] && timeline == outer) {
            return true;
        }
    }
    return false;
}

static size_t add_input(Builder *builder, Slot slot) {
    static const char *const TYPES[] = {NULL,        "int[-4, 4]",  "float[-1, 1]",
                                        "int[0, 1]", "int[1, 900]", "float[0.1, 9]"};
    size_t index = add_identifier(builder, 'x', slot);
    builder->equations->identifiers[index].type = CHOOSE_FROM(builder->choices, TYPES);
    return index;
}

const Term *make_input(Builder *builder, Slot slot) {
    size_t indexes[MOST_IDENTIFIERS];
    size_t count = list_candidates(builder, slot, true, indexes);
    if (count == 0 && !has_room(builder)) {
        return make_literal(builder, slot);
    }
    size_t pick = choose(builder->choices, (uint32_t)(count + has_room(builder)));
    return make_reference(builder, pick < count ? indexes[pick] : add_input(builder, slot), slot);
}

const Term *make_name(Builder *builder, Slot slot) {
    size_t indexes[MOST_IDENTIFIERS] = {0};
    size_t count = list_candidates(builder, slot, false, indexes);
    return make_reference(builder, indexes[choose(builder->choices, (uint32_t)count)], slot);
}

// Without it, nothing in `y = y'` would say that y is a vector.
static const Term *zeros_of_shape(Builder *builder, const Shape *shape) {
    if (!shape) {
        return term_leaf(builder, "0");
    }
    const Term *zero = zeros_of_shape(builder, shape->element);
    return term_new(builder, OP_VECTOR, 0, shape->length, (const Term *[]){zero, zero, zero, zero});
}

const Term *define_signal(Builder *builder, char letter, Slot slot,
                          const Term *(*make_body)(Builder *, Slot)) {
    size_t index = add_identifier(builder, letter, slot);
    builder->is_open[index] = true;
    const Term *body = make_body(builder, slot);
    if (slot.shape) {
        body = term_binary(builder, OP_ADD, body, zeros_of_shape(builder, slot.shape));
    }
    builder->equations->identifiers[index].definition = body;
    builder->is_open[index] = false;
    return term_identifier(builder, index);
}

const Term *choose_named(Builder *builder, Slot slot) {
    return has_room(builder) ? define_signal(builder, 'y', slot, choose_term)
                             : choose_term(builder, slot);
}

static const Term *make_accumulation(Builder *builder, Slot slot) {
    const Term *past = make_reference(builder, builder->equations->identifier_count - 1, slot);
    return term_binary(builder, OP_ADD, past, choose_term(builder, slot));
}

const Term *make_equation(Builder *builder, Slot slot) {
    bool accumulates = choose_chance(builder->choices, builder->dialect.paper_only ? 80 : 30);
    return define_signal(builder, 'y', slot, accumulates ? make_accumulation : choose_term);
}

static const Term *make_reply(Builder *builder, Slot slot) {
    const Term *past = make_reference(builder, builder->equations->identifier_count - 2, slot);
    return term_binary(builder, OP_ADD, past, choose_term(builder, slot));
}

static const Term *make_call(Builder *builder, Slot slot) {
    Slot other = at_rate(slot, choose_rate(builder));
    const Term *past = make_past(builder, define_signal(builder, 'y', other, make_reply), other);
    return change_rate(builder, past, other.rate, slot.rate);
}

// Two equations, each of which reads the other's past.
const Term *make_mutual(Builder *builder, Slot slot) {
    return define_signal(builder, 'y', slot, make_call);
}
