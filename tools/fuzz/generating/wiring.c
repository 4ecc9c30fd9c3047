#include "tools/fuzz/generating/wiring.h"

enum { SIGNALS = 3, WIDEST = 4, DEPTH = 3 };

typedef struct {
    int inputs, outputs;
} Ports;

static const Form SEQUENCE = {"sequence", "($0 : $1)", "dd:n", .traits = FORM_PLAIN};
static const Form PARALLEL = {"parallel", "($0, $1)", "dd:n", .traits = FORM_PLAIN};
static const Form SPLIT = {"split", "($0 <: $1)", "dd:n", .traits = 0};
static const Form MERGE = {"merge", "($0 :> $1)", "dd:n", .traits = 0};
static const Form FEEDBACK = {"recursion", "($0 ~ $1)", "dd:n", .traits = FORM_STATEFUL};
static const Form ROWS = {"iterated-par", "par(i, $n, $0 : +(i))", "d:n", .traits = 0};
static const Form STAGES = {"iterated-seq", "seq(i, $n, $0)", "d:n", .traits = 0};

static const Expression *box(Arena *arena, const Form *form, Ports ports, Expression draft) {
    draft.form = form;
    draft.inputs = ports.inputs;
    draft.outputs = ports.outputs;
    return expression_new(arena, draft);
}

static const Expression *primitive(Arena *arena, const char *name, const char *text, Ports ports) {
    Form form = {name, arena_strdup(arena, text), ":n", .traits = FORM_PLAIN};
    return box(arena, ARENA_COPY(arena, form), ports, (Expression){0});
}

const Expression *plain_wires(Arena *arena, int inputs, int outputs) {
    g_autofree char *text = g_strdup_printf("route(%d, %d, par(i, %d, i %% %d + 1, i %% %d + 1))",
                                            inputs, outputs, MAX(inputs, outputs), inputs, outputs);
    return primitive(arena, "wires", inputs == 1 && outputs == 1 ? "_" : text,
                     (Ports){inputs, outputs});
}

// Pairs may collide, or be out of range.
static const Expression *random_route(const Generator *generator, Ports ports) {
    Choices *choices = generator->choices;
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "route(%d, %d", ports.inputs, ports.outputs);
    for (int left = ports.inputs + ports.outputs; left > 0; left--) {
        int stray = choose_chance(choices, 10);
        int from = choose_between(choices, 1 - stray, ports.inputs + stray);
        int to = choose_between(choices, 1 - stray, ports.outputs + stray);
        g_string_append_printf(text, ", %d, %d", from, to);
    }
    return primitive(generator->lab.arena, "route", g_string_append_c(text, ')')->str, ports);
}

static const Expression *random_primitive(const Generator *generator, Ports ports) {
    static const char *const UNARY[] = {"_", "mem", "abs", "*(0.5)", "-(1)", "int", "@(2)"};
    static const char *const BINARY[] = {"+", "-", "min", "max", "(!, _)"};
    if (ports.outputs > 1 || ports.inputs > 2) {
        return random_route(generator, ports);
    }
    const char *text = ports.inputs == 1 ? CHOOSE_FROM(generator->choices, UNARY)
                                         : CHOOSE_FROM(generator->choices, BINARY);
    return primitive(generator->lab.arena, "primitive", text, ports);
}

static const Expression *random_diagram(const Generator *generator, Ports ports, int depth);

static const Expression *compose(const Generator *generator, const Form *form, Ports ports,
                                 const Ports *parts, int depth) {
    Expression draft = {.count = ports.inputs};
    for (size_t i = 0; i < form_arity(form); i++) {
        draft.operands[i] = random_diagram(generator, parts[i], depth - 1);
    }
    return box(generator->lab.arena, form, ports, draft);
}

static const Expression *random_series(const Generator *generator, Ports ports, int depth) {
    static const Form *const FORMS[] = {&SEQUENCE, &SPLIT, &MERGE};
    const Form *form = CHOOSE_FROM(generator->choices, FORMS);
    int narrow = choose_between(generator->choices, 1, form == &SEQUENCE ? WIDEST : WIDEST / 2);
    Ports parts[] = {{ports.inputs, form == &MERGE ? 2 * narrow : narrow},
                     {form == &SPLIT ? 2 * narrow : narrow, ports.outputs}};
    return compose(generator, form, ports, parts, depth);
}

static const Expression *random_stack(const Generator *generator, Ports ports, int depth) {
    int inputs = choose_between(generator->choices, 1, ports.inputs - 1);
    int outputs = choose_between(generator->choices, 1, ports.outputs - 1);
    Ports parts[] = {{inputs, outputs}, {ports.inputs - inputs, ports.outputs - outputs}};
    return compose(generator, &PARALLEL, ports, parts, depth);
}

static const Expression *random_loop(const Generator *generator, Ports ports, int depth) {
    int taken = choose_between(generator->choices, 1, ports.outputs);
    int returned = choose_between(generator->choices, 1, 2);
    Ports parts[] = {{ports.inputs + returned, ports.outputs}, {taken, returned}};
    return compose(generator, &FEEDBACK, ports, parts, depth);
}

static const Expression *random_diagram(const Generator *generator, Ports ports, int depth) {
    enum { PRIMITIVE, SERIES, STACK, LOOP, ITERATION };
    unsigned weights[] = {[PRIMITIVE] = 1,
                          [SERIES] = 3,
                          [STACK] = ports.inputs > 1 && ports.outputs > 1 ? 4 : 0,
                          [LOOP] = 1,
                          [ITERATION] = ports.inputs == ports.outputs ? 2 : 0};
    switch (choose_weighted(generator->choices, weights, depth ? G_N_ELEMENTS(weights) : 1)) {
    case SERIES: return random_series(generator, ports, depth);
    case STACK: return random_stack(generator, ports, depth);
    case LOOP: return random_loop(generator, ports, depth);
    case ITERATION:
        return choose_chance(generator->choices, 50)
                   ? compose(generator, &ROWS, ports, (Ports[2]){{1, 1}}, depth)
                   : compose(generator, &STAGES, ports, (Ports[2]){ports}, depth);
    default: return random_primitive(generator, ports);
    }
}

const Expression *random_wiring(const Generator *generator, const Expression *const *signals) {
    static const Form FED = {"diagram", "($0, $1, $2 : $3)", "AAAd:n", .traits = FORM_PLAIN};
    const Expression *diagram = random_diagram(generator, (Ports){SIGNALS, 1}, DEPTH);
    return expression_new(
        generator->lab.arena,
        (Expression){.form = &FED, .operands = {signals[0], signals[1], signals[2], diagram}});
}
