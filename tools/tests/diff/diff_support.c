#include "tools/tests/diff/diff_support.h"

#include "semantics/base/words.h"

#include <sys/stat.h>
#include <unistd.h>

const char *dsp_file(const char *name, const char *text) {
    unlink(test_path(name));
    return test_file(name, text, -1);
}

const char *compiler_script(const char *body) {
    const char *path = dsp_file(
        "compiler", arena_printf(test_arena(), "#!/bin/sh\nfor out; do :; done\n%s\n", body));
    ck_assert_int_eq(chmod(path, S_IRWXU), 0);
    return path;
}

const json_t *diff_results(int status, const char *const *arguments) {
    GPtrArray *words = arena_pointers(test_arena());
    words_add_all(words, (const char *[]){"diff", "--format=json", "--timeout=200", NULL});
    words_add_all(words, arguments);
    Outcome outcome = run_mrsem(words_finish(words));
    ck_assert_msg(outcome.status == status, "status %d: %.1000s%.500s", outcome.status, outcome.out,
                  outcome.err);
    return json_object_get(json_of(outcome), "results");
}

static const json_t *field(const json_t *results, size_t index, const char *key) {
    const json_t *value = json_object_get(json_array_get(results, index), key);
    ck_assert_msg(value, "result %zu has no `%s`", index, key);
    return value;
}

const char *text_field(const json_t *results, size_t index, const char *key) {
    return json_string_value(field(results, index, key));
}

double number_field(const json_t *results, size_t index, const char *key) {
    return json_number_value(field(results, index, key));
}
