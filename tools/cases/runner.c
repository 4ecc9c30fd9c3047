#include "tools/cases/runner.h"

#include "tools/diff/verdict.h"
#include <jansson.h>

#include "tools/cases/expectation.h"

#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LONGEST_QUOTE = 300 };

// An alarm outlives exec.
static void limit_time(void *seconds) {
    alarm(*(const unsigned *)seconds);
}

static bool names_a_file(const char *option) {
    return g_strv_contains((const char *[]){"--against", "--input", "-I", "--import-dir", NULL},
                           option);
}

// A path is looked for from the current folder, and then beside the case.
static char *beside_case(const char *case_path, const char *value) {
    g_autofree char *folder = g_path_get_dirname(case_path);
    g_autofree char *beside = g_build_filename(folder, value, NULL);
    bool is_moved = strpbrk(value, "./") && !g_path_is_absolute(value) &&
                    !g_file_test(value, G_FILE_TEST_EXISTS) &&
                    g_file_test(beside, G_FILE_TEST_EXISTS);
    return is_moved ? g_steal_pointer(&beside) : g_strdup(value);
}

static void add_options(GStrvBuilder *words, const char *case_path, char **options) {
    for (size_t i = 0; options[i]; i++) {
        g_auto(GStrv) halves = g_strsplit(options[i], "=", 2);
        bool is_joined = halves[0] && halves[1] && names_a_file(halves[0]);
        bool is_value = i > 0 && names_a_file(options[i - 1]);
        g_autofree char *value = is_joined  ? beside_case(case_path, halves[1])
                                 : is_value ? beside_case(case_path, options[i])
                                            : g_strdup(options[i]);
        if (is_joined) {
            g_strv_builder_add(words, halves[0]);
        }
        g_strv_builder_add(words, value);
    }
}

// Returns why there is no answer, or NULL.
static const char *ask(Arena *arena, const char *path, const CaseRun *run,
                       const CaseOptions *options, Answer *answer) {
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *file = g_strconcat(*path == '-' ? "./" : "", path, NULL);
    g_strv_builder_add_many(words, self ? self : "mrsem", run->command, file, NULL);
    if (options->engine && g_str_equal(run->command, "eval")) {
        g_strv_builder_add_many(words, "--engine", options->engine, NULL);
    }
    bool compiles = g_str_equal(run->command, "diff") || g_str_equal(run->command, "prove");
    for (char **option = run->options; *option; option++) {
        compiles &= !g_str_has_prefix(*option, "--against");
    }
    add_options(words, path, run->options);
    if (options->faust && compiles) {
        g_strv_builder_add_many(words, "--faust", options->faust, NULL);
    }
    g_strv_builder_add_many(words, "--format", g_str_equal(run->command, "eval") ? "csv" : "json",
                            NULL);
    g_auto(GStrv) argv = g_strv_builder_end(words);
    g_autoptr(GError) error = NULL;
    char *out = NULL;
    char *err = NULL;
    int status = 0;
    if (!g_spawn_sync(NULL, argv, NULL, G_SPAWN_SEARCH_PATH, limit_time, (void *)&options->timeout,
                      &out, &err, &status, &error)) {
        return arena_strdup(arena, error->message);
    }
    *answer = (Answer){run->command, WEXITSTATUS(status), arena_own(arena, out, g_free),
                       arena_own(arena, err, g_free)};
    if (!WIFSIGNALED(status)) {
        return NULL;
    }
    return WTERMSIG(status) == SIGALRM
               ? arena_printf(arena, "no answer within %u seconds", options->timeout)
               : g_strsignal(WTERMSIG(status));
}

static void add_failure(GString *failures, const char *path, uint32_t line, const char *text) {
    append_printable(failures, path, strlen(path));
    g_string_append_printf(failures, ":%u: ", line);
    append_printable(failures, text, strcspn(text, "\n"));
    g_string_append_c(failures, '\n');
}

static void judge_run(const char *path, const CaseRun *run, const CaseOptions *options,
                      GString *failures) {
    g_autoptr(Arena) arena = arena_new();
    Answer answer = {0};
    const char *trouble = run->expectations->len ? ask(arena, path, run, options, &answer)
                                                 : "this run expects nothing";
    if (trouble) {
        add_failure(failures, path, run->line,
                    arena_printf(arena, "%s: %s", run->command, trouble));
        return;
    }
    for (size_t i = 0; i < run->expectations->len; i++) {
        const Expectation *expectation = &g_array_index(run->expectations, Expectation, i);
        const char *got = expectation_miss(arena, &answer, expectation);
        if (got) {
            add_failure(failures, path, expectation->line,
                        arena_printf(arena, "%s %s: want `%.*s`, got %.*s", run->command,
                                     expectation->key, LONGEST_QUOTE, expectation->want,
                                     LONGEST_QUOTE, got));
        }
    }
}

CaseOutcome case_run(const char *path, const CaseOptions *options, GString *failures) {
    g_autoptr(Context) context = context_new(NULL);
    const GArray *runs = case_file_read(context, path);
    if (!runs) {
        diagnostic_render(g_ptr_array_index(context->diagnostics, 0), false, failures);
        return context->misused ? CASE_UNREADABLE : CASE_FAILED;
    }
    size_t before = failures->len;
    bool ran = false;
    for (size_t i = 0; i < runs->len; i++) {
        const CaseRun *run = &g_array_index(runs, CaseRun, i);
        if (!options->only || g_str_equal(options->only, run->command)) {
            judge_run(path, run, options, failures);
            ran = true;
        }
    }
    return failures->len > before ? CASE_FAILED : ran ? CASE_PASSED : CASE_HAS_NO_RUN;
}

// VERDICT_COUNT if it has none.
static Verdict worst_verdict(const Answer *answer, bool *is_export) {
    json_t *report = json_loads(answer->out, 0, NULL);
    *is_export |= json_is_true(
        json_object_get(json_array_get(json_object_get(report, "results"), 0), "exported"));
    Verdict worst = VERDICT_COUNT;
    for (Verdict verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        worst = json_integer_value(
                    json_object_get(json_object_get(report, "summary"), verdict_name(verdict)))
                    ? verdict
                    : worst;
    }
    json_decref(report);
    return worst;
}

const char *case_verdict(Arena *arena, const char *path, const CaseOptions *options) {
    g_autoptr(Context) context = context_new(NULL);
    const GArray *runs = case_file_read(context, path);
    int worst = runs ? -1 : VERDICT_COUNT;
    bool is_export = false;
    for (size_t i = 0; runs && i < runs->len; i++) {
        const CaseRun *run = &g_array_index(runs, CaseRun, i);
        Answer answer = {0};
        if (g_str_equal(run->command, "diff")) {
            int verdict = ask(arena, path, run, options, &answer)
                              ? VERDICT_COUNT
                              : (int)worst_verdict(&answer, &is_export);
            worst = MAX(worst, verdict);
        }
    }
    if (worst < 0 || worst == VERDICT_COUNT) {
        return worst < 0 ? NULL : "error";
    }
    return arena_printf(arena, "%s%s", verdict_name((Verdict)worst), is_export ? " (export)" : "");
}
