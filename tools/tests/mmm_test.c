// What case files cannot say of .mmm programs: messages, places, warnings, bytecode and limits.
#include "interp/program_mmm.h"
#include "interp/stimuli/stimulus_spec.h"
#include "proofs-tests/unit/support.h"

static const EngineChoice ENGINES[] = {ENGINE_DIRECT, ENGINE_STREAM};

static Program *accepted(const Settings *settings, const char *text) {
    return accepted_program(settings, "a.mmm", text);
}

static const Block *record(const Program *program, EngineChoice engine, const char *input,
                           int64_t ticks) {
    const Graph *graph = program->graph;
    StimulusSpec spec = {.inputs = (const char *[]){input, NULL}};
    Run run = run_of_outputs(test_arena(), graph, stimulus_open(test_arena(), graph, &spec));
    return program_record(test_arena(), program, engine, &run, ticks);
}

static const Diagnostic *last_diagnostic(const Program *program) {
    const GPtrArray *diagnostics = program->context->diagnostics;
    ck_assert_uint_gt(diagnostics->len, 0);
    return diagnostics->pdata[diagnostics->len - 1];
}

// `first` defines f0, and each later function is `step` with $ for the one before.
static const char *tower(const char *first, const char *step, int height, const char *dsp) {
    GString *text = g_string_append(arena_string(test_arena()), first);
    for (int i = 1; i <= height; i++) {
        g_string_append_printf(text, "\nfn f%d(x) { %s }", i, step);
        g_string_replace(text, "$", arena_printf(test_arena(), "f%d", i - 1), 0);
    }
    g_string_append_printf(text, "\nlet top = f%d\n%s", height, dsp);
    return text->str;
}

START_TEST(errors_name_their_place_and_cause) {
    static const struct {
        const char *text, *code;
        uint32_t column;
        const char *cause;
    } CASES[] = {
        {"", "undefined-name", 1, "no `dsp`"},
        {"fn dsp() { 1 + }", "syntax", 16, "expected an expression, found `}`"},
        {"fn dsp() { 1 2 }", "syntax", 14, "end of the statement"},
        {"fn dsp() { (1, 2 }", "syntax", 18, "`,` or `)`"},
        {"fn dsp() { 1", "syntax", 13, "the end of the file"},
        {"fn dsp() { 1 } /* ", "syntax", 16, "never closed"},
        {"fn dsp() { _ }", "syntax", 12, "`_` stands only"},
        {"#stage(later)", "syntax", 8, "`macro` or `main`"},
        {"fn dsp(x: flaot) { x }", "syntax", 11, "a type"},
        {"fn dsp(gain) { gian }", "undefined-name", 16, "did you mean `gain`"},
        {"fn dsp() { g() } fn g() { 1 }", "undefined-name", 12, "`g`"},
        {"let x = self", "type", 9, "outside any"},
        {"fn dsp() { 1 < (2, 3) }", "type", 16, "(float, float), where float"},
        {"fn dsp() { sin(1, 2) }", "type", 12, "takes 1 argument and is given 2"},
        {"fn dsp() { if (1) 2 }", "type", 19, "without `else`"},
        {"fn dsp() { let (a, b) = (1, 2, 3); a }", "type", 25, "(a, b) is needed"},
        {"fn dsp() { (1, 2).2 }", "type", 12, "no element 2"},
        {"fn f(x) { x(x) }", "type", 13, "cannot contain itself"},
        {"fn f(x: a, y: a) { x } let z = f(1, ())", "type", 37, "where float"},
        {"fn dsp() { mem(sin)(1) }", "type", 16, "a delayed value"},
        {"fn f(x) { mem(x) } let g = f(sin)", "type", 30, "hold only numbers"},
        {"fn dsp() { delay(0, 1, 0) }", "type", 18, "at least 1"},
        {"fn f() { 1 } f = f", "type", 14, "cannot be assigned"},
        {"letrec x = x + 1", "type", 12, "only if it is defined as a lambda"},
        {"let f = |x| x; f = |x| x + 1; let y = f(())", "type", 41, "where float"},
        {"let dsp = 1", "type", 5, "must be a function"},
        {"fn dsp() { sin }", "type", 4, "the result of `dsp`"},
        {"fn dsp(x) { $x }", "type", 14, "belongs to the main stage"},
        {"fn dsp() { `1 }", "type", 12, "a quote belongs to the macro stage"},
        {"fn dsp() { $1 }", "type", 13, "what is spliced"},
        {"fn dsp() { delay(99999999, 1, 0) }", "limit", 18, "a delay holds at most"},
        {"let a = [1, 2]", "unsupported", 9, "arrays"},
        {"fn dsp(a) { a[0] }", "unsupported", 14, "arrays"},
        {"let r = {a = 1, b = 2}", "unsupported", 9, "records"},
        {"fn f(r) { {r <- a = 1} }", "unsupported", 11, "records"},
        {"fn f(r) { r.gain }", "unsupported", 12, "records"},
        {"fn f(r: {a: float}) { 1 }", "unsupported", 9, "records"},
        {"let {a = b} = 1", "unsupported", 5, "records"},
        {"fn f(x = 1) { x }", "unsupported", 8, "default arguments"},
        {"let s = \"text\"", "unsupported", 9, "strings"},
        {"include(\"osc.mmm\")", "unsupported", 1, "`include`"},
        {"mod m { }", "unsupported", 1, "modules"},
        {"let x = m::f(1)", "unsupported", 10, "modules"},
        {"fn f() { } f@1", "unsupported", 13, "scheduler"},
        {"let p = make_probe(1)", "unsupported", 9, "plugins"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        const Diagnostic *error = refusal_of(NULL, "a.mmm", CASES[i].text);
        uint32_t column = span_position(error->span).column;
        ck_assert_msg(g_str_equal(error->code, CASES[i].code) && column == CASES[i].column &&
                          strstr(error->message, CASES[i].cause),
                      "%s: %s at %u: %s", CASES[i].text, error->code, column, error->message);
    }
}

START_TEST(the_listing_has_the_slides_state_sizes) {
    GString *listing = arena_string(test_arena());
    const char *text = "fn fbdelay(x, fb, t) { x + delay(1000, self, t) * fb }\n"
                       "fn twodelay(x, t) { fbdelay(x, 0.7, t) + fbdelay(x, 0.8, t * 2) }\n"
                       "fn pairs(x) { delay(5, (x, x), 1); mem((x, x, x)) }\n"
                       "let unused = pairs\n"
                       "fn dsp(x) { twodelay(x, 400) + twodelay(x, 800) }";
    ck_assert(program_mmm_bytecode(accepted(NULL, text), listing));
    assert_contains(listing->str, "fn fbdelay(x, fb, t) state_size:1004\n");
    assert_contains(listing->str, "fn twodelay(x, t) state_size:2008\n");
    assert_contains(listing->str, "fn dsp(x) state_size:4016\n");
    assert_contains(listing->str, "fn pairs(x) state_size:19\n");
    assert_contains(listing->str, "SHIFTSTATE -2008\n");
}

START_TEST(the_traps_are_warned_of) {
    static const char *const CASES[][2] = {
        {"fn dsp() { make()() }", "state-reset "},
        {"fn apply(f) { f() } fn dsp() { apply(count) }", "state-reset "},
        {"let c = make(); fn dsp() { c() + c() }", "state-shared "},
        {"let c = make(); fn dsp(x) { c() + if (x) c() else 0 }", "state-shared "},
        {"fn dsp() { let c = count; c() + c() }", "state-reset state-shared "},
        {"fn down(n) { if (n > 0) down(n - 1) else 0 } fn dsp(x) { down(x) + make()() }",
         "state-reset "},
        {"let c = make(); fn dsp(x) { if (x) c() else if (x < 0) c() else c() }", ""},
        {"let c = make(); let warm = c(); fn dsp() { c() + count() + count() }", ""},
        {"let c = make(); fn dsp(x) { if (x) { c = make() }; c() }", ""},
        {"let c = make(); fn dsp(x) { if (x) { c = { let d = make(); || d() } }; c() }", ""},
        {"fn dsp(x) { let f = |y| y + x; f(1) + f(2) }", ""},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        const char *text = arena_printf(
            test_arena(), "fn count() { self + 1 } fn make() { | | count() } %s", CASES[i][0]);
        const GPtrArray *diagnostics = accepted(NULL, text)->context->diagnostics;
        GString *codes = arena_string(test_arena());
        for (guint j = 0; j < diagnostics->len; j++) {
            const Diagnostic *warning = diagnostics->pdata[j];
            ck_assert_int_eq(warning->severity, SEVERITY_WARNING);
            g_string_append_printf(codes, "%s ", warning->code);
        }
        ck_assert_msg(g_str_equal(codes->str, CASES[i][1]), "%s: %s", CASES[i][0], codes->str);
    }
}

START_TEST(what_is_no_graph_says_why_and_runs) {
    static const char *const CASES[][2] = {
        {"fn f(n) { if (n > 0) f(n - 1) + f(n - 2) else 1 } fn dsp(x) { f(x) }", "recursion"},
        {"fn dsp(x) { (if (x) |y| y else |y| 0)(2) }", "which function"},
        {"let f = || 2; fn dsp(x) { let y = f(); f = || 3; y }", "which function"},
        {"let d = |x| delay(4, x, 1); fn dsp(x) { d(2) + d(x) }", "this delay"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        const Program *program = accepted(NULL, CASES[i][0]);
        ck_assert_ptr_nonnull(program->why_no_signals);
        assert_contains(program->why_no_signals->message, CASES[i][1]);
        ck_assert_double_eq(record(program, ENGINE_BOTH, "1", 1)->values[0], 2);
    }
}

START_TEST(an_arm_not_taken_leaves_no_taint) {
    Settings settings = settings_default();
    const char *text = "fn sum(x) { self + 1 / x } fn dsp(x) { if (x) sum(x) else sqrt(-x) }";
    for (int bits = 0; bits <= 80; bits += 80) {
        settings.bits = bits; // bits are computed on the lowered graph
        const Block *block = record(accepted(&settings, text), ENGINE_DEFAULT, "1,0,-4,2", 4);
        ck_assert_double_eq(block->values[2], 2);
        ck_assert_double_eq(block->values[3], 1.5);
        for (size_t i = 0; i < block->count; i++) {
            ck_assert_uint_eq(block->taints[i], 0);
        }
    }
}

START_TEST(a_taint_names_its_operator) {
    static const char *const TEXTS[] = {
        "fn dsp(x) { 2 / (x + 1) + 1 / x }",
        "fn dsp(x) { 2 / (x + 1) + 1 / x + (if (x) sin else cos)(0) }"};
    for (size_t i = 0; i < G_N_ELEMENTS(TEXTS); i++) {
        const Program *program = accepted(NULL, TEXTS[i]);
        Taint taint = record(program, ENGINE_BOTH, "1,0", 2)->taints[1];
        ck_assert_int_eq(taint_tick(taint), 1);
        Span span = graph_node(program->graph, taint_node(taint))->origin->span;
        ck_assert_uint_eq(span_position(span).column, 29);
    }
}

START_TEST(a_lifted_undefined_number_is_a_hazard) {
    const Diagnostic *hazard = last_diagnostic(accepted(NULL, "fn dsp() { $lift_f(1 / 0) }"));
    ck_assert_int_eq(hazard->severity, SEVERITY_HAZARD);
    ck_assert_str_eq(hazard->code, "division-by-zero");
}

// Each tick makes a cycle of closures, and a chain that only a variable out of use could keep.
START_TEST(closures_are_reclaimed) {
    Settings settings = settings_default();
    settings.limits[LIMIT_MEMORY] = 1 << 20;
    const char *text = "let kept = || 0\n"
                       "fn dsp(x) {\n"
                       "    letrec loop = |n| if (n > 0) loop(n - 1) else delay(50, x, 0)\n"
                       "    let old = kept\n"
                       "    kept = || loop(1)\n"
                       "    old()\n"
                       "}";
    const Block *block = record(accepted(&settings, text), ENGINE_BOTH, "ramp", 20000);
    ck_assert_ptr_nonnull(block);
    ck_assert_double_eq(block->values[19999], 19998);
}

START_TEST(runs_without_end_meet_a_limit) {
    Settings settings = settings_default();
    settings.limits[LIMIT_MEMORY] = 100 << 20;
    settings.limits[LIMIT_STEPS] = settings.limits[LIMIT_WORK] = 200000;
    settings.limits[LIMIT_DEPTH] = 10000;
    const char *const CASES[][2] = {
        {"fn f(x) { 1 + f(x) } fn dsp(x) { if (x) f(x) else 0 }", "depth"},
        {tower("fn f0(x) { x }", "$(x) + $(x)", 60, "fn dsp(x) { top(x) }"), "work"},
        {"let f = || 0; fn dsp(x) { let g = f; f = || delay(100000, g(), 0); f() }", "memory"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(CASES) * G_N_ELEMENTS(ENGINES); i++) {
        const Program *program = accepted(&settings, CASES[i / 2][0]);
        ck_assert_ptr_null(record(program, ENGINES[i % 2], "step", 100));
        ck_assert_str_eq(last_diagnostic(program)->code, "limit");
        assert_contains(last_diagnostic(program)->message, CASES[i / 2][1]);
    }
}

START_TEST(programs_that_explode_are_refused) {
    Settings settings = settings_default();
    settings.limits[LIMIT_STEPS] = settings.limits[LIMIT_NODES] = 200000;
    const char *const TEXTS[] = {
        repeated("fn dsp() { ", "(", 30000, ""),
        repeated("fn dsp() { ", "x = ", 30000, ""),
        repeated("", "fn f() { ", 30000, ""),
        repeated("let ", "(", 30000, ""),
        tower("fn f0(x) { (x, x) }", "$($(x))", 30, "fn dsp() { 1 }"),
        "fn dsp(x) { ${ letrec f = |n, c| if (n) f(n - 1, `($c + $c)) else c; f(60, `x) } }",
        "fn f(x) { f(x) } fn dsp(x) { f(x) }",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(TEXTS); i++) {
        ck_assert_str_eq(refusal_of(&settings, "a.mmm", TEXTS[i])->code, "limit");
    }
}

START_TEST(long_programs_are_ordinary) {
    const char *const TEXTS[] = {
        repeated("fn dsp(x) { 0", " + x", 100000, " }"),
        repeated("fn dsp(x) { let y = 80000\n", "let y = y + x\n", 20000, "y }"),
        "fn f(n) { if (n > 0) 2.5 + f(n - 1) else 0 } fn dsp(x) { f(40000 * x) }",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(TEXTS); i++) {
        ck_assert_double_eq(record(accepted(NULL, TEXTS[i]), ENGINE_BOTH, "1", 1)->values[0],
                            100000);
    }
}
