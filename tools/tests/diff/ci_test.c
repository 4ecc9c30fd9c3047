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

Suite *ci_suite(void) {
    return SUITE_OF("ci", a_known_path_may_be_spelt_in_any_way, a_comment_is_told_from_a_name);
}
