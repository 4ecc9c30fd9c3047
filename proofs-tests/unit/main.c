#include <check.h>
#include <stdlib.h>

// The makefile lists the files NAME_test.c in SUITES.
#define SUITE(name) Suite *name##_suite(void);
SUITES
#undef SUITE

int main(void) {
    // Tests are not timed: this only ends a hang, also on a busy machine under the sanitizers.
    setenv("CK_DEFAULT_TIMEOUT", "300", 0);
    SRunner *runner = srunner_create(NULL);
#define SUITE(name) srunner_add_suite(runner, name##_suite());
    SUITES
    srunner_run_all(runner, CK_ENV);
    int run = srunner_ntests_run(runner);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return run > 0 && failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
