// The note's `ondemand`, on Faust programs whose bodies P and Q are random block diagrams.
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/generators/diagrams.h"
#include "proofs-tests/laws/generators/setups.h"

enum { MOST_INPUTS = 2 };

typedef struct {
    const Diagram *diagram;
    const char *text;
    size_t inputs, outputs;
} Body;

static Body choose_body_of(Trial *trial, Bus inputs) {
    const Diagram *diagram =
        choose_diagram(trial, (DiagramStyle){.delays = true, .depth = 2}, inputs);
    return (Body){diagram, diagram_text(trial->arena, diagram), inputs.count,
                  diagram->outputs.count};
}

static Body choose_body(Trial *trial) {
    return choose_body_of(trial, scalar_bus(trial->arena, choose(trial->choices, MOST_INPUTS + 1)));
}

// ", x1, x2".
static const char *arguments(Trial *trial, size_t first, size_t count) {
    const char *text = "";
    for (size_t i = first; i < first + count; i++) {
        text = arena_printf(trial->arena, "%s, x%zu", text, i);
    }
    return text;
}

// Signals for the clocks that `letters` spells, and then for `count` inputs.
static Setup choose_clocks_and_inputs(Trial *trial, const char *letters, size_t count) {
    return choose_signals(trial, arena_printf(trial->arena, "%s%.*s", letters, (int)count, "xxxx"));
}

G_GNUC_PRINTF(3, 4)
static const Trace *run_faust(Trial *trial, Setup setup, const char *format, ...) {
    va_list values;
    va_start(values, format);
    const char *text = arena_own(trial->arena, g_strdup_vprintf(format, values), g_free);
    va_end(values);
    return subject_run(trial, load_faust(trial, NULL, text), setup);
}

// For a program that has the two sides of an equation side by side.
static bool halves_equal(Trial *trial, const Trace *outputs, size_t half) {
    return outputs && traces_all_equal(trial, outputs, outputs + half, half);
}

// ---- The definition, and the two other primitives of its kind

typedef enum { ONDEMAND, UPSAMPLING, DOWNSAMPLING } Primitive;

static int runs_at(Primitive primitive, Samples clock, int64_t t) {
    int h = (int)samples_at(clock, t);
    return primitive == DOWNSAMPLING ? h != 0 && t % h == 0 : MAX(h, 0);
}

static int64_t runs_before(Primitive primitive, Samples clock, int64_t end) {
    int64_t runs = 0;
    for (int64_t t = 0; t < end; t++) {
        runs += runs_at(primitive, clock, t);
    }
    return runs;
}

// x↓h.
static Samples sampled(Arena *arena, Primitive primitive, Samples x, Samples clock) {
    size_t count = 0;
    double *values = ARENA_NEW(arena, double, runs_before(primitive, clock, (int64_t)clock.count));
    for (int64_t t = 0; t < (int64_t)clock.count; t++) {
        for (int left = runs_at(primitive, clock, t); left > 0; left--) {
            values[count++] = primitive == UPSAMPLING && left > 1 ? 0 : samples_at(x, t);
        }
    }
    return (Samples){values, count, false};
}

// y↑h.
static Trace held(Arena *arena, Primitive primitive, Trace y, Samples clock) {
    double *values = ARENA_NEW(arena, double, clock.count);
    for (size_t t = 0; t < clock.count; t++) {
        int64_t runs = runs_before(primitive, clock, (int64_t)t + 1);
        values[t] = runs ? samples_at(samples_of_trace(y), runs - 1) : 0;
    }
    return (Trace){clock.count, 1, values, NULL};
}

// P runs alone on the sampled inputs, and its outputs are held here.
static bool is_defined_by_sampling(Trial *trial, Primitive primitive, const char *clock_letter) {
    static const char *const NAMES[] = {"ondemand", "upsampling", "downsampling"};
    Body p = choose_body(trial);
    Setup outer = choose_clocks_and_inputs(trial, clock_letter, p.inputs);
    Samples clock = outer.inputs[0], inner_inputs[MOST_INPUTS];
    for (size_t i = 0; i < p.inputs; i++) {
        inner_inputs[i] = sampled(trial->arena, primitive, outer.inputs[1 + i], clock);
    }
    Setup inner = {inner_inputs, .ticks = MAX(1, runs_before(primitive, clock, outer.ticks))};
    const Trace *actual =
        run_faust(trial, outer, "P = %s; process = %s(P);", p.text, NAMES[primitive]);
    const Trace *alone = run_faust(trial, inner, "process = %s;", p.text);
    Trace *expected = ARENA_NEW(trial->arena, Trace, p.outputs);
    for (size_t i = 0; alone && i < p.outputs; i++) {
        expected[i] = held(trial->arena, primitive, alone[i], clock);
    }
    return alone && traces_all_equal(trial, actual, expected, p.outputs);
}

static bool definition(Trial *trial) {
    return is_defined_by_sampling(trial, ONDEMAND, "h");
}

static bool repeating_clocks(Trial *trial) {
    return is_defined_by_sampling(trial, choose(trial->choices, DOWNSAMPLING + 1), "H");
}

// ---- Nesting

static const char *clocked_program(Trial *trial, Body p) {
    return arena_printf(trial->arena, "P = %s; process = ondemand(P);", p.text);
}

// ondemand(P) on the clock h0 ⊗ h1, which .sig computes; `setup` has h0, h1 and P's inputs.
static const Trace *run_on_composition(Trial *trial, Body p, Setup setup) {
    const Trace *composed =
        subject_run(trial, load_fixed_sig(trial, "input h0; input h1; output h0 ⊗ h1;"), setup);
    if (!composed) {
        return NULL;
    }
    Samples *inputs = arena_copy(trial->arena, setup.inputs + 1, (1 + p.inputs) * sizeof(Samples));
    inputs[0] = samples_of_trace(*composed);
    setup.inputs = inputs;
    return subject_run(trial, load_faust(trial, NULL, clocked_program(trial, p)), setup);
}

static const char *waveform_text(Trial *trial, Samples samples) {
    const char *text = "";
    for (size_t i = 0; i < samples.count; i++) {
        text = arena_printf(trial->arena, "%s%s%d", text, i ? ", " : "", (int)samples.values[i]);
    }
    return arena_printf(trial->arena, "waveform{%s} : !, _", text);
}

// h0 is made inside the outer body, so it advances only on the demands of h1.
static bool nesting(Trial *trial) {
    Body p = choose_body(trial);
    Setup setup = choose_clocks_and_inputs(trial, "hh", p.inputs);
    Setup without_h0 = {setup.inputs + 1, .ticks = setup.ticks};
    const Trace *nested = run_faust(
        trial, without_h0, "P = %s; h0 = %s; Q = h0%.*s : ondemand(P); process = ondemand(Q);",
        p.text, waveform_text(trial, setup.inputs[0]), 3 * (int)p.inputs, ", _, _");
    return traces_all_equal(trial, nested, run_on_composition(trial, p, setup), p.outputs);
}

static bool nesting_as_printed(Trial *trial) {
    Body p = choose_body(trial);
    Setup setup = choose_clocks_and_inputs(trial, "hh", p.inputs);
    const char *xs = arguments(trial, 0, p.inputs);
    const Trace *nested =
        run_faust(trial, setup, "P = %s; process(h0, h1%s) = h1, h0%s : ondemand(ondemand(P));",
                  p.text, xs, xs);
    return traces_all_equal(trial, nested, run_on_composition(trial, p, setup), p.outputs);
}

static bool outside_clocks(Trial *trial) {
    Body p = choose_body(trial);
    const char *xs = arguments(trial, 0, p.inputs);
    const Trace *sides =
        run_faust(trial, choose_clocks_and_inputs(trial, "hh", p.inputs),
                  "P = %s; process(h0, h1%s) = (h1, h0%s : ondemand(ondemand(P))), "
                  "(h0 * h1%s : ondemand(P));",
                  p.text, xs, xs, xs);
    return halves_equal(trial, sides, p.outputs);
}

// ---- Distribution

static bool over_sequence(Trial *trial) {
    Body p = choose_body(trial);
    Body q = choose_body_of(trial, p.diagram->outputs);
    const char *xs = arguments(trial, 0, p.inputs);
    const Trace *sides = run_faust(trial, choose_clocks_and_inputs(trial, "h", p.inputs),
                                   "P = %s; Q = %s; process(h%s) = (h%s : ondemand(P : Q)), "
                                   "(h, (h%s : ondemand(P)) : ondemand(Q));",
                                   p.text, q.text, xs, xs, xs);
    return halves_equal(trial, sides, q.outputs);
}

static bool over_parallel(Trial *trial) {
    Body p = choose_body(trial);
    Body q = choose_body(trial);
    const char *xs = arguments(trial, 0, p.inputs), *ys = arguments(trial, p.inputs, q.inputs);
    const Trace *sides = run_faust(trial, choose_clocks_and_inputs(trial, "H", p.inputs + q.inputs),
                                   "P = %s; Q = %s; process(h%s%s) = (h%s%s : ondemand((P, Q))), "
                                   "(h%s : ondemand(P)), (h%s : ondemand(Q));",
                                   p.text, q.text, xs, ys, xs, ys, xs, ys);
    return halves_equal(trial, sides, p.outputs + q.outputs);
}

const Law ONDEMAND_LAWS[] = {
    {"ondemand-definition", "note, Semantics of ondemand",
     "ondemand(P) is P on the sampled inputs, held", definition, .cases = 500},
    {"ondemand-repeating", "ruling on clocks",
     "the same with clocks that repeat, and for upsampling and downsampling", repeating_clocks,
     .cases = 500},
    {"ondemand-sequence", "note, Combining on-demands", "ondemand distributes over `:`",
     over_sequence, .cases = 500, .theorem = "ondemand_sequence"},
    {"ondemand-parallel", "note, Combining on-demands", "ondemand distributes over `,`",
     over_parallel, .cases = 500, .theorem = "ondemand_parallel"},
    {"ondemand-nesting-as-printed", "note, Combining Clocks",
     "nested ondemand runs on h0 ⊗ h1, when both clocks come from outside", nesting_as_printed,
     .expected_false = true, .theorem = "ondemand_nesting_as_printed_is_false"},
    {"ondemand-nesting", "note, Combining Clocks, corrected",
     "nested ondemand runs on h0 ⊗ h1, when h0 runs on h1", nesting, .cases = 500,
     .theorem = "ondemand_nesting"},
    {"ondemand-outside-clocks", "note, Combining Clocks, corrected",
     "nested ondemand runs on h0 * h1, when both clocks come from outside", outside_clocks,
     .cases = 500, .theorem = "ondemand_outside_clocks"},
    {0},
};
