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
    ck_assert_int_eq(run.status, 1);
    assert_contains(run.err, "p.dsp:1:11");
    assert_contains(run.err, "gone.h");
}

Suite *foreign_suite(void) {
    return SUITE_OF("foreign", a_header_is_called_once_a_sample_by_both_engines,
                    a_header_may_be_in_cpp, foreign_code_is_never_exported,
                    differences_beside_foreign_code_are_judged_and_reduced,
                    nothing_is_run_without_the_option, check_assumes_nothing_of_the_results,
                    a_missing_header_is_named_at_its_place);
}
