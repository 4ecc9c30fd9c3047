// The program's own C and C++, under --foreign.
#include "tools/tests/diff/diff_support.h"

#include <unistd.h>

static const char *own_c(void) {
    dsp_file("mine.h", "#define ANSWER 42\n"
                       "static int total;\n"
                       "static inline int add_up(int step) { return total += step; }\n");
    return dsp_file("p.dsp", "process = ffunction(int add_up(int), \"mine.h\", \"\"), "
                             "fconstant(int ANSWER, \"mine.h\");");
}

START_TEST(a_header_is_called_once_a_sample_by_both_engines) {
    const char *const engines[] = {"stream", "direct"};
    for (size_t i = 0; i < G_N_ELEMENTS(engines); i++) {
        Outcome run = MRSEM("eval", own_c(), "--foreign", "--input=1,2,3", "--ticks=3",
                            "--format=csv", "--engine", engines[i]);
        ck_assert_str_eq(run.out, "time,out0,out1\n0,1,42\n1,3,42\n2,6,42\n");
    }
    assert_verdict(DIFF(0, own_c(), "--foreign", "--input=1,2,3"), "agree");
}

START_TEST(a_header_may_be_in_cpp) {
    dsp_file("mine.hpp", "template <class T> T cube(T x) { return x * x * x; }\n");
    const char *program =
        dsp_file("p.dsp", "process = ffunction(float cube(float), \"mine.hpp\", \"\");");
    assert_contains(MRSEM("eval", program, "--foreign", "--input=3", "--format=csv").out, "0,27\n");
    assert_verdict(DIFF(0, program, "--foreign", "--input=3"), "agree");
}

START_TEST(differences_beside_foreign_code_are_judged_and_reduced) {
    dsp_file("mine.h", "static inline double half(double x) { return x / 2; }\n");
    const char *half = "half = ffunction(float half(float), \"mine.h\", \"\");";
    const char *program =
        dsp_file("p.dsp", arena_printf(test_arena(),
                                       "%s process = half(_) * 0.1 * 3 / 7 : + ~ *(0.99);", half));
    assert_verdict(DIFF(0, program, "--foreign", "--input=noise", "--ticks=2000",
                        "--precision=single", "--against=exact"),
                   "rounding");
    program = dsp_file(
        "q.dsp", arena_printf(test_arena(), "%s process(x) = 2 ^ int(half(x)) + sin(x);", half));
    assert_verdict(DIFF(1, program, "--foreign", "--input=-2", "--ticks=2", "--reduce",
                        test_path("small.dsp")),
                   "mismatch");
    assert_contains(file_contents(test_path("small.dsp")), "verdict: mismatch");
}

START_TEST(foreign_code_is_never_exported) {
    own_c();
    assert_verdict(
        DIFF(2,
             dsp_file("q.dsp", "process = ondemand(ffunction(int add_up(int), \"mine.h\", \"\"));"),
             "--foreign"),
        "unsupported");
}

START_TEST(nothing_is_run_without_the_option) {
    const char *mark = test_path("ran");
    dsp_file("mine.h", arena_printf(test_arena(),
                                    "#include <stdio.h>\nstatic float same(float x) "
                                    "{ fclose(fopen(\"%s\", \"w\")); return x; }\n",
                                    mark));
    const char *program =
        dsp_file("p.dsp", "process = ffunction(float same(float), \"mine.h\", \"\");");
    const char *const commands[] = {"eval", "check", "diff", "prove", "response"};
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        ck_assert_int_ne(MRSEM(commands[i], program).status, 0);
    }
    ck_assert_int_ne(access(mark, F_OK), 0);
    ck_assert_int_eq(MRSEM("eval", program, "--foreign").status, 0);
    ck_assert_int_eq(access(mark, F_OK), 0);
}

START_TEST(check_assumes_nothing_of_the_results) {
    assert_contains(MRSEM("check", own_c(), "--foreign").out, "int[-2147483648,2147483647]");
}

START_TEST(a_missing_header_is_named_at_its_place) {
    Outcome run =
        MRSEM("eval", dsp_file("p.dsp", "process = ffunction(int f(int), \"gone.h\", \"\");"),
              "--foreign");
    assert_reports(run, 1, "p.dsp:1:11");
    assert_contains(run.err, "gone.h");
}

// The program calls `f`, which does `body` when its argument is not 0.
static const char *calling(const char *name, const char *body, const char *process) {
    dsp_file(arena_printf(test_arena(), "%s.h", name),
             arena_printf(test_arena(),
                          "#include <stdio.h>\n#include <unistd.h>\n"
                          "static double f(double x) { if (x != 0) { %s; } return x / 2; }\n",
                          body));
    return dsp_file(arena_printf(test_arena(), "%s.dsp", name),
                    arena_printf(test_arena(),
                                 "f = ffunction(float f(float), \"%s.h\", \"\");\n"
                                 "process = %s;",
                                 name, process));
}

START_TEST(a_call_that_does_not_return_is_named) {
    const char *const endings[][2] = {{"exit(0)", "`f(3)` exited with status 0"},
                                      {"_exit(7)", "`f(3)` exited with status 7"},
                                      {"abort()", "`f(3)` was killed by signal 6"},
                                      {"*(volatile int *)0 = 1", "`f(3)` was killed by signal 11"},
                                      {"for (;;) pause()", "`f(3)` did not return in 2 s"}};
    for (size_t i = 0; i < G_N_ELEMENTS(endings); i++) {
        Outcome run = MRSEM("eval", calling("p", endings[i][0], "f"), "--foreign", "--input=0,0,3",
                            "--limit=call=2", "--format=json", i % 2 ? "--engine=direct" : NULL);
        assert_reports(run, 1, "p.dsp:1:5: error[foreign]");
        assert_contains(run.err, endings[i][1]);
        json_of(run);
    }
}

START_TEST(an_exit_leaves_the_output_file_as_it_was) {
    const char *program = calling("p", "exit(0)", "f");
    const char *file = test_file("old.txt", "old", -1);
    const char *const commands[][2] = {{"eval"}, {"response"}, {"explain", "--at=0"}};
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        assert_reports(MRSEM(commands[i][0], program, "--foreign", "-o", file, commands[i][1]), 1,
                       "error[foreign]");
        ck_assert_str_eq(file_contents(file), "old");
    }
}

START_TEST(a_batch_outlives_its_programs) {
    const char *exits = calling("a", "exit(0)", "1 / (f - 1)");
    const char *crashes = calling("b", "abort()", "1 / (f - 1)");
    const char *prints = calling("c", "static int once; if (!once++) puts(\"hello\")", "f");
    const json_t *results =
        DIFF(2, exits, crashes, prints, "--foreign", "--jobs=2", "--ticks=8", "--against=exact");
    assert_contains(text_field(results, 0, "message"), "a.dsp:1:5: error[foreign]");
    assert_contains(text_field(results, 1, "message"), "signal 6");
    ck_assert_str_eq(text_field(results, 2, "verdict"), "agree");

    Outcome run = MRSEM("check", exits, crashes, prints, "--foreign", "--witness", "--format=json");
    ck_assert_int_eq(run.status, 1);
    results = json_object_get(json_of(run), "programs");
    ck_assert_str_eq(text_field(results, 0, "result"), "rejected");
    ck_assert_str_eq(text_field(results, 1, "result"), "rejected");
    ck_assert_str_eq(text_field(results, 2, "result"), "total");
    assert_contains(run.out, "exited with status 0");

    run = MRSEM("prove", exits, prints, "--foreign", "--against", prints, "--format=json");
    ck_assert_int_eq(run.status, 2);
    ck_assert_uint_eq(json_array_size(json_object_get(json_of(run), "results")), 2);
    assert_contains(run.out, "exited with status 0");
}

START_TEST(an_exit_while_loading_is_named) {
    dsp_file("mine.h", "__attribute__((constructor)) static void early(void) { exit(0); }\n"
                       "static int one = 1;\n");
    assert_reports(
        MRSEM("check", dsp_file("p.dsp", "process = fvariable(int one, \"mine.h\");"), "--foreign"),
        1, "while it was loaded, the foreign code exited with status 0");
}

START_TEST(calls_in_a_loop_see_the_earlier_results) {
    const char *program = calling("p", "", "(+(1) : f) ~ _, f ~ _, (f(_ + 1) ~ @(3))");
    ck_assert_int_eq(
        MRSEM("eval", program, "--foreign", "--engine=both", "--ticks=5000", "--format=summary")
            .status,
        0);
    assert_contains(MRSEM("eval", program, "--foreign", "--format=csv").out, "\n2,0.875,0,0.5\n");
}
