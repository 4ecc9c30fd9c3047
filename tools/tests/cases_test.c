#include "tools/tests/diff/diff_support.h"

static Outcome run_case(const char *text) {
    return MRSEM("test", test_file("case.sig", text, -1));
}

static Outcome run_with_line(const char *line) {
    return run_case(
        arena_printf(test_arena(), "// check:\n// rate out0: 1\n%s\noutput sin(I0);", line));
}

START_TEST(a_near_miss_of_an_expectation_fails) {
    const char *lines[] = {"// within out0 -1 1",
                           "// within out0; -1 1",
                           "// within out0 = [-1, 1]",
                           "// within out 0: -1 1",
                           "// within out: -1 1",
                           "// wihtin out0: -1 1",
                           "// inside out0: -1 1",
                           "// Covers out0: 0 1",
                           "//out0: 1 2",
                           "//  out12: [1 2] [3 4]",
                           "  // out0: 1",
                           "/// out0: 1",
                           "/* out0: 1 */",
                           "// out0 : 1e-3 nan",
                           "// output0: 1 0",
                           "// times: 0 1/2",
                           "// type out0 [3]int[0,1]",
                           "// rate in0 3/2",
                           "// Total",
                           "// total.",
                           "// total: true",
                           "// total // as the sine is",
                           "// totl",
                           "// fragile:",
                           "// hazard division-by-zero",
                           "// errors: rate",
                           "// warn: domain",
                           "// warning blow-up",
                           "// stability: stable (two poles)",
                           "// stabilty: bounded",
                           "// stability: blows-up or opne",
                           "// stability: stable since it has no loop",
                           "// warning: blow-up or denormal",
                           "// verdict agree or rounding",
                           "// Verdict: proved",
                           "// version: 2.54.9",
                           "//\u00a0out0: 5",
                           "// figure out0 group-delay: 5 6",
                           "// figure out0 db 5 6"};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        Outcome run = run_with_line(lines[i]);
        ck_assert_msg(run.status == 1 && strstr(run.out, "case.sig:3:1: ") &&
                          strstr(run.out, "this line checks nothing"),
                      "%s: %s", lines[i], run.out);
    }
    assert_contains(run_with_line(lines[0]).out, "`// within outN: LO HI`");
}

START_TEST(an_expectation_after_any_code_fails) {
    const char *lines[] = {"/ 1; // out0: 5", "x = 1; /* out0: 5 */", "/* a */ // out0: 5",
                           "x = \"a://b\"; // out0: 5"};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        assert_contains(run_with_line(lines[i]).out, "this comment checks nothing");
    }
}

START_TEST(prose_is_prose) {
    const char *lines[] = {"// within a second it has decayed",
                           "// total gain is 3",
                           "// Total, since the sine is.",
                           "// error handling",
                           "// out0 is the left channel",
                           "// time 0",
                           "// in0: 1 2",
                           "// // out0: 1 2",
                           "// rate 2",
                           "// warning: this is loud",
                           "// warning: input must be small",
                           "// stability: see the paper",
                           "// versions: all of them",
                           "// response:",
                           "// response: flat",
                           "// diff --matrix finds nothing",
                           "// check",
                           "// source: the manual",
                           "x = 1; // out0 1 2",
                           "x = 1;\n// Total\n// out 1\n// tame 1 2"};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        Outcome run = run_with_line(lines[i]);
        ck_assert_msg(run.status == 0, "%s: %s", lines[i], run.out);
    }
    ck_assert_int_eq(run_case("// time: in ticks\n// check:\n// total\noutput 1;").status, 0);
}

START_TEST(a_misspelt_or_late_run_fails) {
    const char *lines[] = {"// eval --ticks 1", "// evl: --ticks 1", "//eval:", "// Eval:"};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        // In a folder, a file without runs would be passed over.
        Outcome run = run_case(arena_printf(test_arena(), "%s\n// out0: 1\noutput 1;", lines[i]));
        assert_contains(run.out, "case.sig:1:1: ");
        assert_contains(run.out, "`// eval: OPTIONS`");
    }
    assert_contains(run_with_line("// check --rates strict\n// total").out, "case.sig:3:1: ");
    assert_contains(run_with_line("\n// chek:\n\n// total").out, "case.sig:4:1: ");
    assert_contains(run_case("// out0: 2\noutput 1;").out, "goes after the line of its run");
    assert_contains(run_case("// out0: 2\n// eval: --ticks 1\n// out0: 1\noutput 1;").out,
                    "goes after the line of its run");
    assert_contains(run_case("// check:\n// total\noutput 1;\n// within out0 2 3").out,
                    "case.sig:4:1: ");
}

START_TEST(an_expectation_does_not_hold_by_accident) {
    const char *cases[] = {"// check:\n// covers out0: 5 -5\noutput 0;",
                           "// check:\n// within out0: -1 1 5\noutput 0;",
                           "// check:\n// within out0: -1 1/2\noutput 1;",
                           "// check:\n// covers out0: -1..2\noutput sin(I0);",
                           "// check:\n// covers out0: -1 1 * pi\noutput sin(I0);",
                           "// check:\n// covers out0: -1 1k\noutput sin(I0);",
                           "// eval: --ticks 1 --watch y\n// out1: 7\ny = 7; output y - 6;",
                           "// eval: --ticks 1 -o /dev/null\n// out7:\noutput 1;",
                           "// eval: --ticks 1\n// out0: 1\noutput 1, 2; // out1: 7",
                           "// eval:\n// warns: syntax\noutput (;",
                           "// eval:\n// warns: domain\noutput 1 / I0; // x: warning[domain]",
                           "// diff: --against exact absent.sig\n// verdict: agree\noutput 1;"};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        ck_assert_msg(strstr(run_case(cases[i]).out, "0 passed, 1 failed"), "%s", cases[i]);
    }
    ck_assert_int_eq(run_with_line("// within out0: -1 1 (it is a sine)").status, 0);
}

START_TEST(stability_takes_alternatives) {
    ck_assert_int_eq(run_case("// check:\n// stability: open or stable\noutput 1;").status, 0);
    ck_assert_int_eq(run_case("// check:\n// stability: blows-up or open\noutput 1;").status, 1);
}

START_TEST(a_figure_is_checked_in_every_row) {
    const char *form = "// response: %s\n// figure out0 %s\noutput I0 + I0';";
    const struct {
        const char *options, *figure;
        int status;
    } cases[] = {{"--hz 1", "db: 6.01 6.03", 0},
                 {"--hz 1,11025", "db: 6.01 6.03", 1},
                 {"", "db: -inf 6.03", 0},
                 {"--hz 1", "phase: -1 1", 1},
                 {"--hz 1", "db: 6", 1}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Outcome run = run_case(arena_printf(test_arena(), form, cases[i].options, cases[i].figure));
        ck_assert_msg(run.status == cases[i].status, "%zu: %s", i, run.out);
    }
}

// The verdict is wrong, so the run fails if it is made.
static Outcome run_for_versions(const char *list, const char *version, const char *more) {
    const char *compiler = compiler_script(arena_printf(
        test_arena(), "[ \"$1\" = --version ] && echo 'FAUST %s' && exit\nexit 1", version));
    return MRSEM("test", "--faust", compiler,
                 dsp_file("p.dsp", arena_printf(test_arena(),
                                                "// diff: --ticks 4\n// verdict: agree\n"
                                                "// versions: %s\n%sprocess = _;",
                                                list, more)));
}

START_TEST(a_run_for_other_versions_is_skipped_and_counted) {
    const char *including[] = {"2.79.3", "2.79",   "2.54.9, 2.70..2.79",
                               "2.9..",  "..2.79", "2.79.3..2.100"};
    for (size_t i = 0; i < G_N_ELEMENTS(including); i++) {
        assert_contains(run_for_versions(including[i], "Version 2.79.3", "").out, "got compiler-");
    }
    const char *excluding[] = {"2.54.9", "2.7", "2.79.30", "..2.79.2, 2.80.."};
    for (size_t i = 0; i < G_N_ELEMENTS(excluding); i++) {
        Outcome run = run_for_versions(excluding[i], "Version 2.79.3", "");
        ck_assert_str_eq(run.out, "0 passed, 0 failed, 1 skipped\n");
        ck_assert_int_eq(run.status, 1);
    }
    ck_assert_int_eq(run_for_versions("2.54", "Version 2.79.3", "// check:\n// total\n").status, 0);
    assert_contains(run_for_versions("2.54", "Version 2.79.3", "// check:\n// error: rate\n").out,
                    "0 passed, 1 failed\n");
    assert_contains(run_for_versions("2.54", "of no known age", "").out, "0 passed, 1 failed\n");
    assert_contains(run_for_versions("2.80..2.54", "Version 2.79.3", "").out, "rising ranges");
    assert_contains(run_with_line("// versions: 2.54").out, "belongs after a `diff:`");
}

START_TEST(the_table_gives_the_cause_of_an_error) {
    const char *program = dsp_file("p.dsp", "// diff: --ticks 4\n// verdict: agree\nprocess = _;");
    Outcome table = MRSEM("test", "--table", program, "--faust", test_path("no-compiler"));
    assert_prints(table, 2, "p.dsp | error |");
    assert_contains(table.err, "p.dsp:1: diff with ");
    assert_contains(table.err, "cannot find or run");
}
