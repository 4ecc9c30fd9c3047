// `mrsem response`, and the plots of `eval` in dB.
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

Suite *response_suite(void) {
    return SUITE_OF("response", a_one_pole_filter_has_its_textbook_response,
                    each_setting_has_a_curve_and_each_input_can_be_asked,
                    what_has_no_response_is_warned_of, the_level_falls_when_the_sound_does,
                    every_plot_is_a_picture);
}
