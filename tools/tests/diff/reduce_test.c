// `mrsem diff --reduce`. The interpreter back end needs no C compiler, so it is the quickest.
#include "tools/tests/diff/diff_support.h"

#include <unistd.h>

// The program of the case file, which must replay.
static const char *reduced(const char *text, const char *option) {
    const char *path = test_path("case.dsp");
    DIFF(1, dsp_file("big.dsp", text), option, "--reduce", path);
    Outcome replay = MRSEM("test", path);
    ck_assert_msg(replay.status == 0, "%.1000s", replay.out);
    return strchr(strstr(file_contents(path), "// verdict:"), '\n') + 1;
}

START_TEST(a_fault_inside_a_library_program_is_cut_out) {
    const char *text =
        reduced("import(\"stdfaust.lib\");\n"
                "// diff: --ticks 1\n"
                "store(x) = rwtable(2, 0, 0, x, 0);\n"
                "process = _ <: fi.zero(0.5), (fi.pole(0.5) : store : fi.dcblocker);",
                "--backend=interp");
    assert_contains(text, "rwtable(");
    ck_assert_uint_lt(strlen(text), 80);
}

// An export has its patterns resolved, so this fault shows only in the text.
START_TEST(a_fault_of_the_front_end_keeps_what_it_needs_of_a_library) {
    dsp_file("choose.lib", "unused = 7; pick(1) = 10; pick(n) = 20;");
    const char *text =
        reduced("c = library(\"choose.lib\"); process = c.pick(5.5 % 2);", "--backend=interp");
    assert_contains(text, "%");
    ck_assert(!strstr(text, "choose.lib") && !strstr(text, "unused"));
}

START_TEST(nothing_is_written_when_nothing_fails) {
    DIFF(0, dsp_file("a.dsp", "process = _;"), "--backend=interp", "--reduce",
         test_path("case.dsp"));
    ck_assert_int_ne(access(test_path("case.dsp"), F_OK), 0);
}

START_TEST(a_crash_is_reduced_too) {
    const char *compiler = compiler_script("grep -q sqrt *.dsp && kill -SEGV $$; exit 1");
    const char *text = reduced("f(x) = sqrt(abs(x)) * 3; process = + ~ *(0.5) <: f, cos;",
                               arena_printf(test_arena(), "--faust=%s", compiler));
    assert_contains(text, "sqrt");
    ck_assert_uint_lt(strlen(text), 30);
}
