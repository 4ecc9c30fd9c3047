// What the tests of `mrsem diff` share.
#pragma once

#include "proofs-tests/unit/support.h"

// A Faust file in the test's folder.
const char *dsp_file(const char *name, const char *text);
// An executable shell script there. In `body`, $out is the file that the compiler is to write.
const char *compiler_script(const char *body);

// The results of `mrsem diff ARGUMENTS --format json`, which must end with this status.
#define DIFF(status, ...) diff_results(status, (const char *[]){__VA_ARGS__, NULL})
const json_t *diff_results(int status, const char *const *arguments);

// A field of one result.
const char *text_field(const json_t *results, size_t index, const char *key);
double number_field(const json_t *results, size_t index, const char *key);

#define assert_verdict(results, verdict)                                                           \
    ck_assert_str_eq(text_field(results, 0, "verdict"), verdict)
