// What decides the exit status of a run in CI.
#include "tools/tests/diff/diff_support.h"

#include <sys/stat.h>
#include <unistd.h>

static void enter_test_folder(void) {
    g_setenv("MRSEM", arena_own(test_arena(), g_canonicalize_filename(mrsem_path(), NULL), g_free),
             true);
    ck_assert_int_eq(chdir(test_path("")), 0);
    ck_assert_int_eq(mkdir("t", S_IRWXU), 0);
}

// The status of a run in which this program is wrong.
static int status_under(const char *list, const char *program) {
    return MRSEM("diff", program, "--against", dsp_file("other.sig", "output 2;"), "--ticks=1",
                 "--known", dsp_file("known.txt", list))
        .status;
}

START_TEST(a_known_path_may_be_spelt_in_any_way) {
    enter_test_folder();
    const char *absolute = dsp_file("t/bad.dsp", "process = 1;");
    ck_assert_int_eq(symlink("t", "link"), 0);
    const char *const paths[] = {"t/bad.dsp", "./t//bad.dsp", "t/../link/bad.dsp", absolute};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        ck_assert_int_eq(status_under(paths[i], "./t"), 0);
        ck_assert_int_eq(status_under("t/bad.dsp", paths[i]), 0);
    }
    ck_assert_int_eq(status_under("u/bad.dsp\n./bad.dsp\nt\n", "./t"), 1);
}

START_TEST(a_comment_is_told_from_a_name) {
    enter_test_folder();
    const struct {
        const char *list, *program;
        int status;
    } cases[] = {{"t/a.dsp # as in b.dsp\r\n", "t/a.dsp", 0},
                 {"a.dsp\t#12 # old", "t/a.dsp", 0},
                 {"a #12", "t/a.dsp", 0},
                 {"# t/a.dsp\n#a.dsp\n# x/../t/a.dsp", "t/a.dsp", 1},
                 {"a#1.dsp", "t/a.dsp", 1},
                 {"a #1.dsp", "t/a.dsp", 1},
                 {"a#1.dsp # why", "t/a#1.dsp", 0},
                 {"#a.dsp", "t/#a.dsp", 0},
                 {"a #2.dsp # why", "t/a #2.dsp", 0},
                 {"a #2", "t/a #2.dsp", 0},
                 {"a #2", "t/a.dsp", 1},
                 {"./t/a # 3.dsp # why", "t/a # 3.dsp", 0},
                 {"a # 3.dsp", "t/a.dsp", 1}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        dsp_file(cases[i].program, "process = 1;");
        ck_assert_msg(status_under(cases[i].list, cases[i].program) == cases[i].status,
                      "`%s` for %s", cases[i].list, cases[i].program);
    }
}

// Equal to 1, but not by algebra.
#define OPEN "process(x) = sin(x) * sin(x) + cos(x) * cos(x);"
#define PROVED "process(x) = 1.0;"

static void assert_run(Outcome run, int status, const char *part) {
    ck_assert_msg(run.status == status, "status %d: %s%s", run.status, run.out, run.err);
    assert_contains(arena_printf(test_arena(), "%s%s", run.out, run.err), part);
}

START_TEST(open_alone_is_allowed) {
    const char *program = dsp_file("p.dsp", OPEN);
    const char *one = dsp_file("one.dsp", PROVED);
    assert_run(MRSEM("prove", program, "--against", one), 2, ": open");
    assert_run(MRSEM("prove", program, "--against", one, "--allow=open"), 0, ": open");
    assert_run(MRSEM("prove", program, "--against", one, "--allow=open", "--format=junit"), 0,
               "<skipped type=\"open\"");
    assert_run(MRSEM("prove", program, "--against-expression=process = _;", "--allow=open"), 1,
               ": refuted");
    assert_run(MRSEM("prove", program, "--backend=cpp", "--allow=open"), 2, ": unsupported");
    assert_run(MRSEM("prove", program, "--faust=/no/such/faust", "--allow=open"), 2, "cannot find");
    assert_run(MRSEM("prove", program, test_path("none.dsp"), "--against", one, "--allow=open"), 2,
               "none.dsp");
    assert_run(MRSEM("prove", program, "--allow=unsupported"), 2, "only `open`");
}

// A compiler that writes the code of this program, whatever it is given.
static const char *compiler_of(const char *text) {
    return compiler_script(arena_printf(test_arena(), "faust -lang c -double '%s' -o \"$out\"",
                                        dsp_file("other.dsp", text)));
}

// SIGALRM counts as the end of a time limit, with no wait.
static void time_out_comparisons(void) {
    const char *path = dsp_file("cc", "#!/bin/sh\nkill -ALRM $$\n");
    ck_assert_int_eq(chmod(path, S_IRWXU), 0);
    g_setenv("CC", path, true);
}

START_TEST(a_comparison_that_was_not_made_is_not_allowed) {
    const char *program = dsp_file("p.dsp", OPEN);
    const char *compiler = compiler_of(PROVED);
    assert_run(MRSEM("prove", program, "--faust", compiler, "--allow=open"), 0, ": open");
    time_out_comparisons();
    Outcome run = MRSEM("prove", program, "--faust", compiler, "--allow=open");
    assert_run(run, 2, ": open");
    assert_run(run, 2, "--timeout allows more");
}

START_TEST(equal_transfer_functions_need_no_comparison) {
    const char *program = dsp_file("p.dsp", "process = (+ ~ *(0.5)) : (+ ~ *(0.25));");
    const char *compiler = compiler_of("process = (+ ~ *(0.25)) : (+ ~ *(0.5));");
    time_out_comparisons();
    assert_run(MRSEM("prove", program, "--faust", compiler), 0, ": proved");
}

#define PROVE(...) MRSEM("prove", "--against=one.dsp", "--allow=open", __VA_ARGS__)

START_TEST(a_lost_proof_fails_against_the_baseline) {
    enter_test_folder();
    dsp_file("one.dsp", PROVED);
    dsp_file("t/a.dsp", PROVED);
    dsp_file("t/b.dsp", OPEN);
    assert_run(PROVE("t", "-o", "old.json"), 0, "");
    dsp_file("t/new.dsp", OPEN);
    assert_run(PROVE("./t", "--baseline=old.json"), 0, "1 proved, 2 open");
    assert_run(PROVE("t/b.dsp", "--baseline=old.json"), 0, "did not try 1 of the proofs");
    assert_run(PROVE("t/new.dsp", "--baseline=old.json"), 2, "shares no program");
    assert_run(PROVE("t/b.dsp", "-o", "open.json"), 0, "");
    assert_run(PROVE("t/a.dsp", "--baseline=open.json"), 2, "it has t/b.dsp");
    assert_run(PROVE("t/b.dsp", "--baseline=open.json"), 0, ": open");
    assert_run(PROVE("t/a.dsp", "--baseline", dsp_file("empty.json", "{\"results\": []}")), 2,
               "it has no results");
    dsp_file("t/a.dsp", OPEN);
    assert_run(PROVE("./t", "--baseline=old.json"), 1, "the baseline has it as proved");
    assert_run(PROVE(test_path("t/a.dsp"), "--baseline=old.json", "--format=json"), 1,
               "\"regressed\": true");
    assert_run(PROVE("t/a.dsp", "--baseline=old.json", "--format=junit"), 1, "<failure");
    assert_run(PROVE("t/a.dsp", "--baseline=old.json", "--format=md"), 1, "## open");
    assert_run(PROVE("t/a.dsp", "--baseline=old.json", "--known", dsp_file("known", "a")), 0,
               "a known fault");
}

START_TEST(a_baseline_must_be_a_report_of_prove) {
    enter_test_folder();
    dsp_file("one.dsp", PROVED);
    assert_run(PROVE("one.dsp", "--baseline=none.json"), 2, "none.json");
    assert_run(PROVE("one.dsp", "--baseline", dsp_file("cut.json", "{\n\"results\": [")), 2,
               "cut.json:2:12");
    assert_run(PROVE("one.dsp", "--baseline", dsp_file("list.json", "[]")), 2, "no list");
    assert_run(MRSEM("diff", "one.dsp", "--against=one.dsp", "--ticks=1", "-o", "d.json"), 0, "");
    assert_run(PROVE("one.dsp", "--baseline=d.json"), 2, "result 1 is not that of a proof");
}
