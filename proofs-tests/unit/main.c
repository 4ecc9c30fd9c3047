#include "proofs-tests/unit/support.h"

#include <stdlib.h>

// The linker gives these names to the ends of the section that START_TEST fills.
extern const UnitTest *const FIRST_TEST[] __asm__("__start_unit_tests");
extern const UnitTest *const END_OF_TESTS[] __asm__("__stop_unit_tests");

static TCase *add_suite(SRunner *runner, const char *file) {
    const char *start = strrchr(file, '/') + 1;
    g_autofree char *name = g_strndup(start, strlen(start) - strlen("_test.c"));
    Suite *suite = suite_create(g_intern_string(name));
    TCase *group = tcase_create(g_intern_string(name));
    tcase_add_checked_fixture(group, NULL, end_test);
    suite_add_tcase(suite, group);
    srunner_add_suite(runner, suite);
    return group;
}

int main(void) {
    // Tests are not timed: this only ends a hang, also on a busy machine under the sanitizers.
    setenv("CK_DEFAULT_TIMEOUT", "600", 0);
    SRunner *runner = srunner_create(NULL);
    TCase *group = NULL;
    for (const UnitTest *const *at = FIRST_TEST; at < END_OF_TESTS; at++) {
        if (at == FIRST_TEST || !g_str_equal(at[0]->test.file, at[-1]->test.file)) {
            group = add_suite(runner, at[0]->test.file);
        }
        tcase_add_loop_test(group, &at[0]->test, 0, at[0]->runs);
    }
    srunner_run_all(runner, CK_ENV);
    int run = srunner_ntests_run(runner);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return run > 0 && failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
