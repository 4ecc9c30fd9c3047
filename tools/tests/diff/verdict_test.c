// The judge, on pairs of programs and on traces. No compiler takes part.
#include "tools/tests/diff/diff_support.h"

#define PRELUDE "import(\"stdfaust.lib\"); t = (+(1) ~ _) - 1; frac(x) = x - floor(x);"
#define PHASOR "((+(0.1) : frac) ~ _)"
#define CHAOS "(\\(x).(3.9 * x * (1 - x) + 0.3 * (t == 0)) ~ _)"
#define REGROUPED_CHAOS "(\\(x).(3.9 * (x - x * x) + 0.3 * (t == 0)) ~ _)"
#define SINGLE "--precision=single"

typedef struct {
    const char *ours, *theirs;
    const char *option; // or NULL
} Pair;

static const json_t *compare(int status, Pair pair) {
    Arena *arena = test_arena();
    return DIFF(status, dsp_file("a.dsp", arena_printf(arena, PRELUDE "process = %s;", pair.ours)),
                "--against",
                dsp_file("b.dsp", arena_printf(arena, PRELUDE "process = %s;", pair.theirs)),
                pair.option);
}

static void assert_all(int status, const char *verdict, const Pair *pairs, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const char *found = text_field(compare(status, pairs[i]), 0, "verdict");
        ck_assert_msg(g_str_equal(found, verdict), "%s against %s is %s", pairs[i].ours,
                      pairs[i].theirs, found);
    }
}

START_TEST(the_last_few_places_agree) {
    const Pair pairs[] = {{"*(0.1)", "/(10)", NULL},
                          {"*(0.1)", "/(10)", SINGLE},
                          {"*(1000.1) : /(3)", "/(3) : *(1000.1)", NULL},
                          {"0 / _", "0 / _", NULL}};
    assert_all(0, "agree", pairs, G_N_ELEMENTS(pairs));
}

START_TEST(amplified_rounding_is_rounding) {
    const Pair pairs[] = {
        {PHASOR, "frac((t + 1) * 0.1)", NULL},
        {"(+(0.01) : frac) ~ _", "frac((t + 1) / 100)", SINGLE},
        {PHASOR " <: _ < mem", "frac((t + 1) * 0.1) <: _ < mem", NULL},
        {"\\(x).(select2(x + 0.1 >= 1, x + 0.1, 0)) ~ _ : ==(0)",
         "\\(x).(select2(x + 0.05 + 0.05 >= 1, x + 0.05 + 0.05, 0)) ~ _ : ==(0)", NULL},
        {CHAOS, REGROUPED_CHAOS, NULL},
        {CHAOS, REGROUPED_CHAOS, SINGLE},
        {CHAOS " > 0.97", REGROUPED_CHAOS " > 0.97", NULL},
        {"1 / (0.5 - " CHAOS ")", "1 / (0.5 - " REGROUPED_CHAOS ")", NULL},
        {"_", "_ + 1e10 - 1e10", NULL},
        {"_ + 1e10 - 1e10", "_", NULL},
        {"floor(t / 49)", "floor(t * (1 / 49))", NULL},
        {"atan2(0 - _, -1)", "atan2(-1 * _, -1)", NULL},
    };
    assert_all(0, "rounding", pairs, G_N_ELEMENTS(pairs));
}

START_TEST(small_faults_are_mismatches) {
    const Pair pairs[] = {
        {"fi.lowpass(3, 20)", "*(1.000001) : fi.lowpass(3, 20)", NULL},
        {"fi.lowpass(3, 1000)", "fi.lowpass(3, 1000) * (1 + 1e-12)", NULL},
        {"fi.lowpass(3, 1000)", "fi.lowpass(3, 1000) * 1.0001", SINGLE},
        {"@(4410)", "@(4411)", NULL},
        {"+ ~ *(0.9)", "(+ ~ *(0.9)) + 1e-12", NULL},
        {"floor(t / 4)", "ceil(t / 4) - 1", NULL},
        {"<(0.5)", "<=(0.5)", "--input=0,0.5,1"},
        {"*(hslider(\"g\", 0.5, 0, 1, 0.1))", "*(min(0.9, hslider(\"g\", 0.5, 0, 1, 0.1)))", NULL},
        {"button(\"gate\")", "0", NULL},
        {"_", "_ <: _, _", NULL},
    };
    assert_all(1, "mismatch", pairs, G_N_ELEMENTS(pairs));
}

START_TEST(an_excuse_hides_no_fault) {
    const Pair pairs[] = {
        {PHASOR, "frac((t + 1) * 0.1) * select2(t > 500, 1, 1.000001)", NULL},
        {PHASOR, "frac((t + 1) * 0.1) + 0.01 * (t == 503)", NULL},
        {PHASOR, "frac(t * 0.1)", NULL},
        {"os.lf_imptrain(441)", "0", NULL},
        {CHAOS, REGROUPED_CHAOS " + 10 * (t > 800)", NULL},
        {CHAOS, REGROUPED_CHAOS " * (t < 500)", NULL},
        {"_ + 1e20 * (t == 0)", "_ * 2 + 1e20 * (t == 0)", "--input=noise"},
        {"1 / t, t", "0, t + (t == 9)", NULL},
    };
    assert_all(1, "mismatch", pairs, G_N_ELEMENTS(pairs));
}

START_TEST(undefined_operations_excuse_but_table_clamps_do_not) {
    const json_t *results = compare(0, (Pair){"int(t * 1e9)", "int(min(t, 2) * 1e9)", NULL});
    assert_verdict(results, "undefined");
    ck_assert_str_eq(text_field(results, 0, "hazard"), "cast-overflow");
    ck_assert_double_eq(number_field(results, 0, "tick"), 3);
    assert_verdict(compare(1, (Pair){"rdtable(4, t, t)", "t", NULL}), "mismatch");
}

START_TEST(a_result_names_the_first_fault_and_the_nearer_side) {
    const json_t *results = compare(1, (Pair){"t, t", "t + (t == 9), t + (t == 5)", NULL});
    ck_assert_double_eq(number_field(results, 0, "output"), 1);
    ck_assert_double_eq(number_field(results, 0, "tick"), 5);
    ck_assert_double_eq(number_field(results, 0, "expected"), 5);
    ck_assert_double_eq(number_field(results, 0, "actual"), 6);
    ck_assert_str_eq(text_field(results, 0, "nearer"), "reference");
    results = compare(0, (Pair){"0.1 + 1e10 - 1e10", "0.1", NULL});
    ck_assert_str_eq(text_field(results, 0, "nearer"), "other");
    ck_assert_double_eq(number_field(results, 0, "true_value"), 0.1);
}

START_TEST(only_the_span_is_compared) {
    assert_verdict(compare(0, (Pair){"t", "max(t, 5)", "--from=5"}), "agree");
    assert_verdict(compare(0, (Pair){"t", "min(t, 5)", "--until=6"}), "agree");
    assert_verdict(compare(1, (Pair){"t", "min(t, 5)", "--until=7"}), "mismatch");
}

START_TEST(languages_meet) {
    const char *faust =
        dsp_file("a.dsp", "process = *(hslider(\"h:mix/gain\", 0.5, 0, 1, 0.1)) : + ~ *(0.5);");
    const char *sig = "control gain = 0.5 in [0, 1]; y = gain * I0 + 0.5 * y@1; output y;";
    assert_verdict(DIFF(0, "-e", sig, "--against", faust), "agree");
    assert_verdict(DIFF(1, "-e", "output vectorize(I0, 2);", "--against", faust), "mismatch");
    const char *broken = dsp_file("b.dsp", "process = ;");
    assert_verdict(DIFF(1, faust, "--against", broken), "compiler-rejects");
    assert_verdict(DIFF(1, broken, "--against", faust), "reference-rejects");
    assert_verdict(DIFF(0, broken, "--against", broken), "both-reject");
}

START_TEST(declared_inputs_get_stimuli_of_their_type) {
    const char *other = dsp_file("b.sig", "input n : int[2, 9]; output min(n, 8);");
    assert_verdict(DIFF(1, "-e", "input n : int[2, 9]; output n;", "--against", other), "mismatch");
}

START_TEST(a_recording_of_eval_reads_back) {
    const char *rates = "input x rate 1; output x / 3, up(x, 2), vectorize(x, 2);";
    ck_assert_int_eq(
        MRSEM("eval", "-e", rates, "--input=noise", "--ticks=9", "-o", test_path("t.csv")).status,
        0);
    assert_verdict(DIFF(0, "-e", rates, "--input=noise", "--against", test_path("t.csv")), "agree");
    assert_verdict(DIFF(1, "-e", rates, "--against", test_path("t.csv")), "mismatch");
    ck_assert_int_eq(
        MRSEM("eval", "-e", "output I0 / 3;", "--input=noise", "-o", test_path("t.wav")).status, 0);
    assert_verdict(
        DIFF(0, "-e", "output I0 / 3;", "--input=noise", "--against", test_path("t.wav")),
        "rounding");
    assert_verdict(
        DIFF(1, "-e", "output I0 / 3.000003;", "--input=noise", "--against", test_path("t.wav")),
        "mismatch");
}

static const json_t *against_thirds(int status, const char *trace) {
    return DIFF(status, "-e", "output I0 / 3;", "--input=ramp", "--against",
                dsp_file("t.csv", trace));
}

START_TEST(a_text_trace_is_as_exact_as_its_digits) {
    assert_verdict(against_thirds(0, "0\n0.333333\n0.666667\n1\n1.33333\n"), "rounding");
    assert_verdict(against_thirds(1, "0\n0.333333\n0.666668\n1\n"), "mismatch");
    assert_verdict(against_thirds(1, "0\n0.3\n0.7\n1\n"), "mismatch");
    assert_reports(
        MRSEM("diff", "-e", "output 0;", "--ticks=5", "--against", dsp_file("t.csv", "0\n0\n")), 2,
        "has 2 numbers");
}
