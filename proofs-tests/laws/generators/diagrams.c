#include "proofs-tests/laws/generators/diagrams.h"

enum { BASE_FREQUENCY = 36, WIDEST_BUS = 4, DEEPEST_LOOP = 2, PIECE_DIAGRAM = 50 };

// ---- Buses

static Bus bus_of(Arena *arena, RatedShape wire, size_t count) {
    RatedShape *wires = ARENA_NEW(arena, RatedShape, count);
    for (size_t i = 0; i < count; i++) {
        wires[i] = wire;
    }
    return (Bus){count, wires};
}

Bus scalar_bus(Arena *arena, size_t count) {
    return bus_of(arena, (RatedShape){BASE_FREQUENCY, NULL}, count);
}

static Bus bus_slice(Bus bus, size_t start, size_t end) {
    return (Bus){end - start, bus.wires + start};
}

static Bus bus_join(Arena *arena, Bus a, Bus b) {
    RatedShape *wires = ARENA_NEW(arena, RatedShape, a.count + b.count);
    for (size_t i = 0; i < a.count + b.count; i++) {
        wires[i] = i < a.count ? a.wires[i] : b.wires[i - a.count];
    }
    return (Bus){a.count + b.count, wires};
}

static bool same_type(RatedShape a, RatedShape b) {
    return a.frequency == b.frequency && shape_equal(a.shape, b.shape);
}

// Whether `bus` is `unit` once or more.
static bool bus_repeats(Bus bus, Bus unit) {
    bool repeats = bus.count > 0 && unit.count > 0 && bus.count % unit.count == 0;
    for (size_t i = 0; repeats && i < bus.count; i++) {
        repeats = same_type(bus.wires[i], unit.wires[i % unit.count]);
    }
    return repeats;
}

// ---- Constructors

static const Diagram *diagram_new(Arena *arena, Diagram diagram) {
    return ARENA_COPY(arena, diagram);
}

static const Diagram *wire(Arena *arena, RatedShape type) {
    Bus bus = bus_of(arena, type, 1);
    return diagram_new(arena, (Diagram){.kind = DIAGRAM_WIRE, .inputs = bus, .outputs = bus});
}

const Diagram *diagram_cut(Arena *arena, RatedShape type) {
    return diagram_new(arena, (Diagram){.kind = DIAGRAM_CUT, .inputs = bus_of(arena, type, 1)});
}

static const Diagram *primitive(Arena *arena, Op op, int number, Bus inputs, RatedShape output) {
    return diagram_new(arena, (Diagram){DIAGRAM_PRIMITIVE, op, number, NULL, NULL, inputs,
                                        bus_of(arena, output, 1)});
}

static const Diagram *literal(Arena *arena, int number, int frequency) {
    return primitive(arena, OP_LITERAL, number, (Bus){0}, (RatedShape){frequency, NULL});
}

const Diagram *diagram_compose(Arena *arena, DiagramKind kind, const Diagram *left,
                               const Diagram *right) {
    Diagram diagram = {kind, OP_COUNT, 0, left, right, left->inputs, right->outputs};
    if (kind == DIAGRAM_PARALLEL) {
        diagram.inputs = bus_join(arena, left->inputs, right->inputs);
        diagram.outputs = bus_join(arena, left->outputs, right->outputs);
    } else if (kind == DIAGRAM_LOOP) {
        diagram.inputs = bus_slice(left->inputs, right->outputs.count, left->inputs.count);
        diagram.outputs = left->outputs;
    }
    return diagram_new(arena, diagram);
}

const Diagram *diagram_wires(Arena *arena, Bus bus) {
    const Diagram *first = wire(arena, bus.wires[0]);
    return bus.count == 1 ? first
                          : diagram_compose(arena, DIAGRAM_PARALLEL, first,
                                            diagram_wires(arena, bus_slice(bus, 1, bus.count)));
}

const Diagram *diagram_binary(Arena *arena, Op op, Bus inputs) {
    RatedShape output = inputs.wires[0];
    output.shape = op == OP_INDEX ? output.shape->element : output.shape;
    return primitive(arena, op, 0, inputs, output);
}

// `_, second : op`.
static const Diagram *with_second(Arena *arena, RatedShape input, Op op, const Diagram *second) {
    const Diagram *pair = diagram_compose(arena, DIAGRAM_PARALLEL, wire(arena, input), second);
    return diagram_compose(arena, DIAGRAM_SEQUENCE, pair, diagram_binary(arena, op, pair->outputs));
}

const Diagram *diagram_stage(Arena *arena, RatedShape input, Op op, int number) {
    if (op != OP_VECTORIZE && op != OP_SERIALIZE) {
        return with_second(arena, input, op, literal(arena, number, input.frequency));
    }
    g_assert(op == OP_VECTORIZE || input.shape);
    RatedShape output =
        op == OP_VECTORIZE
            ? (RatedShape){input.frequency / number, shape_vector(arena, number, input.shape)}
            : (RatedShape){input.frequency * (int)input.shape->length, input.shape->element};
    return primitive(arena, op, number, bus_of(arena, input, 1), output);
}

const Diagram *diagram_then(Arena *arena, const Diagram *first, Op op, int number) {
    const Diagram *stage = diagram_stage(arena, first->outputs.wires[0], op, number);
    return first->kind == DIAGRAM_WIRE ? stage
                                       : diagram_compose(arena, DIAGRAM_SEQUENCE, first, stage);
}

// ---- Generation

typedef struct {
    Choices *choices;
    Arena *arena;
    DiagramStyle style;
    int loops; // that enclose the diagram being made
} Maker;

static const Diagram *make_diagram(Maker *maker, Bus inputs, int depth);

static const Op ARITHMETIC[] = {OP_ADD, OP_SUB, OP_MUL, OP_MAX, OP_LT};

static const Diagram *make_number(Maker *maker, int frequency) {
    return literal(maker->arena, choose_signed(maker->choices, 4), frequency);
}

static const Diagram *make_unary(Maker *maker, RatedShape input) {
    enum { WIRE, CUT, ARITHMETIC_STAGE, DELAY, VECTORIZE, SERIALIZE, ACCESS };
    const DiagramStyle *style = &maker->style;
    bool vectorizes = style->vectors && input.frequency % 6 == 0;
    const unsigned weights[] = {[WIRE] = 2,
                                [CUT] = style->cuts,
                                [ARITHMETIC_STAGE] = 4,
                                [DELAY] = style->delays ? 3 : 0,
                                [VECTORIZE] = vectorizes ? 4 : 0,
                                [SERIALIZE] = input.shape ? 10 : 0,
                                [ACCESS] = input.shape ? 4 : 0};
    Arena *arena = maker->arena;
    Choices *choices = maker->choices;
    switch (choose_weighted(choices, weights, G_N_ELEMENTS(weights))) {
    case WIRE: return wire(arena, input);
    case CUT: return diagram_cut(arena, input);
    case DELAY: return diagram_stage(arena, input, OP_DELAY, choose_between(choices, 0, 3));
    case VECTORIZE: return diagram_stage(arena, input, OP_VECTORIZE, choose_between(choices, 1, 3));
    case SERIALIZE: return diagram_stage(arena, input, OP_SERIALIZE, 0);
    case ACCESS:
        return diagram_stage(
            arena, input, OP_INDEX,
            choose_between(choices, 0, input.shape ? (int)input.shape->length - 1 : 0));
    default: {
        Op op = CHOOSE_FROM(choices, ARITHMETIC);
        return with_second(arena, input, op, make_number(maker, input.frequency));
    }
    }
}

static const Diagram *make_binary(Maker *maker, Bus inputs) {
    RatedShape second = inputs.wires[1];
    if (maker->style.delays && !second.shape && choose_chance(maker->choices, 20)) {
        const Diagram *amount = diagram_stage(maker->arena, second, OP_AND, 3);
        return with_second(maker->arena, inputs.wires[0], OP_DELAY, amount);
    }
    return diagram_binary(maker->arena, CHOOSE_FROM(maker->choices, ARITHMETIC), inputs);
}

// Primitives side by side.
static const Diagram *make_layer(Maker *maker, Bus inputs) {
    if (inputs.count == 0) {
        return make_number(maker, BASE_FREQUENCY);
    }
    bool pairs = inputs.count > 1 && same_type(inputs.wires[0], inputs.wires[1]) &&
                 choose_chance(maker->choices, 70);
    const Diagram *first =
        pairs ? make_binary(maker, bus_slice(inputs, 0, 2)) : make_unary(maker, inputs.wires[0]);
    Bus rest = bus_slice(inputs, first->inputs.count, inputs.count);
    return rest.count
               ? diagram_compose(maker->arena, DIAGRAM_PARALLEL, first, make_layer(maker, rest))
               : first;
}

static const Diagram *make_parallel(Maker *maker, Bus inputs, int depth) {
    size_t middle = choose(maker->choices, (uint32_t)inputs.count + 1);
    const Diagram *left = make_diagram(maker, bus_slice(inputs, 0, middle), depth);
    const Diagram *right = make_diagram(maker, bus_slice(inputs, middle, inputs.count), depth);
    return diagram_compose(maker->arena, DIAGRAM_PARALLEL, left, right);
}

static Bus split_bus(Maker *maker, Bus bus) {
    Bus copies = bus;
    for (int extra = choose_between(maker->choices, 1, 2);
         extra > 0 && copies.count + bus.count <= WIDEST_BUS; extra--) {
        copies = bus_join(maker->arena, copies, bus);
    }
    return copies;
}

static Bus merge_bus(Maker *maker, Bus bus) {
    size_t count = choose_between(maker->choices, 1, MIN(2, (int)bus.count));
    while (!bus_repeats(bus, bus_slice(bus, 0, count))) {
        count++;
    }
    return bus_slice(bus, 0, count);
}

// `:`, `<:` or `:>`. Only the first joins diagrams with no wire between them.
static const Diagram *make_chain(Maker *maker, DiagramKind kind, Bus inputs, int depth) {
    const Diagram *left = make_diagram(maker, inputs, depth);
    Bus between = left->outputs;
    kind = between.count ? kind : DIAGRAM_SEQUENCE;
    if (kind != DIAGRAM_SEQUENCE) {
        between = (kind == DIAGRAM_SPLIT ? split_bus : merge_bus)(maker, between);
    }
    return diagram_compose(maker->arena, kind, left, make_diagram(maker, between, depth));
}

// A diagram that takes some of the first `outputs` and gives `feedback`, or NULL.
static const Diagram *make_return(Maker *maker, Bus outputs, Bus feedback, int depth) {
    if (outputs.count == 0) {
        return NULL;
    }
    Bus taken = bus_slice(outputs, 0, choose_between(maker->choices, 1, (int)outputs.count));
    const Diagram *back = make_diagram(maker, taken, depth);
    if (back->outputs.count == feedback.count) {
        return bus_repeats(back->outputs, feedback) ? back : NULL;
    }
    if (bus_repeats(back->outputs, feedback)) {
        return diagram_compose(maker->arena, DIAGRAM_MERGE, back,
                               diagram_wires(maker->arena, feedback));
    }
    return bus_repeats(feedback, back->outputs)
               ? diagram_compose(maker->arena, DIAGRAM_SPLIT, back,
                                 diagram_wires(maker->arena, feedback))
               : NULL;
}

// Where the types do not come round, a constant takes the place of the feedback.
static const Diagram *make_loop(Maker *maker, Bus inputs, int depth) {
    Arena *arena = maker->arena;
    RatedShape type = {inputs.count ? inputs.wires[0].frequency : BASE_FREQUENCY, NULL};
    Bus feedback = bus_of(arena, type, choose_chance(maker->choices, 25) ? 2 : 1);
    maker->loops++;
    const Diagram *body = make_diagram(maker, bus_join(arena, feedback, inputs), depth);
    const Diagram *back = make_return(maker, body->outputs, feedback, MIN(depth, 1));
    maker->loops--;
    back = back ? back
                : diagram_compose(arena, DIAGRAM_SPLIT, literal(arena, 1, type.frequency),
                                  diagram_wires(arena, feedback));
    return diagram_compose(arena, DIAGRAM_LOOP, body, back);
}

static const Diagram *make_diagram(Maker *maker, Bus inputs, int depth) {
    unsigned nests = depth > 0, widens = nests && inputs.count < WIDEST_BUS;
    const unsigned weights[] = {[DIAGRAM_PRIMITIVE] = 2,
                                [DIAGRAM_SEQUENCE] = 4 * nests,
                                [DIAGRAM_PARALLEL] = 2 * nests,
                                [DIAGRAM_SPLIT] = 3 * nests,
                                [DIAGRAM_MERGE] = 3 * nests,
                                [DIAGRAM_LOOP] = maker->loops < DEEPEST_LOOP ? 3 * widens : 0};
    size_t piece = piece_begin(maker->choices, PIECE_DIAGRAM);
    DiagramKind kind = choose_weighted(maker->choices, weights, G_N_ELEMENTS(weights));
    const Diagram *diagram = kind == DIAGRAM_PRIMITIVE  ? make_layer(maker, inputs)
                             : kind == DIAGRAM_PARALLEL ? make_parallel(maker, inputs, depth - 1)
                             : kind == DIAGRAM_LOOP     ? make_loop(maker, inputs, depth - 1)
                                                    : make_chain(maker, kind, inputs, depth - 1);
    piece_end(maker->choices, piece);
    return diagram;
}

const Diagram *choose_diagram(Trial *trial, DiagramStyle style, Bus inputs) {
    return make_diagram(&(Maker){trial->choices, trial->arena, style, 0}, inputs, style.depth);
}

// ---- Text

static const char *operand_text(Arena *arena, const Diagram *diagram) {
    const char *text = diagram_text(arena, diagram);
    return diagram->left ? arena_printf(arena, "(%s)", text) : text;
}

static const char *primitive_text(Arena *arena, const Diagram *diagram) {
    switch (diagram->op) {
    case OP_LITERAL: return arena_printf(arena, "%d", diagram->number);
    case OP_VECTORIZE: return arena_printf(arena, "vectorize(%d)", diagram->number);
    default: return operator_of(diagram->op)->name;
    }
}

const char *diagram_text(Arena *arena, const Diagram *diagram) {
    static const char *const SIGNS[] = {
        [DIAGRAM_WIRE] = "_",      [DIAGRAM_CUT] = "!",      [DIAGRAM_SEQUENCE] = " : ",
        [DIAGRAM_PARALLEL] = ", ", [DIAGRAM_SPLIT] = " <: ", [DIAGRAM_MERGE] = " :> ",
        [DIAGRAM_LOOP] = " ~ "};
    if (diagram->kind == DIAGRAM_PRIMITIVE) {
        return primitive_text(arena, diagram);
    }
    if (!diagram->left) {
        return SIGNS[diagram->kind];
    }
    return arena_printf(arena, "%s%s%s", operand_text(arena, diagram->left), SIGNS[diagram->kind],
                        operand_text(arena, diagram->right));
}

const char *diagram_program(Arena *arena, const Diagram *diagram) {
    if (diagram->inputs.count == 0) {
        return arena_printf(arena, "process = %s;", diagram_text(arena, diagram));
    }
    const char *casts = "int";
    for (size_t i = 1; i < diagram->inputs.count; i++) {
        casts = arena_printf(arena, "%s, int", casts);
    }
    return arena_printf(arena, "process = %s : %s;", casts, operand_text(arena, diagram));
}

bool diagram_has(const Diagram *diagram, DiagramKind kind) {
    return diagram->kind == kind || (diagram->left && (diagram_has(diagram->left, kind) ||
                                                       diagram_has(diagram->right, kind)));
}

bool diagram_uses(const Diagram *diagram, Op op) {
    return diagram->left ? diagram_uses(diagram->left, op) || diagram_uses(diagram->right, op)
                         : diagram->kind == DIAGRAM_PRIMITIVE && diagram->op == op;
}
