#include "proofs-tests/unit/support.h"

#include "semantics/base/words.h"

#include <ftw.h>
#include <stdio.h>
#include <sys/wait.h>

// Check passes a test no state, so what the running test owns is filed under this address.
static const char OWNER = 0;

void end_test(void) {
    g_dataset_destroy(&OWNER);
}

Arena *test_arena(void) {
    if (!g_dataset_get_data(&OWNER, "arena")) {
        g_dataset_set_data_full(&OWNER, "arena", arena_new(), (GDestroyNotify)arena_free);
    }
    return g_dataset_get_data(&OWNER, "arena");
}

Context *test_context(const Settings *settings) {
    return context_in(test_arena(), settings);
}

Program *accepted_program(const Settings *settings, const char *name, const char *text) {
    Context *context = test_context(settings);
    Program *program = program_from_text(context, name, text, LANGUAGE_BY_EXTENSION);
    const Diagnostic *error = context_first_error(context);
    ck_assert_msg(program, "%.300s: %s", text, error ? error->message : "no error was reported");
    return program;
}

const Diagnostic *refusal_of(const Settings *settings, const char *name, const char *text) {
    Context *context = test_context(settings);
    const Program *program = program_from_text(context, name, text, LANGUAGE_BY_EXTENSION);
    ck_assert_msg(!program && context_first_error(context), "accepted: %.300s", text);
    return context_first_error(context);
}

static int remove_entry(const char *path, const struct stat *status G_GNUC_UNUSED,
                        int type G_GNUC_UNUSED, struct FTW *place G_GNUC_UNUSED) {
    return remove(path);
}

static void remove_folder(void *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    g_free(path);
}

const char *test_path(const char *name) {
    if (!g_dataset_get_data(&OWNER, "folder")) {
        char *folder = g_dir_make_tmp("mrsem-test-XXXXXX", NULL);
        g_dataset_set_data_full(&OWNER, "folder", folder, remove_folder);
    }
    const char *folder = g_dataset_get_data(&OWNER, "folder");
    return arena_printf(test_arena(), "%s/%s", folder, name);
}

const char *test_file(const char *name, const char *bytes, gssize length) {
    const char *path = test_path(name);
    ck_assert(g_file_set_contents(path, bytes, length, NULL));
    return path;
}

const char *file_contents(const char *path) {
    char *text = NULL;
    ck_assert_msg(g_file_get_contents(path, &text, NULL, NULL), "cannot read %s", path);
    return arena_own(test_arena(), text, g_free);
}

const char *mrsem_path(void) {
    return g_getenv("MRSEM") ? g_getenv("MRSEM") : "build/mrsem";
}

Outcome run_mrsem(const char *const *arguments) {
    GPtrArray *argv = arena_pointers(test_arena());
    g_ptr_array_add(argv, (char *)mrsem_path());
    words_add_all(argv, arguments);
    char *out = NULL;
    char *err = NULL;
    int status = 0;
    ck_assert(g_spawn_sync(NULL, (char **)words_finish(argv), NULL, G_SPAWN_DEFAULT, NULL, NULL,
                           &out, &err, &status, NULL));
    ck_assert_msg(WIFEXITED(status), "%s: %.1000s", g_strsignal(WTERMSIG(status)), err);
    return (Outcome){WEXITSTATUS(status), arena_own(test_arena(), out, g_free),
                     arena_own(test_arena(), err, g_free)};
}

json_t *json_of(Outcome outcome) {
    json_t *report = json_loads(outcome.out, 0, NULL);
    ck_assert_msg(report, "not JSON: %.500s%.500s", outcome.out, outcome.err);
    return arena_own(test_arena(), report, (GDestroyNotify)json_decref);
}

const char *text_of(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

double number_of(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

json_t *item_of(const json_t *object, const char *list, size_t index) {
    return json_array_get(json_object_get(object, list), index);
}

void assert_prints(Outcome run, int status, const char *part) {
    ck_assert_msg(run.status == status, "status %d: %.1000s%.500s", run.status, run.out, run.err);
    assert_contains(run.out, part);
}

void assert_reports(Outcome run, int status, const char *part) {
    assert_prints(run, status, "");
    assert_contains(run.err, part);
}

void assert_usage_error(Outcome run, const char *cause) {
    assert_reports(run, 2, cause);
    ck_assert_str_eq(run.out, "");
}

const char *repeated(const char *before, const char *item, size_t count, const char *after) {
    GString *text = g_string_append(arena_string(test_arena()), before);
    while (count--) {
        g_string_append(text, item);
    }
    return g_string_append(text, after)->str;
}
