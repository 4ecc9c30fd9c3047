#include "proofs-tests/laws/generators/builder.h"

enum { FASTEST_RATE = 12, LONGEST_VECTOR = 3, DEEPEST_CLOCK = 2, PIECE_TERM = 1, PIECE_OUTPUT };

int choose_rate(Builder *builder) {
    return CHOOSE_FROM(builder->choices, ((const int[]){1, 2, 3, 4, 6}));
}

static Slot of_length(Builder *builder, Slot slot, int length, const Shape *element) {
    slot.shape = shape_vector(builder->arena, length, element);
    return slot;
}

// ---- Leaves

const Term *make_literal(Builder *builder, Slot slot) {
    return term_constant(builder, slot, builder->dialect.paper_only ? "1" : choose_number(builder));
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
    builder->equations->may_need_future |=
        builder->dialect.lookahead && n > 1 && is_defining_within(builder, NULL);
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
    return ARENA_COPY(builder->arena, (Timeline){outer, NULL, slot.rate, outer && outer->closed,
                                                 outer ? outer->nesting + 1 : 1});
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
    clock->clock = define_signal(builder, 'h', scalar_slot(slot), make_demands);
    builder->clocks[builder->clock_count++] = clock;
    return clock;
}

static const Term *make_hold(Builder *builder, Slot slot) {
    slot.timeline = choose_clock(builder, slot);
    builder->equations->may_need_future |= is_defining_within(builder, slot.timeline);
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
    return choose_term(builder, at_rate(slot, choose_rate(builder)));
}

static const Term *make_wrong_length(Builder *builder, Slot slot) {
    int length = choose_between(builder->choices, 1, LONGEST_VECTOR);
    return choose_term(builder, of_length(builder, slot, length, slot.shape->element));
}

static const Term *make_wrong_clock(Builder *builder, Slot slot) {
    slot.timeline = slot.timeline->outer;
    return choose_term(builder, slot);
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
    {make_self_related, DEPTH, 0, 6, false},
    {make_feedback, DEPTH | ROOM | SCALAR, 0, 8, false},
    {make_guarded, DEPTH, 0, 6, false},
    {make_selection, DEPTH, 0, 4, false},
    {make_hold, DEPTH | ROOM | NESTABLE, 0, 9, false},
    {make_table, DEPTH | SCALAR | NESTABLE, 0, 4, false},
    {make_wrong_rate, DEPTH | MISSES, 8, 8, false},
    {make_wrong_length, DEPTH | MISSES | VECTOR, 6, 6, false},
    {make_wrong_clock, DEPTH | MISSES | CLOCKED, 0, 8, false},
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

static unsigned slot_traits(const Builder *builder, Slot slot) {
    const Dialect *dialect = &builder->dialect;
    return shape_traits(slot.shape) | timeline_traits(slot.timeline, dialect->lookahead) |
           (slot.depth > 0 ? DEPTH : 0) | (slot.rate > 1 ? FAST : 0) |
           (2 * slot.rate <= FASTEST_RATE ? SLOW : 0) | (has_room(builder) ? ROOM : 0) |
           (room_left(builder) > 1 ? ROOM_FOR_TWO : 0) |
           (has_fitting_name(builder, slot) ? NAMES : 0) | (dialect->near_misses ? MISSES : 0) |
           (slot.shape && dialect->paper_only ? 0 : NAMEABLE);
}

const Term *choose_term(Builder *builder, Slot slot) {
    unsigned excluded = builder->dialect.flat ? SHALLOW | FAST | SLOW | NESTABLE : 0;
    unsigned traits = slot_traits(builder, slot) & ~excluded;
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
    Slot slot = {choose_rate(builder), NULL, NULL, builder->dialect.depth};
    if (builder->dialect.flat) {
        return choose_term(builder, slot);
    }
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

static bool is_rightly_refused(const Subject *subject, const Equations *equations,
                               Dialect dialect) {
    if (subject_refused_for(subject, ERROR_CAUSALITY)) {
        return equations->may_need_future || dialect.near_misses;
    }
    return dialect.near_misses &&
           (subject_refused_for(subject, ERROR_TYPE) || subject_refused_for(subject, ERROR_RATE) ||
            subject_refused_for(subject, ERROR_CLOCK));
}

// A near miss that the checker accepts must run as well as any other program.
const Subject *choose_subject(Trial *trial, int depth) {
    Settings settings = settings_default();
    Dialect dialect = {.depth = depth, .most_outputs = MOST_OUTPUTS};
    settings.precision = choose_chance(trial->choices, 40) ? PRECISION_SINGLE : PRECISION_DOUBLE;
    dialect.lookahead = choose_chance(trial->choices, 30);
    settings.vectorize = dialect.lookahead ? VECTORIZE_LOOKAHEAD : VECTORIZE_CAUSAL;
    dialect.flat = choose_chance(trial->choices, 25);
    dialect.near_misses = choose_chance(trial->choices, 20);
    settings.rates = choose_chance(trial->choices, 25) ? RATES_COERCE : RATES_FLEXIBLE;
    const Equations *equations = choose_program(trial, dialect);
    const Subject *subject = load_sig(trial, &settings, equations_text(trial->arena, equations));
    return !is_rightly_refused(subject, equations, dialect) && subject_accepted(trial, subject)
               ? subject
               : NULL;
}

const char *choose_program_about_e(Trial *trial, const char *outputs) {
    const Equations *equations =
        choose_program(trial, (Dialect){.base_clock = true, .depth = 2, .most_outputs = 1});
    return arena_printf(trial->arena, "%se = %s; output %s;",
                        definitions_text(trial->arena, equations),
                        term_text(trial->arena, equations, equations->outputs[0]), outputs);
}
