#include "proofs-tests/unit/support.h"

#include <sndfile.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define EVAL(text, ...) MRSEM("eval", "-e", text, __VA_ARGS__)

START_TEST(csv_has_a_row_for_each_tick_of_any_output) {
    Outcome run = EVAL("input x rate 1; output x, up(x, 2), vectorize(x, 2);", "--input", "ramp",
                       "--ticks", "5", "--format", "csv");
    ck_assert_str_eq(run.out,
                     "time,out0,out1,out2\n0,0,0,[0 0]\n1/2,,0,\n1,1,1,\n3/2,,1,\n2,2,2,[1 2]\n");
    run = EVAL("output I0 + 1;", "--input", "ramp", "--from", "-3/2", "--until", "3/2",
               "--format=csv");
    ck_assert_str_eq(run.out, "time,out0\n-1,0\n0,1\n1,2\n");
}

START_TEST(a_clocked_output_keeps_its_times_across_blocks) {
    Outcome run = EVAL("input x, h; output up(sample(x, h), 2);", "--input", "ramp", "--input",
                       "cycle:0,0,1", "--from", "9997", "--until", "10000", "--format", "csv");
    ck_assert_str_eq(run.out,
                     "time,out0\n9997,\n19995/2,\n9998,9998\n19997/2,9998\n9999,\n19999/2,\n");
}

START_TEST(json_and_summary_count_what_is_not_finite) {
    Outcome run = EVAL("output 4 / I0;", "--input", "1,0,-2", "--ticks", "3", "--format", "json");
    json_auto_t *report = json_loads(run.out, 0, NULL);
    const json_t *rows = json_object_get(report, "rows");
    ck_assert_str_eq(json_string_value(json_object_get(json_array_get(rows, 1), "out0")), "inf");
    ck_assert_double_eq(json_number_value(json_object_get(json_array_get(rows, 2), "out0")), -2);
    run = EVAL("output 4 / I0;", "--input", "1,0,-1", "--ticks", "3", "--format", "summary");
    ck_assert(g_regex_match_simple("out0 +3 +4 +4 +1\n", run.out, 0, 0));
}

START_TEST(a_warning_says_where_and_when) {
    Outcome run = EVAL("level = sqrt(I0);\noutput level@2;", "--input", "4,-1", "--watch", "level",
                       "--ticks", "2", "--format", "csv");
    ck_assert_str_eq(run.out, "time,out0,level\n0,0,2\n1,0,nan\n");
    run = EVAL("level = sqrt(I0);\noutput level@2;", "--input", "4,-1");
    assert_reports(run, 0, "<inline>:1:9: warning[domain]");
    assert_contains(run.err, "at time 1; it reaches out0 at time 3");
    ck_assert_str_eq(EVAL("output sqrt(I0)@2;", "--input", "4,-1", "--ticks", "3").err, "");
}

START_TEST(controls_are_found_by_a_tail_of_their_path) {
    const char *program =
        "control a \"/left/gain\" = 1 in [0, 9], b \"/right/gain\" = 2 in [0, 9], "
        "gate button; output a + 10 * b + 100 * gate;";
    Outcome run =
        EVAL(program, "--set", "right/gain=3@1", "--press", "1", "--ticks", "2", "--format", "csv");
    ck_assert_str_eq(run.out, "time,out0\n0,121\n1,31\n");
    assert_reports(EVAL(program, "--set", "gain=3"), 2,
                   "ambiguous: it ends /left/gain, /right/gain");
    assert_reports(EVAL(program, "--set", "gat=1"), 2, "did you mean `gate`?");
    assert_reports(EVAL(program, "--set", "left/gain=10"), 2, "outside the range");
}

START_TEST(wrong_usage_is_status_2_and_a_refused_program_1) {
    assert_reports(MRSEM("evl"), 2, "did you mean `eval`?");
    assert_reports(MRSEM("eval"), 2, "give one program");
    assert_reports(MRSEM("eval", test_path("none.sig")), 2, "none.sig: No such file");
    assert_reports(EVAL("output I0;", "--tick", "3"), 2, "did you mean --ticks?");
    assert_reports(EVAL("output I0;", "--ticks", "-1"), 2, "--ticks takes a whole number");
    assert_reports(EVAL("output I0;", "--input", "impuls"), 2, "did you mean `impulse`?");
    assert_reports(EVAL("output I0;", "--input", "1", "--input", "2"), 2, "one too many");
    assert_reports(EVAL("output I0;", "-o", test_path("a.jpg")), 2, "not `jpg`");
    assert_reports(EVAL("input h : int[0, 1]; output h;", "--input", "1,0.5"), 1,
                   "sample 1 of `h` is 0.5");
    assert_reports(EVAL("output down(I0, 1000000000);", "--ticks", "1"), 1, "error[limit]");
    assert_reports(EVAL("output v(I0, 100);", "--limit", "vector=99"), 1, "--limit vector=N");
}

static SF_INFO info_of(const char *path) {
    SF_INFO info = {0};
    SNDFILE *sound = sf_open(path, SFM_READ, &info);
    ck_assert_ptr_nonnull(sound);
    sf_close(sound);
    return info;
}

START_TEST(audio_keeps_its_samples_and_its_rate) {
    const char *stereo = test_path("prise é.WAV");
    const char *half = test_path("half.wav");
    EVAL("output I0, -I0;", "--input", "0.5,0.25,1", "--ticks", "4", "--sample-rate", "8000", "-o",
         stereo);
    Outcome run =
        EVAL("output I0 - I1, samplerate;", "--input", stereo, "--ticks", "2", "--format", "csv");
    ck_assert_str_eq(run.out, "time,out0,out1\n0,1,8000\n1,0.5,8000\n");
    EVAL("output down(I0 - I1, 2);", "--input", stereo, "--ticks", "2", "-o", half);
    ck_assert_int_eq(info_of(half).samplerate, 4000);
    ck_assert_int_eq(info_of(half).frames, 2);
    assert_reports(EVAL("output I0;", "--input", stereo), 2, "has 2 channels");
    assert_reports(EVAL("output I0 + I1 + I2;", "--input", stereo, "--input", half), 2,
                   "needs 8000 Hz");
    assert_reports(EVAL("output I0;", "--input", half, "--sample-rate", "9000"), 0,
                   "not resampled");
    assert_reports(EVAL("output down(I0, 11);", "-o", half), 2, "44100/11 Hz");
    assert_reports(EVAL("output I0, up(I0, 2);", "-o", half), 2, "one rate");
}

static size_t files_beside(const char *path) {
    g_autofree char *name = g_path_get_dirname(path);
    g_autoptr(GDir) folder = g_dir_open(name, 0, NULL);
    size_t count = 0;
    while (g_dir_read_name(folder)) {
        count++;
    }
    return count;
}

START_TEST(a_failed_run_leaves_the_old_file) {
    const char *path = test_file("out.csv", "good", -1);
    assert_reports(EVAL("input x : float[0, 9000]; output x;", "--input", "ramp", "--ticks",
                        "10000", "-o", path),
                   1, "outside its type");
    // A limit on the size of files fails a write as a full disk does.
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4096, before.rlim_max});
    Outcome text = EVAL("output I0;", "--ticks", "10000", "-o", path);
    Outcome audio = EVAL("output I0;", "--ticks", "10000", "--format", "wav", "-o", path);
    setrlimit(RLIMIT_FSIZE, &before);
    assert_reports(text, 2, "cannot write");
    assert_reports(audio, 2, "cannot write");
    assert_reports(EVAL("output I0;", "-o", "/dev/full"), 2, "No space left");
    ck_assert_str_eq(file_contents(path), "good");
    ck_assert_uint_eq(files_beside(path), 1);
}

START_TEST(a_closed_pipe_ends_an_endless_run_quietly) {
    const char *argv[] = {mrsem_path(), "eval", "-e", "output 1;", "--ticks", "1e15", NULL};
    GPid child = 0;
    int out = -1;
    ck_assert(g_spawn_async_with_pipes(NULL, (char **)argv, NULL, G_SPAWN_DO_NOT_REAP_CHILD, NULL,
                                       NULL, &child, NULL, &out, NULL, NULL));
    close(out);
    int status = -1;
    waitpid(child, &status, 0);
    ck_assert_int_eq(status, 0);
}

START_TEST(mrsem_test_fails_what_does_not_hold) {
    const char *wrong[] = {"// eval: --ticks 2\n// out0: 1 1\noutput I0;",
                           "// eval: --ticks 1\n// out0: 1 0\noutput I0;",
                           "// eval: --ticks 1\n// out0: 1.00000001\noutput I0;",
                           "// eval: --ticks 1\n// out0: [1]\noutput I0;",
                           "// eval:\n// warns: domain\noutput 1 / I0;",
                           "// eval:\noutput I0;",
                           "// check:\n// total\noutput 1 / I0;",
                           "// check:\n// error: rate\noutput x;",
                           "// check:\n// within out0: 0 1\noutput 2;",
                           "// check:\n// covers out0: 0 3\noutput 2;",
                           "// check:\n// rate out0: 2\noutput 2;"};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++) {
        test_file(arena_printf(test_arena(), "%zu.sig", i), wrong[i], -1);
    }
    test_file("right.SIG", "// eval: --ticks 2\r\n// out0: 1 0\r\noutput I0;", -1);
    Outcome run = MRSEM("test", test_path(""));
    assert_prints(run, 1, "0.sig:2: eval out0: want `1 1`, got 1 0\n");
    assert_contains(run.out, "\n1 passed, 11 failed\n");
}
