#include "proofs-tests/laws/generators/builder.h"

// C leaves the order of a call's arguments open, so no call here has two that make choices.

enum { FASTEST_RATE = 12, LONGEST_VECTOR = 3, DEEPEST_CLOCK = 2, PIECE_TERM = 1, PIECE_OUTPUT };

static const int RATES[] = {1, 2, 3, 4, 6};

const Term *term_new(Builder *builder, Op op, int size, size_t arity, const Term *const *operands) {
    Term *term = ARENA_NEW(builder->arena, Term, 1);
    *term = (Term){.op = op, .size = size, .arity = arity};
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

static const Term *term_sized(Builder *builder, Op op, const Term *x, int size) {
    return term_new(builder, op, size, 1, &x);
}

static const Term *change_rate(Builder *builder, const Term *term, int from, int to) {
    int common = MIN(from, to);
    while (from % common || to % common) {
        common--;
    }
    term = from > common ? term_sized(builder, OP_DOWN, term, from / common) : term;
    return to > common ? term_sized(builder, OP_UP, term, to / common) : term;
}

static const Term *constant(Builder *builder, Slot slot, const char *text) {
    const Term *leaf = term_leaf(builder, text);
    return builder->dialect.paper_only ? change_rate(builder, leaf, 1, slot.rate) : leaf;
}

static Slot at_rate(Slot slot, int rate) {
    slot.rate = rate;
    return slot;
}

static Slot of_length(Builder *builder, Slot slot, int length, const Shape *element) {
    slot.shape = shape_vector(builder->arena, length, element);
    return slot;
}

// ---- Leaves

static const Term *make_literal(Builder *builder, Slot slot) {
    return constant(builder, slot, builder->dialect.paper_only ? "1" : choose_number(builder));
}

static const Term *make_control(Builder *builder, Slot slot G_GNUC_UNUSED) {
    bool is_button = choose_chance(builder->choices, 30);
    *(is_button ? &builder->equations->has_button : &builder->equations->has_slider) = true;
    return term_leaf(builder, is_button ? "gate" : "gain");
}

static const Term *make_waveform(Builder *builder, Slot slot G_GNUC_UNUSED) {
    static const char *const WAVEFORMS[] = {"waveform{1, 0}", "waveform{2, 0, 1, 3, 1}",
                                            "waveform{0.5, -1, 4}"};
    return term_leaf(builder, CHOOSE_FROM(builder->choices, WAVEFORMS));
}

// ---- Identifiers

static size_t room_left(const Builder *builder) {
    return (builder->dialect.paper_only ? PAPER_IDENTIFIERS : MOST_IDENTIFIERS) -
           builder->equations->identifier_count;
}

static bool has_room(const Builder *builder) {
    return room_left(builder) > 0;
}

static size_t add_identifier(Builder *builder, char letter, Slot slot) {
    size_t index = builder->equations->identifier_count++;
    builder->equations->identifiers[index].name =
        arena_printf(builder->arena, "%c%zu", letter, index);
    builder->slots[index] = slot;
    return index;
}

static const Term *identifier(Builder *builder, size_t index) {
    return term_new(builder, OP_ALIAS, (int)index, 0, NULL);
}

static bool is_input(const Builder *builder, size_t index) {
    return !builder->equations->identifiers[index].definition && !builder->is_open[index];
}

// Long delays let an engine run a loop in blocks.
static const Term *make_past(Builder *builder, const Term *x, Slot slot) {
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
            constant(builder, slot, paper ? "1" : CHOOSE_FROM(builder->choices, AMOUNTS)));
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
    const Term *term = identifier(builder, index);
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

static size_t add_input(Builder *builder, Slot slot) {
    static const char *const TYPES[] = {NULL,        "int[-4, 4]",  "float[-1, 1]",
                                        "int[0, 1]", "int[1, 900]", "float[0.1, 9]"};
    size_t index = add_identifier(builder, 'x', slot);
    builder->equations->identifiers[index].type = CHOOSE_FROM(builder->choices, TYPES);
    return index;
}

static const Term *make_input(Builder *builder, Slot slot) {
    size_t indexes[MOST_IDENTIFIERS];
    size_t count = list_candidates(builder, slot, true, indexes);
    if (count == 0 && !has_room(builder)) {
        return make_literal(builder, slot);
    }
    size_t pick = choose(builder->choices, (uint32_t)(count + has_room(builder)));
    return make_reference(builder, pick < count ? indexes[pick] : add_input(builder, slot), slot);
}

static const Term *make_name(Builder *builder, Slot slot) {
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

static const Term *define(Builder *builder, char letter, Slot slot,
                          const Term *(*make_body)(Builder *, Slot)) {
    size_t index = add_identifier(builder, letter, slot);
    builder->is_open[index] = true;
    const Term *body = make_body(builder, slot);
    if (slot.shape) {
        body = term_binary(builder, OP_ADD, body, zeros_of_shape(builder, slot.shape));
    }
    builder->equations->identifiers[index].definition = body;
    builder->is_open[index] = false;
    return identifier(builder, index);
}

const Term *choose_named(Builder *builder, Slot slot) {
    return has_room(builder) ? define(builder, 'y', slot, choose_term) : choose_term(builder, slot);
}

static const Term *make_accumulation(Builder *builder, Slot slot) {
    const Term *past = make_reference(builder, builder->equations->identifier_count - 1, slot);
    return term_binary(builder, OP_ADD, past, choose_term(builder, slot));
}

static const Term *make_equation(Builder *builder, Slot slot) {
    bool accumulates = choose_chance(builder->choices, builder->dialect.paper_only ? 80 : 30);
    return define(builder, 'y', slot, accumulates ? make_accumulation : choose_term);
}

static const Term *make_reply(Builder *builder, Slot slot) {
    const Term *past = make_reference(builder, builder->equations->identifier_count - 2, slot);
    return term_binary(builder, OP_ADD, past, choose_term(builder, slot));
}

static const Term *make_call(Builder *builder, Slot slot) {
    Slot other = at_rate(slot, CHOOSE_FROM(builder->choices, RATES));
    const Term *past = make_past(builder, define(builder, 'y', other, make_reply), other);
    return change_rate(builder, past, other.rate, slot.rate);
}

// Two equations, each of which reads the other's past.
static const Term *make_mutual(Builder *builder, Slot slot) {
    return define(builder, 'y', slot, make_call);
}

// ---- Time, rates and vectors

static const Term *choose_amount(Builder *builder, Slot slot, int count) {
    return builder->dialect.paper_only ? choose_term(builder, scalar_slot(slot))
                                       : choose_index(builder, slot, count);
}

static const Term *make_delay(Builder *builder, Slot slot) {
    const Term *x = choose_term(builder, slot);
    return choose_chance(builder->choices, 50)
               ? term_binary(builder, OP_DELAY, x, choose_amount(builder, slot, 6))
               : make_past(builder, x, slot);
}

static const Term *make_up(Builder *builder, Slot slot) {
    int n = choose_between(builder->choices, 2, 4);
    while (slot.rate % n) {
        n = n == 2 ? slot.rate : n - 1;
    }
    return term_sized(builder, OP_UP, choose_term(builder, at_rate(slot, slot.rate / n)), n);
}

static const Term *make_down(Builder *builder, Slot slot) {
    int n = choose_between(builder->choices, 1, MIN(4, FASTEST_RATE / slot.rate));
    return term_sized(builder, OP_DOWN, choose_term(builder, at_rate(slot, slot.rate * n)), n);
}

static const Term *make_vectorize(Builder *builder, Slot slot) {
    int n = (int)slot.shape->length;
    slot.shape = slot.shape->element;
    return term_sized(builder, OP_VECTORIZE, choose_term(builder, at_rate(slot, slot.rate * n)), n);
}

static const Term *make_serialize(Builder *builder, Slot slot) {
    int n = choose_between(builder->choices, 1, LONGEST_VECTOR);
    while (slot.rate % n) {
        n--;
    }
    Slot vectors = of_length(builder, at_rate(slot, slot.rate / n), n, slot.shape);
    return term_unary(builder, OP_SERIALIZE, choose_term(builder, vectors));
}

static const Term *make_concat(Builder *builder, Slot slot) {
    int length = (int)slot.shape->length;
    int first = choose_between(builder->choices, 1, length - 1);
    const Term *v = choose_term(builder, of_length(builder, slot, first, slot.shape->element));
    Slot rest = of_length(builder, slot, length - first, slot.shape->element);
    return term_binary(builder, OP_CONCAT, v, choose_term(builder, rest));
}

static const Term *make_index(Builder *builder, Slot slot) {
    int n = choose_between(builder->choices, 1, LONGEST_VECTOR);
    const Term *v = choose_term(builder, of_length(builder, slot, n, slot.shape));
    return term_binary(builder, OP_INDEX, v, choose_amount(builder, slot, n));
}

static const Term *make_vector(Builder *builder, Slot slot) {
    const Term *elements[MOST_OPERANDS];
    size_t length = slot.shape->length;
    slot.shape = slot.shape->element;
    for (size_t i = 0; i < length; i++) {
        elements[i] = choose_term(builder, slot);
    }
    return term_new(builder, OP_VECTOR, 0, length, elements);
}

// ---- Clocks and tables

static Timeline *timeline_inside(Builder *builder, Slot slot) {
    const Timeline *outer = slot.timeline;
    Timeline inner = {outer, NULL, slot.rate, outer && outer->closed,
                      outer ? outer->nesting + 1 : 1};
    return arena_copy(builder->arena, &inner, sizeof inner);
}

static const Term *make_demands(Builder *builder, Slot slot) {
    enum { TEST, COUNT, EVERY, STYLE_COUNT };
    uint32_t style = choose(builder->choices, STYLE_COUNT);
    const Term *x = choose_term(builder, slot);
    if (style == TEST) {
        return term_with(builder, OP_GT, x, "0");
    }
    x = term_with(builder, OP_MOD, x, "4");
    return style == COUNT ? x : term_unary(builder, OP_EVERY, x);
}

// A clock that ticks in `slot`: one that exists, or a new one. There must be room for its name.
static const Timeline *choose_clock(Builder *builder, Slot slot) {
    for (size_t i = 0; i < builder->clock_count; i++) {
        const Timeline *clock = builder->clocks[i];
        if (clock->outer == slot.timeline && clock->rate == slot.rate &&
            choose_chance(builder->choices, 50)) {
            return clock;
        }
    }
    Timeline *clock = timeline_inside(builder, slot);
    slot.depth = MIN(slot.depth, 1);
    clock->clock = define(builder, 'h', scalar_slot(slot), make_demands);
    builder->clocks[builder->clock_count++] = clock;
    return clock;
}

static const Term *make_hold(Builder *builder, Slot slot) {
    slot.timeline = choose_clock(builder, slot);
    return term_binary(builder, OP_HOLD, choose_term(builder, slot), slot.timeline->clock);
}

static const Term *make_sample(Builder *builder, Slot slot) {
    const Timeline *clock = slot.timeline;
    Op op = choose_chance(builder->choices, 25) ? OP_STUFF : OP_SAMPLE;
    const Term *x = choose_term(builder, (Slot){clock->rate, slot.shape, clock->outer, slot.depth});
    return change_rate(builder, term_binary(builder, op, x, clock->clock), clock->rate, slot.rate);
}

static const Term *make_table(Builder *builder, Slot slot) {
    int size = choose_between(builder->choices, 1, 6);
    Timeline *own_time = timeline_inside(builder, slot);
    own_time->closed = true;
    const Term *operands[MOST_OPERANDS] = {
        choose_term(builder, (Slot){1, NULL, own_time, slot.depth})};
    operands[1] = choose_index(builder, slot, size);
    if (!choose_chance(builder->choices, 50)) {
        return term_new(builder, OP_RDTABLE, size, 2, operands);
    }
    operands[2] = choose_term(builder, slot);
    operands[3] = choose_index(builder, slot, size);
    return term_new(builder, OP_RWTABLE, size, 4, operands);
}

// ---- Near misses

static const Term *make_wrong_rate(Builder *builder, Slot slot) {
    return choose_term(builder, at_rate(slot, CHOOSE_FROM(builder->choices, RATES)));
}

static const Term *make_wrong_length(Builder *builder, Slot slot) {
    int length = choose_between(builder->choices, 1, LONGEST_VECTOR);
    return choose_term(builder, of_length(builder, slot, length, slot.shape->element));
}

// ---- The grammar

// What a slot offers, and a production needs.
typedef enum {
    DEPTH = 1 << 0,
    SCALAR = 1 << 1,
    VECTOR = 1 << 2,
    LONG = 1 << 3,    // a vector that can be cut in two
    SHALLOW = 1 << 4, // may become the element of a vector
    FAST = 1 << 5,    // has a slower whole rate
    SLOW = 1 << 6,    // has room for a faster one
    OUTSIDE = 1 << 7, // inputs and controls can be read
    CLOCKED = 1 << 8,
    NESTABLE = 1 << 9, // may have a timeline inside it
    VECTORIZES = 1 << 10,
    ROOM = 1 << 11,  // for another identifier
    NAMES = 1 << 12, // an equation fits
    MISSES = 1 << 13,
    NAMEABLE = 1 << 14, // the paper's equations are scalar
    ROOM_FOR_TWO = 1 << 15,
} Trait;

typedef struct {
    const Term *(*make)(Builder *builder, Slot slot);
    unsigned needs;
    unsigned paper_weight, full_weight;
    bool is_leaf; // less likely while there is depth left
} Production;

// The simplest come first, and one that needs no DEPTH must come to an end by itself.
static const Production PRODUCTIONS[] = {
    {make_literal, SCALAR, 2, 8, true},
    {make_input, SCALAR | OUTSIDE, 12, 12, true},
    {make_name, NAMES, 8, 16, true},
    {make_control, SCALAR | OUTSIDE, 0, 4, true},
    {make_waveform, SCALAR, 0, 3, true},
    {make_vector, VECTOR, 0, 6, false},
    {make_vectorize, VECTOR | VECTORIZES, 16, 14, false},
    {make_sample, CLOCKED, 0, 16, false},
    {make_arithmetic, DEPTH, 16, 14, false},
    {make_delay, DEPTH, 3, 8, false},
    {make_up, DEPTH | FAST, 8, 6, false},
    {make_down, DEPTH | SLOW, 6, 4, false},
    {make_serialize, DEPTH | SHALLOW, 5, 5, false},
    {make_index, DEPTH | SHALLOW | SLOW, 2, 3, false},
    {make_concat, DEPTH | LONG, 10, 10, false},
    {make_equation, DEPTH | ROOM | NAMEABLE, 8, 10, false},
    {make_mutual, DEPTH | ROOM_FOR_TWO | NAMEABLE, 3, 2, false},
    {make_function, DEPTH, 0, 12, false},
    {make_bounded, DEPTH, 0, 6, false},
    {make_guarded, DEPTH, 0, 6, false},
    {make_selection, DEPTH, 0, 4, false},
    {make_hold, DEPTH | ROOM | NESTABLE, 0, 9, false},
    {make_table, DEPTH | SCALAR | NESTABLE, 0, 4, false},
    {make_wrong_rate, DEPTH | MISSES, 8, 8, false},
    {make_wrong_length, DEPTH | MISSES | VECTOR, 6, 6, false},
};

static unsigned shape_traits(const Shape *shape) {
    if (!shape) {
        return SCALAR | SHALLOW;
    }
    return VECTOR | (shape->length > 1 ? LONG : 0) | (shape->element ? 0 : SHALLOW);
}

static unsigned timeline_traits(const Timeline *timeline, bool lookahead) {
    if (!timeline) {
        return OUTSIDE | NESTABLE | VECTORIZES;
    }
    return (timeline->closed ? 0 : OUTSIDE) | (timeline->clock ? CLOCKED : 0) |
           (timeline->nesting < DEEPEST_CLOCK ? NESTABLE : 0) |
           (lookahead && timeline->clock ? 0 : VECTORIZES);
}

static unsigned traits_of(const Builder *builder, Slot slot) {
    const Dialect *dialect = &builder->dialect;
    size_t names[MOST_IDENTIFIERS];
    return shape_traits(slot.shape) | timeline_traits(slot.timeline, dialect->lookahead) |
           (slot.depth > 0 ? DEPTH : 0) | (slot.rate > 1 ? FAST : 0) |
           (2 * slot.rate <= FASTEST_RATE ? SLOW : 0) | (has_room(builder) ? ROOM : 0) |
           (room_left(builder) > 1 ? ROOM_FOR_TWO : 0) |
           (list_candidates(builder, slot, false, names) ? NAMES : 0) |
           (dialect->near_misses ? MISSES : 0) | (slot.shape && dialect->paper_only ? 0 : NAMEABLE);
}

const Term *choose_term(Builder *builder, Slot slot) {
    unsigned traits = traits_of(builder, slot);
    unsigned weights[G_N_ELEMENTS(PRODUCTIONS)];
    for (size_t i = 0; i < G_N_ELEMENTS(PRODUCTIONS); i++) {
        const Production *rule = &PRODUCTIONS[i];
        unsigned weight = builder->dialect.paper_only ? rule->paper_weight : rule->full_weight;
        weights[i] = rule->needs & ~traits ? 0 : weight * (rule->is_leaf ? 1 : 1 + slot.depth / 2);
    }
    size_t piece = piece_begin(builder->choices, PIECE_TERM);
    size_t rule = choose_weighted(builder->choices, weights, G_N_ELEMENTS(weights));
    slot.depth = MAX(slot.depth - 1, 0);
    const Term *term = PRODUCTIONS[rule].make(builder, slot);
    piece_end(builder->choices, piece);
    return term;
}

static const Term *choose_output(Builder *builder) {
    Slot slot = {CHOOSE_FROM(builder->choices, RATES), NULL, NULL, builder->dialect.depth};
    if (choose_chance(builder->choices, 20)) {
        slot = of_length(builder, slot, choose_between(builder->choices, 1, LONGEST_VECTOR), NULL);
    }
    if (builder->dialect.paper_only || builder->dialect.base_clock || !has_room(builder) ||
        !choose_chance(builder->choices, 10)) {
        return choose_term(builder, slot);
    }
    slot.timeline = choose_clock(builder, slot);
    const Term *sampled = make_sample(builder, scalar_slot(slot));
    return term_binary(builder, OP_ADD, sampled, choose_term(builder, slot));
}

// One declared rate makes the others fractions, and cannot conflict with anything.
static void maybe_declare_rate(Builder *builder) {
    static const char *const DECLARED[] = {NULL, NULL, NULL, "1", "3/2", "5"};
    for (size_t i = 0; i < builder->equations->identifier_count; i++) {
        if (is_input(builder, i)) {
            builder->equations->identifiers[i].rate = CHOOSE_FROM(builder->choices, DECLARED);
            return;
        }
    }
}

Equations *choose_program(Trial *trial, Dialect dialect) {
    Equations *equations = ARENA_NEW(trial->arena, Equations, 1);
    Builder builder = {.choices = trial->choices,
                       .arena = trial->arena,
                       .dialect = dialect,
                       .equations = equations};
    for (bool more = true; more;) {
        size_t piece = piece_begin(trial->choices, PIECE_OUTPUT);
        const Term *output = choose_output(&builder);
        equations->outputs[equations->output_count++] = output;
        more = (int)equations->output_count < dialect.most_outputs &&
               choose_chance(trial->choices, 40);
        piece_end(trial->choices, piece);
    }
    if (!dialect.paper_only) {
        maybe_declare_rate(&builder);
    }
    return equations;
}

// A delay does not break a loop that looks further ahead, nor one that leaves a repeating clock.
static bool may_need_future(const Equations *equations, bool lookahead) {
    return (lookahead && equations_use(equations, OP_VECTORIZE)) ||
           (equations_use(equations, OP_HOLD) &&
            (equations_use(equations, OP_SAMPLE) || equations_use(equations, OP_STUFF)));
}

const Subject *choose_subject(Trial *trial, int depth) {
    Settings settings = settings_default();
    settings.precision = choose_chance(trial->choices, 40) ? PRECISION_SINGLE : PRECISION_DOUBLE;
    bool lookahead = choose_chance(trial->choices, 30);
    settings.vectorize = lookahead ? VECTORIZE_LOOKAHEAD : VECTORIZE_CAUSAL;
    const Equations *equations = choose_program(
        trial, (Dialect){.lookahead = lookahead, .depth = depth, .most_outputs = MOST_OUTPUTS});
    const Subject *subject = load_sig(trial, &settings, equations_text(trial->arena, equations));
    bool excused =
        subject_refused_for(subject, ERROR_CAUSALITY) && may_need_future(equations, lookahead);
    return !excused && subject_accepted(trial, subject) ? subject : NULL;
}

const char *choose_program_about_e(Trial *trial, const char *outputs) {
    const Equations *equations =
        choose_program(trial, (Dialect){.base_clock = true, .depth = 2, .most_outputs = 1});
    return arena_printf(trial->arena, "%se = %s; output %s;",
                        definitions_text(trial->arena, equations),
                        term_text(trial->arena, equations, equations->outputs[0]), outputs);
}
