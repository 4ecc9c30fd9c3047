// `diff` and `prove` take a program as it loads at each sample rate.
#include "tools/tests/diff/diff_support.h"

static const char *program(const char *name, const char *process) {
    return dsp_file(name, arena_printf(test_arena(),
                                       "SR = fconstant(int fSamplingFreq, <math.h>); process = %s;",
                                       process));
}

static void assert_says(Outcome run, int status, const char *verdict, const char *detail) {
    assert_prints(run, status, arena_printf(test_arena(), ": %s (", verdict));
    assert_contains(run.out, detail);
}

START_TEST(a_bound_follows_the_rate_on_either_side) {
    const char *files[] = {program("a.dsp", "highest(SR)"), program("b.dsp", "44100")};
    for (size_t side = 0; side < 2; side++) {
        const char *ours = files[side];
        const char *theirs = files[1 - side];
        assert_says(MRSEM("prove", ours, "--against", theirs), 1, "refuted", "--sample-rate 48000");
        assert_says(MRSEM("diff", ours, "--against", theirs, "--ticks=9"), 1, "mismatch",
                    "--sample-rate 192000");
        assert_says(
            MRSEM("diff", ours, "--against", theirs, "--ticks=9", "--sample-rate=44100,8000"), 1,
            "mismatch", "--sample-rate 8000");
    }
    const char *same = program("c.dsp", "float(SR)");
    assert_says(MRSEM("prove", files[0], "--against", same), 0, "proved",
                "at 44100, 48000, 88200, 96000, 176400 and 192000 Hz");
    assert_says(MRSEM("diff", files[0], "--against", same, "--ticks=9", "--sample-rate=10,20,30"),
                0, "agree", "3 stimuli, 27 ticks, at 10, 20 and 30 Hz");
}

START_TEST(each_usual_rate_is_proved_or_refuted) {
    const char *const rates[] = {"44100", "48000", "88200", "96000", "176400", "192000"};
    const char *plain = program("a.dsp", "_");
    for (size_t i = 0; i < G_N_ELEMENTS(rates); i++) {
        const char *odd = program("b.dsp", arena_printf(test_arena(), "+(SR == %s)", rates[i]));
        assert_says(MRSEM("prove", plain, "--against", odd), 1, "refuted",
                    i ? rates[i] : "repeat: ");
        assert_says(MRSEM("prove", plain, "--against", odd, "--sample-rate=8000,32000"), 0,
                    "proved", "at 8000 and 32000 Hz");
    }
}

START_TEST(a_side_that_is_rejected_at_one_rate_is_not_proved) {
    const char *files[] = {
        test_file("a.sig", "y = I0 + y@(samplerate != 96000) / 2; output y;", -1),
        test_file("b.sig", "y = I0 + y@1 / 2; output y;", -1)};
    for (size_t side = 0; side < 2; side++) {
        const char *ours = files[side];
        const char *theirs = files[1 - side];
        assert_says(MRSEM("prove", ours, "--against", theirs), 2, "open", "at 96000 Hz, ");
        assert_says(MRSEM("diff", ours, "--against", theirs, "--ticks=9", "--sample-rate=1,96000"),
                    1, side ? "compiler-rejects" : "reference-rejects", "--sample-rate 96000");
    }
}

START_TEST(a_program_of_mimium_is_loaded_at_each_rate) {
    const char *mmm = test_file("a.mmm", "fn dsp() { samplerate }", -1);
    const char *same = program("b.dsp", "float(SR)");
    const char *fixed = program("c.dsp", "44100.0");
    assert_says(MRSEM("prove", mmm, "--against", same), 0, "proved", "176400 and 192000 Hz");
    assert_says(MRSEM("prove", mmm, "--against", fixed), 1, "refuted", "--sample-rate 48000");
    assert_says(MRSEM("diff", mmm, "--against", same, "--ticks=9", "--sample-rate=10,20"), 0,
                "agree", "at 10 and 20 Hz");
    assert_says(MRSEM("diff", mmm, "--ticks=9", "--sample-rate=10,20"), 0, "agree",
                "at 10 and 20 Hz");
}

START_TEST(an_export_is_made_for_each_rate) {
    const char *sig = test_file("a.sig", "output I0@(9600 / samplerate);", -1);
    assert_says(MRSEM("diff", sig, "--ticks=200", "--sample-rate=9600,100"), 0, "agree",
                "at 9600 and 100 Hz");
}

START_TEST(no_rate_is_named_if_none_is_read) {
    assert_says(MRSEM("prove", program("a.dsp", "+ ~ *(0.5)")), 0, "proved", "up to rounding\n");
}
