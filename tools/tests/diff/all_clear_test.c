// What `agree` and `rounding` cover, and what a report says of it.
#include "tools/tests/diff/diff_support.h"

#include <sndfile.h>
#include <sys/stat.h>

static const char *faust_text(const char *process) {
    return arena_printf(test_arena(), "import(\"stdfaust.lib\"); t = ba.time; process = %s;",
                        process);
}

#define PAIR(status, ours, ...) pair(status, ours, (const char *[]){__VA_ARGS__, NULL, NULL, NULL})

// `rest` is the other program, and up to three options.
static const json_t *pair(int status, const char *ours, const char *const *rest) {
    return DIFF(status, "--language=faust", "-e", faust_text(ours), "--against-expression",
                faust_text(rest[0]), rest[1], rest[2], rest[3]);
}

static const json_t *member(const json_t *results, const char *key) {
    return json_object_get(json_array_get(results, 0), key);
}

static const char *fragile_message(const json_t *results) {
    ck_assert(member(results, "fragile"));
    return json_string_value(json_object_get(member(results, "fragile"), "message"));
}

static const json_t *covered(const json_t *results, const char *key) {
    return json_object_get(member(results, "coverage"), key);
}

START_TEST(the_stimuli_reach_what_is_far_or_hidden) {
    const char *const pairs[][2] = {
        {"t > 20 * ma.SR", "t > 21 * ma.SR"},
        {"@(int(0.5 * ma.SR))", "@(min(65535, int(0.5 * ma.SR)))"},
        {"@(hslider(\"d\", 1, 1, 200000, 1))", "@(min(131071, hslider(\"d\", 1, 1, 200000, 1)))"},
        {"*(nentry(\"m\", 0, 0, 9, 1) == 6)", "*(2 * (nentry(\"m\", 0, 0, 9, 1) == 6))"},
        {"*(hslider(\"x\", 0, 0, 1, 0.001) > 0.123)", "*(hslider(\"x\", 0, 0, 1, 0.001) >= 0.123)"},
        {">(0.123)", ">=(0.123)"},
        {"*(prod(i, 3, checkbox(\"a%i\")) * prod(i, 3, 1 - checkbox(\"b%i\")))",
         "*(0) : attach(_, sum(i, 3, checkbox(\"a%i\") + checkbox(\"b%i\")))"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        assert_verdict(PAIR(1, pairs[i][0], pairs[i][1]), "mismatch");
    }
}

START_TEST(coverage_names_what_was_not_heard) {
    const char *program = "select2(checkbox(\"c\"), _, 7) + ma.SR";
    const json_t *results =
        PAIR(0, program, program, "--input=noise", "--ticks=100", "--sample-rate=8000,96000");
    ck_assert_int_eq(json_integer_value(covered(results, "stimuli")), 2);
    ck_assert_int_eq(json_integer_value(covered(results, "ticks")), 200);
    ck_assert_int_eq(json_integer_value(json_array_get(covered(results, "sample_rates"), 1)),
                     96000);
    const json_t *place = json_array_get(covered(results, "unexercised"), 0);
    ck_assert_str_eq(text_of(place, "message"), "the second branch of `select2`");
    results = PAIR(0, program, program);
    ck_assert_uint_eq(json_array_size(covered(results, "unexercised")), 0);
    ck_assert_int_eq(json_integer_value(json_array_get(covered(results, "sample_rates"), 1)),
                     192000);
}

START_TEST(an_input_file_is_run_whole) {
    const char *sound = test_path("late.wav");
    ck_assert_int_eq(MRSEM("eval", "-e", "output I0;", "--input=parts:zero/step*0.9@700000",
                           "--ticks=700001", "-o", sound)
                         .status,
                     0);
    ck_assert_double_eq(number_field(PAIR(1, "_", "min(0.5)", "--input", sound), 0, "tick"),
                        700000);
}

START_TEST(controls_that_differ_get_a_remark) {
    const json_t *results =
        PAIR(0, "*(hslider(\"g\", 1, 0, 2, 1))", "*(hslider(\"g\", 1, 0, 3, 1))", "--ticks=9");
    assert_contains(json_string_value(
                        json_object_get(json_array_get(member(results, "remarks"), 0), "message")),
                    "1 in [0, 2] in <inline>, but 1 in [0, 3]");
}

#define SHORT_BY_A_TIE "@(int(49 * (1 / 49.0) * 100))"

START_TEST(a_tie_is_followed_and_excuses_nothing_else) {
    assert_contains(fragile_message(PAIR(0, "@(100) : + ~ *(0.5)", SHORT_BY_A_TIE " : + ~ *(0.5)")),
                    "cast to int is on a tie");
    const json_t *results =
        PAIR(1, "@(100) : + ~ *(0.5)", SHORT_BY_A_TIE " : + ~ *(0.5) : *(1 + 1e-9 * (t > 5000))");
    ck_assert_double_eq(number_field(results, 0, "tick"), 5001);
    ck_assert(member(results, "tie"));
    assert_verdict(PAIR(0, "@(100) : @(200)", SHORT_BY_A_TIE " : @(int(49 * (1 / 49.0) * 200))"),
                   "rounding");
    assert_verdict(PAIR(1, "ba.beat(120)", "ba.beat(60)", "--ticks=70000"), "mismatch");
}

#define CHAOS(body) "(\\(x).(" body " + 0.3 * (t == 0)) ~ _ : -(0.6))"

START_TEST(after_chaos_the_level_and_the_spectrum_count) {
    const char *ours = CHAOS("3.9 * x * (1 - x)");
    const char *late[] = {" * (1 - 0.1 * (t > 300))", " * (1 - 2 * (t > 300) * (t % 2))"};
    for (size_t i = 0; i < G_N_ELEMENTS(late); i++) {
        assert_verdict(PAIR(1, ours,
                            arena_printf(test_arena(), "%s%s", CHAOS("3.9 * (x - x * x)"), late[i]),
                            "--ticks=30000"),
                       "mismatch");
    }
}

START_TEST(nothing_beside_chaos_hides_its_level) {
    const char *const cases[][2] = {{"+(1000 * (t == 0))", "--from=0"},
                                    {"select2(t % 1024 < 900, 1000)", "--from=0"},
                                    {"+(0 / float(t % 200 != 0))", "--from=0"},
                                    {"_", "--from=1100"}};
    const char *form = "%s : %s";
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *after = cases[i][0];
        const char *from = cases[i][1];
        const char *ticks = g_str_equal(from, "--from=0") ? "--ticks=5000" : "--ticks=170";
        const char *ours = arena_printf(test_arena(), form, CHAOS("3.9 * x * (1 - x)"), after);
        const char *honest = arena_printf(test_arena(), form, CHAOS("3.9 * (x - x * x)"), after);
        const char *stuck = arena_printf(
            test_arena(), form, "select2(t < 300, -0.3, " CHAOS("3.9 * x * (1 - x)") ")", after);
        assert_verdict(PAIR(0, ours, honest, from, ticks), "rounding");
        assert_verdict(PAIR(1, ours, stuck, from, ticks), "mismatch");
    }
}

static const char *trace_of(const char *process, const char *name) {
    const char *path = test_path(name);
    Outcome run =
        MRSEM("eval", "--language=faust", "-e", faust_text(process), "--ticks=5000", "-o", path);
    ck_assert_int_eq(run.status, 0);
    return path;
}

#define TRACED(status, ours, theirs, name)                                                         \
    DIFF(status, "--language=faust", "-e", faust_text(ours), "--against", trace_of(theirs, name))
#define LOGISTIC CHAOS("3.9 * x * (1 - x)")
#define REGROUPED CHAOS("3.9 * (x - x * x)")

START_TEST(a_nan_on_one_side_hides_no_level) {
    const char *ours = "sqrt(" LOGISTIC ")";
    TRACED(0, ours, "sqrt(" REGROUPED ")", "a.csv");
    assert_verdict(TRACED(1, ours, "sqrt(" LOGISTIC " - (t > 300))", "a.csv"), "mismatch");
}

START_TEST(the_last_place_of_a_huge_sample_hides_no_level) {
    const char *names[] = {"a.wav", "a.csv"};
    const char *ours = LOGISTIC " + 1e20 * (t == 0)";
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        assert_verdict(TRACED(0, ours, REGROUPED " + 1e20 * (t == 0)", names[i]), "rounding");
        assert_verdict(TRACED(1, ours, LOGISTIC " * (t < 300) + 1e20 * (t == 0)", names[i]),
                       "mismatch");
    }
}

START_TEST(an_undefined_sample_excuses_no_level_elsewhere) {
    const char *honest = CHAOS("3.9 * (x - x * x)");
    const char *muted = CHAOS("3.9 * x * (1 - x)") " * (t < 300)";
    const int ticks[] = {0, 400, 4900};
    for (size_t i = 0; i < G_N_ELEMENTS(ticks); i++) {
        const char *ours = arena_printf(test_arena(), "%s + 50 * (int(3e9 * (t == %d)) > 0)",
                                        CHAOS("3.9 * x * (1 - x)"), ticks[i]);
        assert_verdict(PAIR(0, ours, honest, "--ticks=5000"), "undefined");
        assert_verdict(PAIR(1, ours, muted, "--ticks=5000"), "mismatch");
    }
}

START_TEST(rounding_puts_only_a_small_number_in_place_of_a_nan) {
    const char *edge = "select2(t == 5, 0, sqrt(0.3 - 0.1 * 3))";
    assert_verdict(PAIR(0, edge, "0", "--ticks=100"), "rounding");
    assert_verdict(PAIR(0, edge, "1000 * (t == 5)", "--ticks=100"), "undefined");
    assert_verdict(PAIR(0, "1000 * (t == 5)", edge, "--ticks=100"), "undefined");
}

#define ROOT_OF_LESS "sqrt(0.3 - 0.1 * 3)"

START_TEST(a_nan_or_a_huge_number_excuses_no_other_sample) {
    const char *const cases[][2] = {
        {"(t == 39) | (t == 41)", ROOT_OF_LESS},
        {"(t == 39) | (t == 41)", "1e30 * sin(t)"},
        {"t != 40", ROOT_OF_LESS},
        {"t != 40", "1e30 * sin(t)"},
        {"t % 5 != 0", "1e300 * sin(t)"},
        {"t < 30", "sqrt(0.1 * t + 0.3 - 0.1 * t - 0.3)"},
    };
    const char *form = "select2(%s, 0.5 + %d * (t == 40), %s)";
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *ours = arena_printf(test_arena(), form, cases[i][0], 0, cases[i][1]);
        const char *wrong = arena_printf(test_arena(), form, cases[i][0], 1000, cases[i][1]);
        ck_assert_double_eq(number_field(PAIR(1, ours, wrong, "--ticks=100"), 0, "tick"), 40);
    }
}

// Neither as a neighbour, nor by the lone samples that its last place makes.
START_TEST(what_replaces_an_overflow_excuses_no_other_sample) {
    const char *const overflows[] = {"(t == 3039) | (t == 3041)", "t < 3000"};
    const char *form = "select2(%s, 0.5 + %d * (t == 3040), %s)";
    const char *folded = "1e290 * (t + 0.1)";
    for (size_t i = 0; i < G_N_ELEMENTS(overflows); i++) {
        const char *ours =
            arena_printf(test_arena(), form, overflows[i], 0, "1e300 * (t + 0.1) * 1e10 / 1e20");
        const char *honest = arena_printf(test_arena(), form, overflows[i], 0, folded);
        const char *wrong = arena_printf(test_arena(), form, overflows[i], 1000, folded);
        assert_verdict(PAIR(0, ours, honest, "--ticks=3100"), "rounding");
        ck_assert_double_eq(number_field(PAIR(1, ours, wrong, "--ticks=3100"), 0, "tick"), 3040);
    }
}

START_TEST(what_replaces_an_undefined_number_excuses_no_other_sample) {
    const char *form = "select2((t == 39) | (t == 41), 0.5 + %d * (t == 40), %s)";
    const char *ours = arena_printf(test_arena(), form, 0, "max(-60, log10(0 * t))");
    const char *honest = arena_printf(test_arena(), form, 0, "1e30 * sin(t)");
    const char *wrong = arena_printf(test_arena(), form, 1000, "1e30 * sin(t)");
    assert_verdict(PAIR(0, ours, honest, "--ticks=100"), "undefined");
    ck_assert_double_eq(number_field(PAIR(1, ours, wrong, "--ticks=100"), 0, "tick"), 40);
}

START_TEST(a_huge_undefined_number_of_the_other_side_excuses_no_other_sample) {
    const char *form = "select2((t == 39) | (t == 41), 0.5 + %d * (t == 40), %s)";
    const char *huge = "1e30 * sin(t) * (max(-60, log10(0 * t)) < 0)";
    const char *ours = arena_printf(test_arena(), form, 0, "0");
    const char *honest = arena_printf(test_arena(), form, 0, huge);
    const char *wrong = arena_printf(test_arena(), form, 1000, huge);
    assert_verdict(PAIR(0, ours, honest, "--ticks=100"), "undefined");
    ck_assert_double_eq(number_field(PAIR(1, ours, wrong, "--ticks=100"), 0, "tick"), 40);
}

START_TEST(only_what_a_run_gives_may_replace_an_overflow) {
    const char *edge = "select2(t == 5, 0, 1.7976931348623157e308 * (1.0000000000000002 + 0 * t))";
    assert_verdict(PAIR(0, edge, "1.7976931348623157e308 * (t == 5)", "--ticks=100"), "rounding");
    assert_verdict(PAIR(1, edge, "-7 * (t == 5)", "--ticks=100"), "mismatch");
    assert_verdict(PAIR(1, "-7 * (t == 5)", edge, "--ticks=100"), "mismatch");
    assert_verdict(PAIR(0, "select2(t == 5, 0, " ROOT_OF_LESS ")",
                        "select2(t == 5, 0, 1e308 * (t + 1))", "--ticks=100"),
                   "undefined");
}

START_TEST(the_true_value_may_replace_an_overflow) {
    const char *ours = "_ * 1e30 * 1e20 / 1e25";
    const char *const rest[] = {"--precision=single", "--input=noise", "--ticks=100"};
    assert_verdict(PAIR(0, ours, "*(1e25)", rest[0], rest[1], rest[2]), "rounding");
    const json_t *results = PAIR(1, ours, "*(1e25 * (t != 40))", rest[0], rest[1], rest[2]);
    ck_assert_double_eq(number_field(results, 0, "tick"), 40);
    assert_verdict(PAIR(1, ours, "*(0)", rest[0], rest[1], "--ticks=1"), "mismatch");
}

// Each overflows near tick 4000: the first in its product, some 20 ticks before the second.
#define UNSTABLE "((t == 0) : + ~ (*(37) : /(31)))"
#define FOLDED "((t == 0) : + ~ *(37 / 31))"

START_TEST(overflow_may_begin_a_little_early_or_late) {
    const char *const pairs[][2] = {
        {FOLDED " <: _ - 0.5 * _'", FOLDED " <: (_ * 1000 - 500 * _') / 1000"},
        {"exp(t % 720) * (3 / 7)", "exp(t % 720) * 300 / 700"},
        {"exp(t % 720) * 300 / 700", "exp(t % 720) * (3 / 7)"},
        {UNSTABLE, FOLDED},
        {"sin(" UNSTABLE ")", "sin(" FOLDED ")"},
        {FOLDED " <: _ * 0.3 - _ * 0.2", FOLDED " * 0.1"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        assert_verdict(TRACED(0, pairs[i][0], pairs[i][1], "a.csv"), "rounding");
    }
}

START_TEST(an_overflow_excuses_no_fault_near_it) {
    const char *const pairs[][2] = {
        {UNSTABLE, FOLDED " * (1 + 1e10 * (t > 3900))"},
        {UNSTABLE, FOLDED " * (1 - 0.01 * (t == 4000))"},
        {UNSTABLE, "min(1e308, " FOLDED ")"},
        {"sin(" UNSTABLE ")", "select2(t > 3990, sin(" FOLDED "), 0)"},
        {"sin(" UNSTABLE ")", "select2(t > 4100, sin(" FOLDED "), 1e308 * t)"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        assert_verdict(TRACED(1, pairs[i][0], pairs[i][1], "a.csv"), "mismatch");
    }
}

START_TEST(an_infinity_keeps_its_sign) {
    const char *ours = "1e308 * (t + 5)";
    const char *const wrong[] = {"-1e308 * (t + 5)", "1e308 * (t + 5) * (1 - 2 * (t == 40))"};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++) {
        assert_verdict(PAIR(1, ours, wrong[i], "--ticks=100"), "mismatch");
        assert_verdict(TRACED(1, ours, wrong[i], "a.csv"), "mismatch");
    }
    assert_verdict(TRACED(0, "1e308 * (t + 5) - 1e308 * (t + 2)", "1e308 * 3", "a.csv"),
                   "rounding");
}

START_TEST(runs_that_blow_up_excuse_no_silence) {
    const char *ours = CHAOS("4.000001 * x * (1 - x)");
    assert_verdict(TRACED(0, ours, CHAOS("4.000001 * (x - x * x)"), "a.csv"), "rounding");
    const char *stuck = arena_printf(test_arena(), "select2(t < 60, 0, %s)", ours);
    assert_verdict(TRACED(1, ours, stuck, "a.csv"), "mismatch");
}

START_TEST(a_huge_number_has_not_blown_up) {
    const json_t *results = PAIR(1, "select2(t % 2, 1e30, 1e305) * (_ + 2.1)",
                                 "select2(t % 2, 1e30, 1e305 * (1 + 0.5 * (t == 501))) * (_ + 2.1)",
                                 "--input=noise", "--ticks=1000");
    ck_assert_double_eq(number_field(results, 0, "tick"), 501);
}

START_TEST(a_tie_in_a_table_is_followed) {
    const char *ours = "@(rdtable(2, int(49 * (1 / 49.0) * 100), t % 2))";
    assert_contains(fragile_message(PAIR(0, ours, "@(100)", "--input=noise", "--ticks=600")),
                    "cast to int is on a tie");
    assert_verdict(PAIR(1, ours, "@(100) : *(1.01)", "--input=noise", "--ticks=600"), "mismatch");
}

START_TEST(an_undefined_operation_excuses_only_what_it_could_do) {
    const char *ours = "int(3e9 * (t == 0)) : float : + ~ *(0.5)";
    assert_verdict(PAIR(0, ours, "-2147483648.0 * (t == 0) : + ~ *(0.5)"), "undefined");
    ck_assert_double_eq(
        number_field(PAIR(1, ours, "-2147483648.0 * (t == 0) + (t == 500) : + ~ *(0.5)"), 0,
                     "tick"),
        500);
}

START_TEST(a_tolerance_decides_by_level) {
    const json_t *results = PAIR(0, "_", "*(1.001)", "--tolerance=-59");
    assert_verdict(results, "rounding");
    ck_assert_double_eq_tol(number_field(results, 0, "error_db"), -60, 1e-6);
    assert_verdict(PAIR(1, "_", "*(1.001)", "--tolerance=-61"), "mismatch");
    assert_verdict(PAIR(1, "_", "_ + 1e10 - 1e10", "--tolerance=-200"), "mismatch");
}

START_TEST(a_level_is_measured_at_any_size) {
    const char *const pairs[][3] = {{"*(0)", "+ ~ *(2)", "--from=0"},
                                    {"*(0)", "*(1e200)", "--from=0"},
                                    {"*(0)", "*(1e-200)", "--from=0"},
                                    {"_ + 1e200 * (t == 0)", "1e200 * (t == 0) - _", "--from=1"}};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        assert_verdict(
            PAIR(1, pairs[i][0], pairs[i][1], pairs[i][2], "--tolerance=-90", "--ticks=2000"),
            "mismatch");
    }
    assert_verdict(PAIR(0, "*(0) <: /", "_", "--tolerance=-90", "--ticks=9"), "undefined");
}

START_TEST(a_huge_sample_makes_no_other_agree) {
    const char *shorter = SHORT_BY_A_TIE " + 1e20 * (t == 0)";
    assert_verdict(PAIR(0, "@(100) + 1e20 * (t == 0)", shorter, "--input=noise", "--ticks=600"),
                   "rounding");
    assert_verdict(PAIR(0, "_ + 1e20 * (t == 0)", "1e20 * (t == 0) - _", "--input=noise",
                        "--ticks=9", "--tolerance=-90"),
                   "rounding");
}

START_TEST(many_undefined_operations_excuse_no_more_than_one) {
    const char *silent = "(sum(i, 6, db(i)) + db(300) : + ~ *(0.5)) "
                         "with { db(k) = max(-60, log10(float(t != k))); }";
    const char *ours = arena_printf(test_arena(), SHORT_BY_A_TIE " + %s", silent);
    const char *theirs = arena_printf(test_arena(), "@(100) * (1 + (t > 400)) + %s", silent);
    const char *trace = test_path("trace.csv");
    ck_assert_int_eq(MRSEM("eval", dsp_file("theirs.dsp", faust_text(theirs)), "--input=noise",
                           "--ticks=600", "-o", trace)
                         .status,
                     0);
    const json_t *results =
        DIFF(1, dsp_file("ours.dsp", faust_text(ours)), "--against", trace, "--input=noise");
    ck_assert_double_eq(number_field(results, 0, "tick"), 401);
}

static const json_t *clocked_pair(int status, const char *ours, const char *theirs) {
    const char *form = "n = n' + 1; output sample(%s);";
    return DIFF(status, "-e", arena_printf(test_arena(), form, ours), "--against-expression",
                arena_printf(test_arena(), form, theirs), "--input=noise", "--ticks=400");
}

START_TEST(rounding_excuses_only_the_count_that_it_can_change) {
    const char *rounded = "I0 + 100.1 - 100.1, n < 100";
    assert_verdict(clocked_pair(1, rounded, "I0, n < 20"), "mismatch");
    assert_verdict(clocked_pair(1, "I0, n < 20", rounded), "mismatch");
    const char *on_a_tie = "I0, n < int(49 * (1 / 49.0) * 100)";
    assert_verdict(clocked_pair(0, rounded, on_a_tie), "rounding");
    assert_verdict(clocked_pair(0, on_a_tie, rounded), "rounding");
    assert_verdict(clocked_pair(1, on_a_tie, "I0 + 100.1 - 100.1, n < 90"), "mismatch");
}

START_TEST(a_tie_may_not_stop_a_clock_early) {
    const char *ours = "int(49 * (1 / 49.0) * 100) + I0 * (n > 1), "
                       "(n < 2) | (int(49 * (1 / 49.0) * 100) < 100)";
    assert_verdict(clocked_pair(1, ours, "100 + 7 * (n > 1) + 0 * I0, n > 0"), "mismatch");
    assert_verdict(clocked_pair(0, ours, "100 + 0 * I0, n < 2"), "rounding");
}

START_TEST(no_sample_of_a_trace_is_dropped) {
    const char *trace = dsp_file("a.csv", "out0,out1\n1,1\n1,1\n1,\n1,\n");
    const char *ends_in_time = "n = n' + 1; output 1, sample(1, n < 3);";
    assert_verdict(DIFF(0, "-e", ends_in_time, "--against", trace), "agree");
    assert_verdict(DIFF(0, "-e", ends_in_time, "--against", trace, "--ticks=1"), "agree");
    assert_verdict(DIFF(1, "-e", "n = n' + 1; output 1, sample(1, n < 2);", "--against", trace),
                   "mismatch");
    assert_reports(MRSEM("diff", "-e", "output 1, 1;", "--against", trace), 2,
                   "has 2 numbers for out1, but the run has 4");
}

START_TEST(only_faust_has_another_process) {
    Outcome run = MRSEM("diff", "-e", "output 1;", "--against-expression", "output 1;",
                        "--against-process=other");
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, "--against-process names a definition");
}

START_TEST(exact_says_where_the_accuracy_is_lost) {
    const char *meter = dsp_file("a.dsp", faust_text("an.ms_envelope_rect(0.4)"));
    const char *input = "--input=parts:noise/noise*0.01@441000";
    const json_t *results =
        DIFF(0, meter, "--against=exact", "--precision=single", input, "--seconds=11");
    assert_verdict(results, "rounding");
    ck_assert(fragile_message(results));
    assert_verdict(DIFF(1, meter, "--against=exact", "--precision=single", input, "--seconds=11",
                        "--deny=fragile"),
                   "rounding");
    results = DIFF(0, "-e", "output I0 / 3;", "--against=exact", "--precision=single");
    ck_assert(!member(results, "fragile"));
    ck_assert_double_lt(number_field(results, 0, "error_db"), -140);
    assert_contains(fragile_message(DIFF(0, "-e", "output I0 + 1e15 - 1e15;", "--against=exact")),
                    "magnifies");
}

#define EXACT(process, ...)                                                                        \
    DIFF(0, "--language=faust", "-e", faust_text(process), "--against=exact",                      \
         "--precision=single", __VA_ARGS__)

// The slope of log(cosh(x)) between two samples, unless they are too near each other.
#define SLOPE(near)                                                                                \
    "\\(x).(select2(abs(x - x') <= " near ", (log(ma.cosh(x)) - log(ma.cosh(x'))) / (x - x'), x))"

START_TEST(blame_goes_to_what_is_heard) {
    const char *input = "--input=parts:cycle:1,1,0/noise@99/noise*0.001@5000/zero@9000";
    const char *const programs[] = {
        SLOPE("0.001"),
        SLOPE("0.001") " : fi.lowpass(1, 5000) : @(700)",
        // Beside a greater error that is muted, and a root at its edge that is not chosen.
        "_ <: " SLOPE("0.001") " + (_ + 1e6 - 1e6) * (t < 0)",
        SLOPE("0.001") " : select2(t < 0, _, sqrt(0.3 - (t * 0 + 3) / 10))",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(programs); i++) {
        const char *message = fragile_message(EXACT(programs[i], input, "--ticks=10000"));
        assert_contains(message, "this `log` magnifies");
        assert_contains(message, "; near tick ");
    }
}

START_TEST(exact_finds_the_worst_level) {
    const char *const cases[][2] = {{SLOPE("0.001"), "noise:1*0.001"},
                                    {SLOPE("0.003"), "noise:1*0.003"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const json_t *results = EXACT(cases[i][0], "--ticks=4000");
        assert_contains(fragile_message(results), "this `log` magnifies");
        assert_contains(text_field(results, 0, "command"), cases[i][1]);
    }
    ck_assert_double_gt(number_field(EXACT(SLOPE("0.001"), NULL), 0, "error_db"), -30);
}

#define LOG_OF_ZERO_IF_SINGLE                                                                      \
    "--language=faust", "-e", "process = log(1 - cos(_ * 0.0001));", "--precision=single",         \
        "--against=exact"

START_TEST(no_tolerance_clears_an_infinity_against_exact) {
    const json_t *results = DIFF(1, LOG_OF_ZERO_IF_SINGLE, "--tolerance=-100");
    assert_verdict(results, "mismatch");
    ck_assert_str_eq(text_field(results, 0, "expected"), "-inf");
    assert_contains(
        MRSEM("diff", LOG_OF_ZERO_IF_SINGLE, "--tolerance=-100", "--input=noise", "--ticks=9").out,
        "no tolerance allows an infinite difference; in the other samples the error is -inf dB");
    // Both sides have this infinity.
    assert_verdict(DIFF(0, LOG_OF_ZERO_IF_SINGLE, "--tolerance=-100", "--input=zero", "--ticks=9"),
                   "agree");
}

START_TEST(a_sample_that_is_finite_on_either_side_only_is_fragile) {
    const json_t *results =
        DIFF(1, LOG_OF_ZERO_IF_SINGLE, "--input=noise", "--ticks=1000", "--deny=fragile");
    assert_verdict(results, "rounding");
    assert_contains(fragile_message(results), "this `log` is at the edge of its domain");
    assert_contains(MRSEM("diff", LOG_OF_ZERO_IF_SINGLE, "--input=noise", "--ticks=1000").out,
                    "some samples are finite on one side only");
    const char *const sides[] = {"sqrt(0.3 - 0.1 * 3)", "0"};
    for (size_t i = 0; i < G_N_ELEMENTS(sides); i++) {
        results = PAIR(1, sides[i], sides[1 - i], "--ticks=4", "--deny=fragile");
        assert_verdict(results, "rounding");
        assert_contains(fragile_message(results), "this `sqrt` is at the edge of its domain");
    }
}

START_TEST(an_audible_error_with_no_culprit_is_fragile) {
    const char *const cases[][3] = {
        {"process = _ * 100 : exp <: _ / (1 + _);"},
        {"process = _ * 200 : exp : log;"},
        {"process = _ * 200 : exp : log;", "--tolerance=-100"},
        {"process = _ * (16777217.0 > 16777216.0);"},
        {"process = _ <: (_ + 1e9) - 1e9, _ * 1e30 * 1e30 * 1e-30 * 1e-30;", "--input=noise",
         "--ticks=600"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const json_t *results =
            DIFF(1, "--language=faust", "-e", cases[i][0], "--against=exact", "--precision=single",
                 "--deny=fragile", cases[i][1], cases[i][2]);
        assert_contains(fragile_message(results), "no operation was found to blame");
        ck_assert_int_eq(json_integer_value(json_object_get(member(results, "fragile"), "line")),
                         1);
    }
}

START_TEST(a_difference_that_is_only_tolerated_is_not_fragile) {
    const json_t *results = PAIR(0, "100", "101", "--tolerance=-20", "--deny=fragile");
    assert_verdict(results, "rounding");
    ck_assert(!member(results, "fragile"));
}

START_TEST(a_huge_sample_hides_no_error_in_another_window) {
    const char *program =
        "t = (+(1) ~ _) - 1; process = select2(t == 0, (_ + 1e17) - 1e17, 1e200);";
    const json_t *results = DIFF(1, "--language=faust", "-e", program, "--against=exact",
                                 "--input=noise", "--ticks=600", "--deny=fragile");
    assert_verdict(results, "rounding");
    assert_contains(fragile_message(results), "near tick 256 the error is as large as the signal");
}

START_TEST(a_faint_signal_that_is_lost_is_fragile) {
    const char *input = "--input=parts:noise/noise*0.0003@40000";
    const char *running_mean = "^(2) : + ~ _ <: (_ - @(4000)) / 4000";
    assert_contains(fragile_message(EXACT(running_mean, input, "--ticks=60000")),
                    "as large as the signal");
    const char *const sound[] = {"^(2) : si.smooth(0.99)", "fi.lowpass(4, 2000)",
                                 "_ <: _ + 1 - 1 - _", "+(0.5) : ma.tanh : -(ma.tanh(0.5))"};
    for (size_t i = 0; i < G_N_ELEMENTS(sound); i++) {
        ck_assert_msg(!member(EXACT(sound[i], input, "--ticks=60000"), "fragile"), "%s", sound[i]);
    }
}

START_TEST(a_root_at_its_edge_is_named) {
    const char *program =
        dsp_file("a.dsp", "process = sqrt(0.3 - hslider(\"x\", 1, 0, 3, 1) / 10);");
    assert_contains(fragile_message(DIFF(0, program)), "`sqrt` is at the edge of its domain");
}

START_TEST(a_library_finds_its_neighbour) {
    ck_assert_int_eq(mkdir(test_path("lib"), S_IRWXU), 0);
    dsp_file("lib/a.lib", "import(\"b.lib\");");
    dsp_file("lib/b.lib", "value = 2;");
    assert_verdict(
        DIFF(0, dsp_file("a.dsp", "import(\"lib/a.lib\"); process = value;"), "--ticks=2"),
        "agree");
}

static const char *sine_file(const char *name, int encoding) {
    double samples[2000];
    for (size_t i = 0; i < G_N_ELEMENTS(samples); i++) {
        samples[i] = 0.9 * sin(2 * G_PI * 100 * (double)i / 44100);
    }
    SNDFILE *file =
        sf_open(test_path(name), SFM_WRITE,
                &(SF_INFO){.samplerate = 44100, .channels = 1, .format = SF_FORMAT_WAV | encoding});
    sf_write_double(file, samples, G_N_ELEMENTS(samples));
    sf_close(file);
    return test_path(name);
}

START_TEST(a_companded_trace_is_as_exact_as_its_steps) {
    const char *traces[] = {sine_file("a.wav", SF_FORMAT_ALAW), sine_file("u.wav", SF_FORMAT_ULAW)};
    for (size_t i = 0; i < G_N_ELEMENTS(traces); i++) {
        assert_verdict(
            DIFF(0, "-e", "output 0.9 * I0;", "--input=sine:100", "--against", traces[i]),
            "rounding");
        assert_verdict(
            DIFF(1, "-e", "output 0.84 * I0;", "--input=sine:100", "--against", traces[i]),
            "mismatch");
    }
}

START_TEST(both_sides_play_the_same_sound) {
    sine_file("sound.wav", SF_FORMAT_PCM_16);
    const char *program = dsp_file(
        "a.dsp",
        "process = (+(1) ~ _) <: %(3), _ : soundfile(\"s[url:{'sound.wav';'sound.wav'}]\", 2);");
    assert_verdict(DIFF(0, program, "--ticks=3000"), "agree");
    assert_verdict(DIFF(1, program, "--ticks=3000", "--faust",
                        compiler_script("faust \"$@\" && sed -i 's/+ -1/+ -2/' \"$out\"")),
                   "mismatch");
}

START_TEST(generated_code_can_be_the_other_side) {
    const char *program = dsp_file("a.dsp", "process = *(0.25);");
    const char *words[] = {"faust", "-lang", "c", program, "-o", test_path("a.c"), NULL};
    ck_assert(g_spawn_sync(NULL, (char **)words, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL,
                           NULL, NULL));
    assert_verdict(DIFF(0, program, "--against", test_path("a.c")), "agree");
    assert_verdict(DIFF(1, "-e", "output I0 / 5;", "--against", test_path("a.c")), "mismatch");
}

START_TEST(flags_that_we_cannot_run_are_our_refusal) {
    const char *const flags[] = {"--scheduler", "--class-name x", "--one-sample", "-quad"};
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++) {
        assert_reports(MRSEM("diff", "-e", "output 1;", "--faust-flags", flags[i]), 2,
                       "cannot be given");
    }
}

START_TEST(an_input_has_parts) {
    ck_assert_str_eq(MRSEM("eval", "-e", "output I0;", "--input=parts:ramp@1/5,6*2@3", "--ticks=6",
                           "--format=csv")
                         .out,
                     "time,out0\n0,0\n1,0\n2,1\n3,10\n4,12\n5,0\n");
    const char *const wrong[] = {"parts:", "parts:step/zero", "parts:step@5/zero@5", "parts:step*x",
                                 "parts:parts:step"};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++) {
        assert_contains(MRSEM("eval", "-e", "output I0;", "--input", wrong[i]).err,
                        "expected parts:");
    }
}
