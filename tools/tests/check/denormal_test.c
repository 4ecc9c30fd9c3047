// The warning `denormal`.
#include "proofs-tests/unit/support.h"

static const char *warnings_of(const char *program, const char *input, const char *ticks) {
    Outcome run = MRSEM("eval", "-e", program, "--input", input, "--ticks", ticks,
                        "--precision=single", "--format=summary");
    ck_assert_int_eq(run.status, 0);
    return run.err;
}

START_TEST(a_state_that_rises_through_subnormals_has_not_decayed) {
    const char *fade_in = "g = min(1, 1.01 * g' + 1e-44); y = 0.5 * y' + g * I0; output y;";
    ck_assert_str_eq(warnings_of(fade_in, "noise", "20000"), "");
    ck_assert_str_eq(warnings_of(fade_in, "noise", "300"), "");
    const char *reverb =
        test_file("p.dsp",
                  "import(\"stdfaust.lib\");"
                  "process = re.jpverb(1, 0.2, 1, 0.7, 0.1, 2, 1, 1, 1, 500, 2000);",
                  -1);
    const char *const lengths[] = {"--ticks=540", "--ticks=20000"};
    for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
        ck_assert_str_eq(MRSEM("eval", reverb, "--input=noise", "--input=noise", lengths[i],
                               "--precision=single", "--format=summary")
                             .err,
                         "");
    }
}

START_TEST(a_decay_is_found_at_its_first_subnormal) {
    const char *halving = "y = 0.5 * y' + I0; output y;";
    // 2^-127 is the first; `y'` has it a tick later. No result is rounded before 2^-150.
    assert_contains(warnings_of(halving, "impulse", "130"), "subnormal numbers at time 128;");
    ck_assert_str_eq(warnings_of(halving, "impulse", "128"), "");
    assert_contains(warnings_of(halving, "1e-37", "8"), "subnormal numbers at time 5;");
    assert_contains(warnings_of(halving, "parts:impulse/step@135", "999"), "at time 128;");
    assert_contains(warnings_of("y = 0.3 * y@100 + I0; output y;", "impulse", "9000"),
                    "[denormal]");
    assert_contains(warnings_of("y = 0.5 * y' + 1e-41 * I0; output y;", "step", "99"),
                    "[denormal]");
}

START_TEST(a_decay_is_found_after_a_rise) {
    assert_contains(warnings_of("g = min(1, 2 * g' + 1e-44); y = 0.5 * y' + g * I0; output y;",
                                "parts:step/zero@1000", "2000"),
                    "subnormal numbers at time 1128;");
}
