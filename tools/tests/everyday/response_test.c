// `mrsem response`, and the plots of `eval` in dB.
#include "interp/response/measurement.h"
#include "proofs-tests/unit/support.h"

#include <math.h>

#define RESPONSE(program, ...) MRSEM("response", "--language=faust", "-e", program, __VA_ARGS__)

static double cell(const char *csv, size_t row, size_t column) {
    g_auto(GStrv) lines = g_strsplit(csv, "\n", -1);
    ck_assert_msg(g_strv_length(lines) > row + 1, "no row %zu in %s", row, csv);
    g_auto(GStrv) cells = g_strsplit(lines[row + 1], ",", -1);
    ck_assert_uint_gt(g_strv_length(cells), column);
    return g_ascii_strtod(cells[column], NULL);
}

// At a quarter of the sample rate, 1 / (1 - z⁻¹/2) is 1 / (1 + i/2).
START_TEST(a_one_pole_filter_has_its_textbook_response) {
    Outcome run = RESPONSE("process = + ~ *(0.5);", "--hz=11025,22050");
    ck_assert(g_str_has_prefix(run.out, "hz,out0_db,out0_degrees\n"));
    ck_assert_double_eq_tol(cell(run.out, 0, 1), -10 * log10(1.25), 1e-9);
    ck_assert_double_eq_tol(cell(run.out, 0, 2), -atan(0.5) * 180 / M_PI, 1e-9);
    ck_assert_double_eq_tol(cell(run.out, 1, 1), -20 * log10(1.5), 1e-9);
    ck_assert_str_eq(run.err, "");
}

START_TEST(each_setting_has_a_curve_and_each_input_can_be_asked) {
    const char *program = "process = *(hslider(\"g\", 1, 0, 10, 0.1)), *(100) :> _;";
    Outcome run = RESPONSE(program, "--hz=100", "--set=g=0.1,10");
    ck_assert_double_eq_tol(cell(run.out, 0, 1), -20, 1e-9);
    ck_assert_double_eq_tol(cell(run.out, 0, 3), 20, 1e-9);
    ck_assert_double_eq_tol(cell(RESPONSE(program, "--hz=100", "--in=1").out, 0, 1), 40, 1e-9);
    ck_assert_int_eq(RESPONSE(program, "--in=2").status, 2);
}

START_TEST(what_has_no_response_is_warned_of) {
    assert_contains(RESPONSE("process = min(0.9);", "--hz=100").err, "warning[nonlinear]");
    assert_contains(RESPONSE("process = *(1 + (+(1) ~ _) % 2);", "--hz=100").err,
                    "warning[nonlinear]");
    assert_contains(RESPONSE("process = + ~ *(0.999);", "--hz=100", "--ticks=2000").err,
                    "warning[truncated]");
    Outcome run = RESPONSE("process = + ~ *(2);", "--hz=100");
    assert_contains(run.err, "warning[blow-up]");
    ck_assert_double_nan(cell(run.out, 0, 1));
}

// At 100 Hz, an echo after any multiple of 32,768 samples is in phase.
static Outcome at_100_hz(const char *language, const char *program, const char *option) {
    return MRSEM("response", "--sample-rate=32768", "--hz=100", "--language", language, "-e",
                 program, option);
}

static void assert_gain(const char *language, const char *program, double gain, const char *code) {
    Outcome run = at_100_hz(language, program, NULL);
    ck_assert_msg(run.status == 0 && fabs(cell(run.out, 0, 1) - 20 * log10(gain)) < 1e-6 &&
                      (code ? strstr(run.err, code) && !strstr(run.err, "truncated") : !*run.err),
                  "%s gives %s%s", program, run.out, run.err);
}

START_TEST(an_impulse_is_heard_wherever_it_waits) {
    assert_gain("sig", "output I0 + I0@32768;", 2, NULL);
    assert_gain("faust", "process = + ~ (@(32767) : *(0.5));", 2, NULL);
    assert_gain("faust", "process = _ <: _ + seq(i, 8, @(16384));", 2, NULL);
    assert_gain("faust", "process(x) = x + x@((+(8) : min(65536)) ~ _);", 2, NULL);
    assert_gain("faust", "process(x) = x + (x * 1e-30)@65536 * 1e30;", 2, NULL);
    assert_gain("faust", "process(x) = x + ((x + x@32768 / 2.0^40)@65536 - x@65536) * 2.0^40;", 2,
                NULL);
    assert_gain("sig", "output I0 + serialize(vectorize(I0, 65537));", 2, NULL);
    assert_gain("sig", "output I0 + down(up(I0, 2)@131072, 2);", 2, NULL);
    assert_gain("mmm", "fn dsp(x) { x + delay(70000, x, 65536) }", 2, NULL);
}

START_TEST(an_impulse_is_heard_where_a_counter_releases_it) {
    assert_gain("faust",
                "t = (+(1) ~ _) - 1; n = 131072;"
                "process(x) = x + rwtable(n, 0.0, t % n, x, (t + 32768) % n);",
                2, "warning[unsettled]");
    // The tap jumps back to an impulse that it has already passed.
    assert_contains(
        at_100_hz("faust", "process(x) = x@(65536 * button(\"b\"));", "--set=b=1@90000").out,
        "\n100,6.0205");
}

START_TEST(the_impulse_waits_until_the_program_has_settled) {
    assert_gain("faust", "process = *(0.00002 : + ~ *(0.99999));", 2, NULL);
    assert_gain("faust", "process = *(1 + 1@100000);", 2, NULL);
    assert_gain("faust", "process = *(1 + ((+(1) : min(100000)) ~ _ == 100000));", 2, NULL);
    assert_gain("faust", "process = *(1 + ((+(1) ~ _) > 100000));", 2, "warning[unsettled]");
}

START_TEST(what_cannot_be_shown_complete_is_warned_of) {
    const char *const truncated[] = {
        "process(x) = x + x@3000000;", "process(x) = x + (x * 1e-15 : + ~ *(0.9999999));",
        "process(x) = x + (x : + ~ _) * ((+(1) ~ _) > 9000000);",
        "t = +(1) ~ _; process(x) = x + rwtable(2, 0.0, x != 0, x, t > 9000000);",
        "process(x) = x + (x + x' * (2.0^-40 - 1 - 2.0^-20) : + ~ *(1 + 2.0^-20));"};
    for (size_t i = 0; i < G_N_ELEMENTS(truncated); i++) {
        assert_contains(at_100_hz("faust", truncated[i], NULL).err, "warning[truncated]");
    }
    const char *no_graph = "fn f(n) { if (n > 0) f(n - 1) else 1 } fn dsp(x) { x * f(x) }";
    assert_contains(at_100_hz("mmm", no_graph, "--ticks=4000").err, "warning[truncated]");
    assert_contains(at_100_hz("sig", "output I0 + I0@5000;", "--ticks=4000").err,
                    "<inline>:1:8: warning[truncated]");
    assert_contains(at_100_hz("sig", "output I0 + up(down(I0, 50000), 50000);", NULL).err,
                    "warning[unsettled]");
    ck_assert_int_eq(
        at_100_hz("faust", "process = *((+(1) ~ _) < 9000000);", "--deny=unsettled").status, 1);
}

START_TEST(state_that_cannot_be_heard_is_not_warned_of) {
    assert_gain("faust", "process(x) = (x : + ~ _) <: _ - _';", 1, NULL);
    assert_gain("faust", "process(x) = attach(x, x@3000000 + (+(1) ~ _));", 1, NULL);
    assert_gain("faust", "process(x) = x + x@3000000 * hslider(\"wet\", 0, 0, 1, 0.1);", 1, NULL);
    assert_gain("faust", "process(x) = select2(checkbox(\"on\"), x, x * (+(1) ~ _));", 1, NULL);
}

START_TEST(the_measurement_returns_its_warnings_as_data) {
    const Program *program =
        accepted_program(NULL, "a.dsp", "process(x) = x * hslider(\"g\", 1, 0, 10, 1) + x@5000;");
    ResponseRequest request = {program, .ticks = 2000, .hertz = &(double){100}, .count = 1,
                               .controls = {NULL, &(ControlChange){.value = 10}, 1}};
    ResponseResult result = measure_response(test_arena(), &request);
    ck_assert_double_eq_tol(result.outputs[0].decibels[0], 20, 1e-9);
    ck_assert_uint_eq(result.warning_count, 1);
    ck_assert_str_eq(result.warnings[0].code, "truncated");
    ck_assert_uint_eq(program->context->diagnostics->len, 0);
}

// The height of the first curve, at a fraction of its width. Lower is louder.
static double height_at(const char *svg, double fraction) {
    const char *path = strstr(svg, "<path class=\"curve\"");
    ck_assert_ptr_nonnull(path);
    path = strstr(path, "d=\"M") + strlen("d=\"M");
    g_autofree char *text = g_strndup(path, strcspn(path, "\""));
    g_auto(GStrv) points = g_strsplit_set(text, "LM", -1);
    return g_ascii_strtod(strchr(points[(int)(fraction * g_strv_length(points))], ' '), NULL);
}

START_TEST(the_level_falls_when_the_sound_does) {
    const char *svg = MRSEM("eval", "-e", "output I0;", "--input=parts:step/step*0.01@22050",
                            "--seconds=1", "--plot=db", "--format=svg")
                          .out;
    ck_assert_double_eq(height_at(svg, 0.45), height_at(svg, 0.05));
    ck_assert_double_gt(height_at(svg, 0.55), height_at(svg, 0.45));
    ck_assert_double_eq(height_at(svg, 0.95), height_at(svg, 0.55));
}

START_TEST(silence_is_not_drawn_as_a_level) {
    const char *program = "output I0 * 0, I0, I0 * 1e-9;";
    const char *const pictures[] = {MRSEM("response", "-e", program, "--format=svg").out,
                                    MRSEM("eval", "-e", program, "--input=sine:1000",
                                          "--ticks=9000", "--plot=db", "--format=svg")
                                        .out};
    for (size_t i = 0; i < G_N_ELEMENTS(pictures); i++) {
        assert_contains(pictures[i], ">silent: out0; below the axis: out2<");
        assert_contains(pictures[i], "<rect y=\"-1\" width=\"760\" height=\"282\"/></clipPath>");
        ck_assert_double_gt(height_at(pictures[i], 0.5), 290);
    }
    assert_contains(pictures[0], " d=\"\"/>"); // its phase
    assert_contains(
        MRSEM("eval", "-e", "output 0;", "--ticks=900", "--plot=spectrogram", "--format=svg").out,
        ">silent<");
}

START_TEST(what_is_not_finite_is_not_called_silent) {
    const char *const plots[] = {"db", "spectrum", "spectrogram"};
    const char *const cases[][3] = {{"output I0 / I0;", "zero", "without 900 NaN"},
                                    {"output 1 / I0;", "zero", "without 900 NaN"},
                                    {"output 0 / I0;", "cycle:1,1,1,0", "without 225 NaN"}};
    for (size_t i = 0; i < G_N_ELEMENTS(plots); i++) {
        for (size_t k = 0; k < G_N_ELEMENTS(cases); k++) {
            const char *svg = MRSEM("eval", "-e", cases[k][0], "--input", cases[k][1],
                                    "--ticks=900", "--plot", plots[i], "--format=svg")
                                  .out;
            assert_contains(svg, ">not finite");
            assert_contains(svg, cases[k][2]);
            ck_assert_ptr_null(strstr(svg, "silent"));
        }
        assert_contains(MRSEM("eval", "-e", "output 1 / (I0 - 1);", "--input=impulse",
                              "--ticks=900", "--plot", plots[i], "--format=svg")
                            .out,
                        "without 1 NaN or infinite sample<");
    }
}

START_TEST(curves_without_a_name_are_counted) {
    const char *svg = RESPONSE("process = _ <: par(i, 128, *(i + 1));", "--format=svg").out;
    assert_contains(svg, ">out15<");
    assert_contains(svg, ">and 112 more<");
    svg = RESPONSE("process = _ <: par(i, 16, *(i + 1));", "--format=svg").out;
    ck_assert_ptr_null(strstr(svg, " more<"));
}

START_TEST(every_plot_is_a_picture) {
    const char *const plots[] = {"wave", "db", "spectrum", "spectrogram"};
    const char *path = test_path("plot.png");
    // The font libraries keep their memory to the end.
    g_setenv("LSAN_OPTIONS", "detect_leaks=0", TRUE);
    for (size_t i = 0; i < G_N_ELEMENTS(plots); i++) {
        Outcome run = MRSEM("eval", "-e", "output I0;", "--input=sine:1000", "--ticks=9000",
                            "--plot", plots[i], "-o", path);
        ck_assert_msg(run.status == 0, "%s", run.err);
        ck_assert(g_str_has_prefix(file_contents(path), "\x89PNG"));
    }
}
