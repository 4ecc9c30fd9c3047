// What `check` and `eval` say of loops that blow up, and of numbers that stop being finite.
#include "proofs-tests/unit/support.h"

static json_t *report_of(const char *program, const char *option) {
    return json_of(MRSEM("check", "--format=json", "-e", program, option));
}

static const char *stability_of(const json_t *report) {
    return text_of(report, "stability");
}

static void assert_witness_replays(const char *program, const json_t *report) {
    const json_t *warning = item_of(report, "diagnostics", 0);
    const json_t *witness = json_object_get(warning, "witness");
    const char *words[40] = {"eval", "-e", program, "--format=json"};
    ck_assert_uint_lt(json_array_size(witness), 35);
    for (size_t i = 0; i < json_array_size(witness); i++) {
        words[4 + i] = json_string_value(json_array_get(witness, i));
    }
    json_t *run = json_of(run_mrsem(words));
    const json_t *rows = json_object_get(run, "rows");
    bool is_blown = false;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *sample = json_object_get(json_array_get(rows, i), "out0");
        is_blown |= json_is_string(sample) || fabs(json_number_value(sample)) > 1e12;
    }
    ck_assert_msg(is_blown, "the witness of %s does not replay", program);
}

// Jury's conditions give the answer for two poles.
START_TEST(each_verdict_is_jurys_and_each_witness_replays) {
    GRand *random = arena_own(test_arena(), g_rand_new_with_seed(1), (GDestroyNotify)g_rand_free);
    int blown = 0;
    for (int i = 0; i < 40; i++) {
        double a = g_rand_int_range(random, 1, 20) / 10.0 + 0.05;
        double b = g_rand_int_range(random, -12, 4) / 10.0 + 0.02;
        const char *program =
            arena_printf(test_arena(),
                         "control a = 0 in [0, %g]; y = I0 + a * y' + (%g) * y''; output y;", a, b);
        const json_t *report = report_of(program, NULL);
        bool is_stable = b > -1 && a + b < 1;
        ck_assert_str_eq(stability_of(report), is_stable ? "stable" : "blows-up");
        if (!is_stable) {
            assert_witness_replays(program, report);
            blown++;
        }
    }
    ck_assert(blown > 10 && blown < 35);
}

START_TEST(a_gain_of_one_less_a_rounding_error_is_not_stable) {
    const char *program = "input x : float[-1, 1]; y = x + 0.7 * y' + 0.3 * y''; output y;";
    ck_assert_str_eq(stability_of(report_of(program, NULL)), "open");
}

// The allpass and the delays have no gain, and the pole has 1 / (1 - |a|), so the edge is known.
START_TEST(a_network_is_stable_up_to_its_edge_and_no_further) {
    static const double POLES[] = {0.5, -0.5, 0.9, -0.99};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(POLES); i++) {
        double pole = POLES[i / 2];
        const char *program = arena_printf(
            test_arena(),
            "control g = 0 in [0, %g]; control n = 50 in [20, 90]; u = y@int(n) + (%g) * u';"
            "v = u - 0.6 * v@38; y = I0 + g * (0.6 * v + v@38); output y;",
            (1 - fabs(pole)) * (i % 2 ? 1.001 : 0.999), pole);
        ck_assert_int_eq(strcmp(stability_of(report_of(program, NULL)), "stable") != 0, i % 2);
    }
}

// The search may be wrong about a gain: the kernel must then refuse it. This one peaks above 50 in
// a band far narrower than the search's grid, and is below 0.6 at both ends of the spectrum.
START_TEST(a_narrow_resonance_in_a_network_is_not_overlooked) {
    const char *program = "control n = 50 in [20, 90]; a = y@int(n);"
                          "u = a + 0.9871 * u' - 0.99999999 * u''; b = 0.5 * a + 5e-7 * u;"
                          "y = I0 + b@19; output y;";
    ck_assert_str_ne(stability_of(report_of(program, NULL)), "stable");
}

START_TEST(a_filter_on_its_edge_is_reported_at_the_end_of_the_slider) {
    const char *program = "import(\"stdfaust.lib\"); process = ve.korg35LPF("
                          "hslider(\"f\", 0.5, 0, 1, 0.01), hslider(\"q\", 1, 1, 10, 0.01));";
    Outcome run = MRSEM("check", "--language=faust", "-e", program);
    assert_contains(run.out, "stability: open");
    assert_contains(run.out, "/q = 10");
}

START_TEST(each_sample_rate_of_a_list_counts) {
    const char *program = "y = I0 + samplerate / 50000 * y'; output y;";
    ck_assert_str_eq(stability_of(report_of(program, NULL)), "stable");
    const json_t *report = report_of(program, "--sample-rate=44100,96000");
    ck_assert_str_eq(stability_of(report), "blows-up");
    assert_witness_replays(program, report);
    ck_assert_int_eq(MRSEM("check", "-e", program, "--sample-rate=96000").status, 0);
    ck_assert_int_eq(MRSEM("check", "-e", program, "--sample-rate=96000", "--deny=blow-up").status,
                     1);
}

// At the second rate they differ in wiring, order of outputs, having a graph, and a macro's hazard.
START_TEST(no_rate_answers_for_another_program) {
    const char *const programs[] = {
        "fn dsp(x) { let a = abs(x) + 1; let b = sin(x); if (samplerate > 50000) a / b else b / a "
        "}",
        "fn dsp(x) { let y = sin(x); if (samplerate > 50000) (y, x) else (x, y) }",
        "fn f(x) { if (x > 0) f(x - 1) else 0 } fn dsp(x) { if (samplerate > 50000) f(x) else 0 }",
        "fn dsp() { $lift_f(min(1 / (96000 - samplerate), 0)) }"};
    for (size_t i = 0; i < G_N_ELEMENTS(programs); i++) {
        const char *path = test_file("a.mmm", programs[i], -1);
        assert_prints(MRSEM("check", path, "--input-range=-1,1", "--sample-rate=44100,48000"), 0,
                      "total");
        assert_reports(MRSEM("check", path, "--input-range=-1,1", "--sample-rate=44100,96000"), 2,
                       "is another program at 96000 Hz");
    }
}

START_TEST(rounded_coefficients_can_be_unstable) {
    const char *program =
        "import(\"stdfaust.lib\");"
        "process = fi.bandpass(2, c, c + 90) with { c = hslider(\"c\", 300, 150, 450, 1); };";
    assert_contains(MRSEM("check", "--language=faust", "-e", program, "--precision=single").out,
                    "blows up");
    ck_assert(!strstr(MRSEM("check", "--language=faust", "-e", program).out, "blows up"));
}

START_TEST(eval_names_where_the_numbers_end) {
    assert_contains(
        MRSEM("eval", "-e", "y = 2 * y' + 1.0; output y;", "--ticks=1100", "--format=summary").err,
        "warning[overflow]");
    assert_contains(
        MRSEM("eval", "-e", "y = 0.5 * y' + I0; output y;", "--ticks=1100", "--format=summary").err,
        "warning[denormal]");
    assert_contains(MRSEM("eval", "-e", "output I0;", "--input=3", "--input-range=-1,1").err,
                    "--input-range");
}

START_TEST(few_or_many_bits_keep_the_rulings) {
    ck_assert_int_eq(MRSEM("check", "--precision=24", "-e",
                           "input x : float[-2,2]; output select2(abs(x) <= 1, 0, asin(x));")
                         .status,
                     1);
    assert_contains(
        MRSEM("eval", "--precision=100", "--ticks=1", "--format=csv", "-e",
              "output 1 / min(0.0, -0.0 * 1) > 0;")
            .out,
        MRSEM("eval", "--ticks=1", "--format=csv", "-e", "output 1 / min(0.0, -0.0 * 1) > 0;").out);
    ck_assert_str_eq(MRSEM("eval", "--precision=100", "--input=step", "-e",
                           "t = 1e-200 * I0 * 1e-200; output t / t;")
                         .err,
                     "");
}

START_TEST(one_cause_is_one_hazard) {
    const char *program =
        "control f = 1 in [0, 2]; w = 1 / f; output int(w), sqrt(1 - w), int(w * 2);";
    Outcome run = MRSEM("check", "-e", program);
    assert_reports(run, 1, "hazard[division-by-zero]");
    assert_contains(run.err, "(and 1 more with the same cause)");
    ck_assert(!strstr(strstr(run.err, "hazard[cast-overflow]") + 1, "hazard[cast-overflow]"));
}
