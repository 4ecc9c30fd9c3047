#include "tools/tests/export/round_trip.h"

#include "proofs-tests/laws/generators/mmm_programs.h"
#include "proofs-tests/laws/generators/programs.h"
#include "tools/io/program_paths.h"

static Program *program_of(const char *name, const char *text) {
    Settings settings = round_trip_settings();
    return accepted_program(&settings, name, text);
}

static void assert_exports(const Program *program) {
    assert_sig_round_trip(program);
    ck_assert_msg(assert_faust_round_trip(program, EXPORT_GUARDED), "%s: %s", program->source->text,
                  ((Diagnostic *)program->context->diagnostics->pdata[0])->message);
    ck_assert_ptr_nonnull(assert_faust_round_trip(program, EXPORT_VERBATIM));
}

static const char *const PROGRAMS[] = {
    // Priorities, signs and kinds.
    "output I0 - (I1 - I0), (I0 - I1) - I0, I0 / (I1 * I0), -(I0'), (-I0)', (I0 @ 1)', I0 @ 2 @ 1;",
    "i = int(I0 * 9); output i ^ 2 ^ 3, i ^ (2 ^ 3), i ^ 2.0, i ^ -1, -i ^ 2, -(i ^ 2), i ^ i, i ^ "
    "pin(2);",
    "i = int(I0 * 9); output (i | 1) * 3, i | 1 * 3, i xor 2 + 1, 1 << (i & 3), (i < 2) == (i > "
    "0), I0 & 3;",
    "i = int(I0 * 99); output [i, 0.5][0] * 2147483647, (i ^ [9, 2])[0], [i, 1] # [0.5];",
    "output -2147483648, 2147483648.0, 1e300 * I0, 1e-320, min(I0, inf), max(I0, -inf), nan;",
    "output tanh(I0), round(I0), ldexp(I0, I0), jn(2, I0), isnan(I0), samplerate, blocksize;",
    // Loops, with and without a `mem`.
    "r = r'; a = b' + r; b = a@2 + I0; output r, a, b', r'';",
    "a = a@3 * 0.5 + I0; b = b@(1 + (I0 > 0)) + a; c = prefix(I0, c + b); output c, a@0;",
    "a = b''; b = a' + I0 + c'; c = a@2 - b'; output c', a;",
    "v = v@2 * 0.5 + vectorize(I0, 3); output v@[0, 1, 2], v[int(down(I0, 3))], serialize(v);",
    // Rates.
    "input x rate 3/2; input y rate 1/3; output down(up(x, 2), 3)', up(y, 3)@2, y@int(y), x;",
    "control g = 1 in [0, 2]; output down(I0, 4) * g, up(I0, 2) * g, g;",
    "m = vectorize(vectorize(I0, 2), 3); output m + [1, 2], serialize(m), "
    "serialize(serialize(m'));",
    "output down(I0, 3) + waveform{1, 2.5, -3}, prefix(7, down(I0, 2)), every(down(I0, 2) * 2), "
    "I0;",
    "x = down(I0, 2); output rwtable(4, 0, x * 2, x, x' * 2), 7 % int(x), rdtable(3, waveform{4, "
    "5, 6}, x), I0;",
    "n = n' + 1; output rdtable(5, down(n, 3), I0 * 2), rwtable(4, serialize([n, -n]), I0, 9, "
    "I0');",
    // Clocks.
    "h = I0 > 1; x = sample(I1, h); output x, hold(x@3, h), hold(x@9, h), hold(x@int(x * 4), h);",
    "x = sample(I1, I0); y = y@6 * 0.5 + x; output y, hold(y@int(x + 1), I0), hold(stuff(I1, I0)', "
    "I0);",
    "y = y@5 + stuff(I0, 3) + waveform{1, 2}; output hold(y, 3), hold(y@int(sample(I0, 3)), 3);",
    "h = sample(I1, I0); n = n' + 1; output hold(hold(n + sample(h, h), h), I0), n;",
    "input h : int[0, 2]; input g : int[0, 1]; input x; output hold(hold(x' + x, g), h);",
    "input h : int[0, 2]; input x; output hold(down(x' + x, 2), h), x;",
    "control g = 1 in [0, 2]; x = up(sample(I1, I0), 3); y = up(down(y' + x * g, 2), 2); output "
    "hold(down(y, 3), I0), y;",
    "h = down(I0, 2) > 1; v = vectorize(sample(down(I1, 2), h), 3); output up(hold(serialize(v), "
    "h), 2) + I0, v;",
    "h = I0 > 1; x = sample(I1, h); output hold(rwtable(3, 0, x, x, x'), h), hold(prefix(x, x), "
    "h), hold(every(2), h);",
    "h = every(3); output hold(0.5, 0) + 2147483647 + 1, hold(sample(I0, h)', h);",
};

START_TEST(operators_rates_and_clocks_survive) {
    for (size_t i = 0; i < G_N_ELEMENTS(PROGRAMS); i++) {
        assert_exports(program_of("p.sig", PROGRAMS[i]));
    }
}

START_TEST(look_ahead_becomes_latency) {
    static const char *const AHEAD[] = {
        "output serialize(vectorize(I0, 4)) - I0, vectorize(vectorize(I0, 2), 3), I0';",
        "control g = 1 in [0, 2]; x = serialize(vectorize(I0, 3)); y = y' * g + cos(x); output y, "
        "x@int(I0), prefix(5, x);",
        "y = serialize(vectorize(y@5, 3)) * 0.5 + I0; output y, serialize(vectorize(1, 2)) + I0;",
        "x = serialize(vectorize(I0, 2)); n = n' + sample(x, I1); output n, hold(n@6, I1) + I0;",
        "input x; input y; h = serialize(vectorize(x, 3)); output hold(y' + y, h) + waveform{1, "
        "2};",
        "y = y' + down(vectorize(I0, 3), 3); z = z'@2 + serialize(vectorize(I1, 2)); output y, z;",
        "n = n' + 1; output rdtable(4, serialize(vectorize(n, 3)), I0);"};
    Settings settings = round_trip_settings();
    settings.vectorize = VECTORIZE_LOOKAHEAD;
    for (size_t i = 0; i < G_N_ELEMENTS(AHEAD); i++) {
        assert_exports(accepted_program(&settings, "p.sig", AHEAD[i]));
    }
    const Graph *graph = accepted_program(&settings, "p.sig", AHEAD[0])->graph;
    const Port *outputs = faust_export(graph, EXPORT_GUARDED)->layout.outputs;
    ck_assert_int_eq(outputs[0].latency, 3);
    ck_assert_int_eq(outputs[1].latency, 5);
    ck_assert_int_eq(outputs[2].latency, 0);
}

START_TEST(other_rate_modes_survive) {
    Settings settings = round_trip_settings();
    settings.rates = RATES_COERCE;
    assert_exports(accepted_program(&settings, "p.sig", "output I0 + down(I0, 4) * down(I0, 2)';"));
    assert_exports(accepted_program(&settings, "p.sig", "n = n' + 1; output n * down(n, 3), 2;"));
    settings.rates = RATES_STRICT;
    assert_exports(accepted_program(&settings, "p.sig", "n = n' + up(1, 3); output n + I0, 2;"));
}

START_TEST(faust_programs_survive) {
    static const char *const DIAGRAMS[] = {
        "process = _ * -0.0, -0.0, waveform{-0.0, -1, 1e999}, lowest(_);",
        "c = +(1) ~ _; process = ondemand(2, c), (up(2) : +(ondemand(2, c))), downsampling(3, c);",
        "g = hslider(\"v:a/b\", 1, 0, 2, 1); process = ondemand(g, g * (+(g) ~ _)), control(_, g);",
        "import(\"stdfaust.lib\"); process = os.osc(440) : fi.lowpass(3, 900) : de.fdelay(9, 2.5);",
        "tanh = _ + 1; input = _ * 2; inf = _ - 3; process = tanh <: input, inf <: _, _, _, _;"};
    for (size_t i = 0; i < G_N_ELEMENTS(DIAGRAMS); i++) {
        assert_exports(program_of("p.dsp", DIAGRAMS[i]));
    }
}

START_TEST(the_corpus_survives) {
    const GPtrArray *paths = program_paths(test_context(NULL), (char *[]){"corpus", NULL});
    Settings settings = round_trip_settings();
    size_t lowered = 0;
    size_t exported = 0;
    for (size_t i = 0; i < paths->len; i++) {
        g_autoptr(Context) context = context_new(&settings);
        const Program *program = program_load(context, paths->pdata[i], LANGUAGE_BY_EXTENSION);
        if (program && !program->why_no_signals) {
            lowered += assert_sig_round_trip(program) != NULL;
            exported += assert_faust_round_trip(program, EXPORT_GUARDED) != NULL;
        }
    }
    ck_assert_uint_gt(lowered, 150);
    ck_assert_uint_gt(exported, lowered * 9 / 10);
}

// One in four is λmmm. Returns NULL for a program that is refused or has no signals.
static const Program *random_program(Context *context, guint32 seed) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(Choices) choices = choices_random(random);
    Trial trial = {choices, .arena = context->arena};
    context->settings.vectorize = seed % 4 == 1 ? VECTORIZE_LOOKAHEAD : VECTORIZE_CAUSAL;
    context->settings.rates = seed % 8 == 2 ? RATES_COERCE : RATES_FLEXIBLE;
    context->settings.precision = seed % 5 == 0 ? PRECISION_SINGLE : PRECISION_DOUBLE;
    Dialect dialect = {
        .near_misses = seed % 8 == 2, .lookahead = seed % 4 == 1, .depth = 4, .most_outputs = 2};
    const char *text = seed % 4 ? equations_text(trial.arena, choose_program(&trial, dialect))
                                : mmm_random_program(trial.arena, choices);
    const Program *program =
        program_from_text(context, seed % 4 ? "p.sig" : "p.mmm", text, LANGUAGE_BY_EXTENSION);
    return program && !program->why_no_signals ? program : NULL;
}

START_TEST(random_programs_survive) {
    Settings settings = round_trip_settings();
    size_t exported = 0;
    for (guint32 seed = 0; seed < 1000; seed++) {
        g_autoptr(Context) context = context_new(&settings);
        const Program *program = random_program(context, seed);
        if (program) {
            assert_sig_round_trip(program);
            exported += assert_faust_round_trip(program, seed % 3 ? EXPORT_GUARDED
                                                                  : EXPORT_VERBATIM) != NULL;
        }
    }
    ck_assert_uint_gt(exported, 900);
}

START_TEST(a_plain_graph_exports_operation_for_operation) {
    const Program *program =
        program_of("p.dsp", "process(x) = x @ (int(x) & 7) + 4 / 2, (+(x) ~ *(0.5));");
    ck_assert_str_eq(assert_faust_round_trip(program, EXPORT_VERBATIM),
                     "process(in0) = in0@(int(in0) & 7) + 4 / 2, r1 with {\n"
                     "    r1 = in0 : \\(r1_old, in0).(r1_old * 0.5 + in0) ~ _;\n"
                     "};\n");
    assert_contains(assert_faust_round_trip(program, EXPORT_GUARDED),
                    "in0@min(max(select2(s1 < 7, 7, s1), 0), 7)");
}

START_TEST(labels_that_faust_cannot_hold_are_replaced) {
    const Program *program = program_of(
        "p.sig", "control a \"/g/x\\\"); [k] %i\" = 0 in [0, 1]; control b \"/h:y\\n/..\" button;"
                 "control c \"/z\" checkbox; control d \"/z\" = 1 in [0, 3e9] step 0.5;"
                 "output a + 2 * b + 4 * c + 8 * d;");
    assert_exports(program);
    const char **paths = faust_export(program->graph, EXPORT_GUARDED)->layout.control_paths;
    ck_assert_str_eq(paths[0], "/g/x_); _k] _i");
    ck_assert_str_eq(paths[1], "/h_y/_..");
    ck_assert_str_eq(paths[2], "/z");
    ck_assert_str_eq(paths[3], "/z_3");
}

START_TEST(what_faust_cannot_say_is_unsupported) {
    static const char *const REFUSED[][2] = {
        {"output hold(1, I0);", "this clock may run 2147483647 times"},
        {"output hold(hold(1, 40), 40);", "over 1024 steps"},
        {"output I0 @ I1;", "this delay may reach"},
        {"output hold(rwtable(4, 0, 1, 2, 3), 2);", "`rwtable` may be written more than once"},
        {"output waveform{1, nan};", "`nan`"},
        {"output up(I0, 9973), up(I0, 9967), I0;", "common rate"}};
    for (size_t i = 0; i < G_N_ELEMENTS(REFUSED); i++) {
        const Program *program = accepted_program(NULL, "p.sig", REFUSED[i][0]);
        ck_assert_msg(!faust_export(program->graph, EXPORT_GUARDED), "%s", REFUSED[i][0]);
        const Diagnostic *error = program->context->diagnostics->pdata[0];
        ck_assert_str_eq(error->code, "unsupported");
        assert_contains(error->message, REFUSED[i][1]);
    }
}

// Each loop reads the two before it, which a careless export makes exponential for the compiler.
START_TEST(the_compiler_agrees) {
    GString *text = arena_string(test_arena());
    g_string_append(text,
                    "input h : int[0, 2]; input r0 : float[-1, 1]; r1 = hold(sample(r0, h)@7, h);");
    for (int i = 2; i <= 60; i++) {
        g_string_append_printf(text, "r%d = (r%d' + r%d + r%d) / 4;", i, i, i - 1, i - 2);
    }
    g_string_append(text, "output vectorize(r60, 3), serialize([r2, r3]);");
    Outcome outcome = MRSEM("diff", "-e", text->str, "--input", "cycle:1,0,2", "--input", "noise");
    ck_assert_msg(outcome.status == 0, "%s%s", outcome.out, outcome.err);
    ck_assert(strstr(outcome.out, "agree") || strstr(outcome.out, "rounding"));
}

START_TEST(a_delay_line_is_long_enough_for_a_loud_input) {
    Outcome outcome = MRSEM("diff", "-e", "input x; input d : float[0, 99]; output x@d;", "--input",
                            "noise", "--input", "cycle:90,3,45");
    assert_contains(outcome.out, ": agree");
}
