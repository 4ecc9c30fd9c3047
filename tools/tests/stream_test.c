// The stream engine against the direct one, on programs chosen to reach each of its paths. The runs
// are long enough to cross slices, and faults come late, when signals already have a past.
#include "interp/direct/direct.h"
#include "interp/stimuli/stimulus_spec.h"
#include "interp/stream/running/formula.h"
#include "interp/stream/stream.h"
#include "proofs-tests/unit/support.h"

enum { TICKS = 700, LONG_TICKS = 5000 };

// Every program may use the input x, the count n = 1, 2, 3... and the control c.
static const char PRELUDE[] = "input x; n = n' + 1 + 0 * int(x); control c = 2 in [1, 40];\n";
static const char *const NOISE[] = {"noise", "noise:2", NULL};
static const char *const CHANGES[] = {"c=3@0", "c=25@3", "c=1@300", "c=40@301", "c=20@520", NULL};

typedef struct {
    const char *text;
    VectorizeMode vectorize;
    int64_t ticks; // TICKS if 0
} Example;

static const Example EXAMPLES[] = {
    // Formulas, fused and not.
    {.text = "output x * x' + x'' * c, x * c - x' * x'', x - (x * c + x' * 3), (x + 1) * x' + 2, x "
             "* 3 - 1;"},
    {.text = "output (x - x') * c * x'', x + x' + x'', min(x, x'), abs(x) >= max(x', 0), floor(9 * "
             "x), -x;"},
    {.text = "output n * 1103515245 + 12345, n % 7 - n, n & 12 | 1, n << 3 xor n >> 1, n ^ 5, "
             "abs(-n);"},
    {.text =
         "output sin(floor(n / 9)), pow(c, floor(n / 5)), atan2(x, c), select3(n % 4, x, c, n);"},
    {.text = "output x, 3, c, mem(c), prefix(c, x), waveform{1, 2.1, 3} + x, attach(x, 1 / 0), "
             "samplerate;"},
    // Recurrences, alone and abreast, and other tight loops.
    {.text = "a = a' * 0.5 + x; b = x + 0.3 * b'; d = x - 0.2 * d'; e = e' + x; f = 0.1 * f' + a;"
             "output a, b, d, e, f;"},
    {.text = "a = x - (a' * 0.5 + a'' * 0.2); b = x - (0.2 * b'' + c / 90 * b'); d = x + (d' * x + "
             "d'' / 3);"
             "e = x - (e' * 0.1 + e'' * 0.3); f = c - (f' * 0.1 + f'' * x); g = (g' * x + g'' * "
             "0.1) + n;"
             "h = n - (h' * x + h'' * 0.1); output a, b, d, e, f, g, h;"},
    {.text = "a = tanh(b' + x); b = select2(a > 0, a * b'', sin(a)) + prefix(1, a); z = z'; output "
             "b, z;"},
    {.text = "v = [1, 2, 3] * x + 0.5 * v' + (v@2)[n % 3] / 9; output v;"},
    {.text = "t = p' + x; p = t - floor(t); u = 0.3 + q'; q = u - floor(u); r = r' * 69069 + n; "
             "output p, q, r, t;"},
    {.text = "k = k' + 1; y = rdtable(9, k / 2, y' * 7 + x) - y@3 * min(x, y') / 9; output y;"},
    // Delays: short, long, varying, and on loops.
    {.text = "output x@15, x@16, (x@9)@9, x@300, x@2000000000, x@c, x@(n % 50), c@20, x@0;"},
    {.text = "y = x + 0.5 * z@40; z = 0.3 * y + 0.2 * z'; w = x + 0.5 * w@300; output y, w;"},
    {.text = "y = x + 0.5 * y@int(c); z = x + 0.9 * z'@(n / 9 % 70); output y, z;",
     .ticks = LONG_TICKS},
    {.text = "y = x + 0.5 * y@(1 + int(min(30, abs(9 * y')))); output y;", .ticks = LONG_TICKS},
    {.text = "output [x, n]@[n % 20, 3], x@[1, 40], [x, n]@c, [1, 2]@17;", .ticks = LONG_TICKS},
    {.text = "a = b * b; b = d@min(max(a', 0), 5); d = select2(d' != 5, a@30, d' + 1); output a;"},
    // Vectors and rates.
    {.text = "v = vectorize(x, 3); output serialize(v # [1, 2, 3]), [v, v'] * v + c, v[1], [1, 2] "
             "* c;"},
    {.text = "output up(down(x, 3), 2)', down(up(x, 5), 7), up(c + 0 * x, 3), down(x, 1000000);"},
    {.text = "output x + up(c, 100), down(down(down(x, 2000000000), 2000000000), 2000000000);"},
    {.text =
         "y = x + 0.5 * up(down(y, 4), 4)'; z = x + serialize(vectorize(z', 5)) / 2; output y, z;"},
    // Clocks.
    {.text = "h = x > 0; y = sample(x, h) + y' / 2; output hold(y, h), y, up(y, 3), down(y, 2);"},
    {.text = "h = n % 4 - 1; output hold(stuff(x, h)' + sample(c, h), h), hold(sample(1, h)', h);"},
    {.text = "h = n % 3; g = sample(n, h) % 3; y = sample(sample(x, h), g); output hold(hold(y', "
             "g), h), y;"},
    {.text = "h = every(c); input y; output hold(y + sample(x, h), h);"},
    {.text = "h = y' < 0.5; y = hold(sample(x, h) + z' / 2, h) * x; z = sample(y, h); output y;"},
    {.text = "h = x > 0; y = x + hold(sample(y, h)', h) / 2; output y;"},
    {.text = "h = (n % 200 == 0) * 70000; y = y' + sample(x, h); output hold(y, h);", .ticks = 410},
    // Tables.
    {.text = "k = k' + 1; g = sin(k) + rdtable(4, k, k % 4); output rdtable(9, g, n % 9), "
             "rdtable(9, g, 2);"},
    {.text =
         "k = k' + 1; output rdtable(5, up(k, 2), n % 5) + rwtable(8, 1.5, n % 8, x, n * 3 % 8);"},
    {.text = "y = x + rwtable(8, 0, n % 8, y'@int(c), n * 3 % 8) / 2; output y, 1 / (n - 400);"},
    {.text = "y = z'; z = y' + rdtable(2, 1, y'); output rdtable(2, y, n % 2);"},
    {.text = "k = k' + 1; output rdtable(9, sample(k, k % 3), n % 9);"},
    // Taints.
    {.text =
         "f = 1 / (n - 400); y = min(f, 9) + y' / 2; output y, f@30, f@c, prefix(0, f), f'', x;"},
    {.text = "output x + 1 / 0, mem(log(0)), 1 / (c - 1), select2(n % 2, sqrt(-1), x), select2(0, "
             "x, 1 / 0);"},
    {.text = "output x@(300 - n), [x, 1][n / 200], int(n * 1e7), 1 << n, pow(300 - n, 0.5), n % (n "
             "- 9);"},
    {.text = "f = int(1 / (n % 290)); output vectorize(f, 7), up(f, 2), down(f, 5), [f, 1] # [x, "
             "2] + f;"},
    {.text = "f = 1 / (n % 290); h = int(f) % 3 + 2; output hold(stuff(f', h), h), sample(x, h), "
             "every(h);"},
    {.text = "k = k' + 1; output rdtable(4, 1 / (k - 2), n % 5), rwtable(4, 0, n % 400, 1 / (n - "
             "9), n % 4);"},
    {.text = "output 1 / (n - 1) + 1 / (n - 300) + 1 / (n - 600) + 1 / (n - 900) + 1 / (n - 1200) +"
             "1 / (n - 1500) + 1 / (n - 1800) + 1 / (n - 2100) + 1 / (n - 2400) + 1 / (n - 2700) +"
             "1 / (n - 3000)@9 + log(4000 - n);",
     .ticks = LONG_TICKS},
    // Look-ahead.
    {.text = "output serialize(vectorize(x, 300)) * c + 1 / (n - 400), x;",
     .vectorize = VECTORIZE_LOOKAHEAD},
    {.text = "y = x + serialize(vectorize(y@4, 4)) / 2; output y, vectorize(vectorize(y, 3), 5);",
     .vectorize = VECTORIZE_LOOKAHEAD},
    {.text = "y = serialize(vectorize(x, 9)); h = (y > 0) * 2; z = sample(x + c, h);"
             "output z, serialize(vectorize(hold(z', h), 4)), sample(y, x > 0);",
     .vectorize = VECTORIZE_LOOKAHEAD},
};

enum { EXAMPLE_COUNT = G_N_ELEMENTS(EXAMPLES) };

static const Graph *graph_of(const Settings *settings, const char *text) {
    const char *whole = arena_printf(test_arena(), "%s%s", PRELUDE, text);
    return accepted_program(settings, "test.sig", whole)->graph;
}

static Run run_of(const Graph *graph) {
    Arena *arena = test_arena();
    StimulusSpec spec = {NOISE + (graph->inputs->len < 2), graph->controls->len ? CHANGES : NULL,
                         0};
    return run_of_outputs(arena, graph, stimulus_open(arena, graph, &spec));
}

static Run run_of_all_nodes(const Graph *graph) {
    Run run = run_of(graph);
    NodeId *taps = ARENA_NEW(test_arena(), NodeId, graph->count);
    run.tap_count = 0;
    for (NodeId id = 0; id < graph->count; id++) {
        taps[run.tap_count] = id;
        run.tap_count += !graph_node(graph, id)->in_generator;
    }
    run.taps = taps;
    return run;
}

static void assert_same_block(const char *text, const Run *run, size_t tap, Block ours,
                              Block theirs) {
    ck_assert_msg(ours.count == theirs.count, "%s: tap %zu has %zu samples, not %zu", text, tap,
                  ours.count, theirs.count);
    for (size_t i = 0; i < ours.count * shape_width(run->graph->nodes[run->taps[tap]].shape); i++) {
        Taint taints[] = {ours.taints ? ours.taints[i] : 0, theirs.taints ? theirs.taints[i] : 0};
        if (!same_number(ours.values[i], theirs.values[i]) || taints[0] != taints[1]) {
            ck_abort_msg("%s: number %zu of tap %zu is %.17g with taint %jx, not %.17g with %jx",
                         text, i, tap, ours.values[i], (uintmax_t)taints[0], theirs.values[i],
                         (uintmax_t)taints[1]);
        }
    }
}

// The calls grow from no tick at all by `growth` ticks each.
static void compare(Example example, Precision precision, Run (*make_run)(const Graph *),
                    int64_t growth) {
    Settings settings = settings_default();
    settings.vectorize = example.vectorize;
    settings.precision = precision;
    const Graph *graph = graph_of(&settings, example.text);
    Run runs[] = {make_run(graph), make_run(graph)};
    g_autoptr(Engine) stream = stream_open(&runs[0]);
    g_autoptr(Engine) direct = direct_open(&runs[1]);
    Block *ours = ARENA_NEW(test_arena(), Block, runs->tap_count);
    Block *theirs = ARENA_NEW(test_arena(), Block, runs->tap_count);
    int64_t left = example.ticks ? example.ticks : TICKS;
    for (int64_t ticks = 0; left > 0; left -= ticks, ticks = MIN(left, ticks + growth)) {
        ck_assert_msg(stream->advance(stream, ticks, ours), "%s", example.text);
        ck_assert_msg(direct->advance(direct, ticks, theirs), "%s", example.text);
        for (size_t tap = 0; tap < runs->tap_count; tap++) {
            assert_same_block(example.text, runs, tap, ours[tap], theirs[tap]);
        }
    }
}

START_TEST(agrees_in_one_call) {
    for (size_t i = 0; i < EXAMPLE_COUNT; i++) {
        compare(EXAMPLES[i], PRECISION_DOUBLE, run_of, LONG_TICKS);
    }
}

START_TEST(agrees_in_many_calls) {
    for (size_t i = 0; i < EXAMPLE_COUNT; i++) {
        compare(EXAMPLES[i], PRECISION_DOUBLE, run_of, 1);
    }
}

START_TEST(agrees_on_every_node_in_single_precision) {
    for (size_t i = 0; i < EXAMPLE_COUNT; i++) {
        compare(EXAMPLES[i], PRECISION_SINGLE, run_of_all_nodes, 150);
    }
}

static const double FLOATS[] = {0,
                                -0.0,
                                0.5,
                                -0.5,
                                1,
                                -1,
                                2.5,
                                -3,
                                1e-320,
                                2147483647.5,
                                2147483648.0,
                                -2147483648.5,
                                -2147483649.0,
                                1e300,
                                INFINITY,
                                -INFINITY,
                                NAN};
static const double INTS[G_N_ELEMENTS(FLOATS)] = {0,  1,  -1,    2,         -7,
                                                  31, 32, 65536, INT32_MAX, INT32_MIN};

// A block that has whole vectors and a rest, against one second operand.
static void check_kernel(Op op, Kind kind, const double *as, double b) {
    enum { COUNT = G_N_ELEMENTS(FLOATS) };
    double bs[LANES] = {b, b, b, b, b, b, b, b};
    bool is_unary = operator_of(op)->arity == 1;
    Row rows[MAX_FORMULA_ARITY] = {{as, SIZE_MAX}, {is_unary ? as : bs, is_unary ? SIZE_MAX : 0}};
    double values[COUNT];
    double faults[COUNT];
    formula_run(meaning_of(op, kind), rows, COUNT, values);
    formula_run(fault_of(op), rows, COUNT, faults);
    for (size_t i = 0; i < COUNT; i++) {
        double second = is_unary ? as[i] : b;
        if (!same_number(values[i], operator_apply(op, kind, as[i], second)) ||
            faults[i] != operator_is_undefined(op, as[i], second)) {
            ck_abort_msg("%s(%g, %g) gives %g", operator_of(op)->name, as[i], second, values[i]);
        }
    }
}

// Bessel functions of a huge order take minutes, and have no kernel of their own.
START_TEST(kernels_follow_the_table_of_operators) {
    for (Op op = 0; op_is_numeric(op); op++) {
        for (Kind kind = KIND_INT; kind <= KIND_FLOAT && op != OP_JN && op != OP_YN; kind++) {
            bool takes_kind = operand_letter(op, 0) != (kind == KIND_INT ? 'f' : 'i');
            const double *numbers = kind == KIND_INT ? INTS : FLOATS;
            for (size_t i = 0; takes_kind && i < G_N_ELEMENTS(FLOATS); i++) {
                check_kernel(op, kind, numbers, numbers[i]);
            }
        }
    }
}

// The code of the error that ends a run under a lowered limit, or "".
static const char *outcome(const char *text, Limit limit, int64_t value, int64_t ticks) {
    Settings settings = settings_default();
    settings.limits[limit] = value;
    Run run = run_of(graph_of(&settings, text));
    const Context *context = run.graph->context;
    g_autoptr(Engine) engine = stream_open(&run);
    Block *blocks = ARENA_NEW(test_arena(), Block, run.tap_count);
    for (; engine && ticks > 0 && engine->advance(engine, 1000, blocks); ticks -= 1000) {
    }
    ck_assert_uint_eq(context->error_count, ticks > 0);
    return ticks > 0 ? ((Diagnostic *)context->diagnostics->pdata[0])->code : "";
}

START_TEST(memory_does_not_grow_with_the_ticks) {
    const char *text = "h = n % 3; y = x + y@(1 + int(c * abs(sin(n)))) / 2;"
                       "output hold(sample(y, h)@99, h), vectorize(y, 9), down(y, 9999), log(x);";
    ck_assert_str_eq(outcome(text, LIMIT_MEMORY, 400000, 300000), "");
}

START_TEST(limits_are_errors) {
    ck_assert_str_eq(outcome("output x@2000000000;", LIMIT_MEMORY, 400000, 10000), "");
    ck_assert_str_eq(outcome("output x@2000000000;", LIMIT_MEMORY, 400000, 100000), "limit");
    ck_assert_str_eq(outcome("output rdtable(99999, 1, n);", LIMIT_MEMORY, 400000, 1), "limit");
    const char *nested = "h = n * 0 + 90; g = sample(h, h);"
                         "output hold(hold(sample(sample(x, h), g), g), h);";
    ck_assert_str_eq(outcome(nested, LIMIT_WORK, 100000, 1), "");
    ck_assert_str_eq(outcome(nested, LIMIT_WORK, 8000, 1), "limit");
}
