#include "tools/cases/runner.h"

#include "interp/compare/verdict.h"
#include "tools/cases/expectation.h"
#include "tools/cases/versions.h"

#include <jansson.h>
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
static const char *capture(Arena *arena, char **argv, const CaseOptions *options, Answer *answer) {
    g_autoptr(GError) error = NULL;
    char *out = NULL;
    char *err = NULL;
    int status = 0;
    if (!g_spawn_sync(NULL, argv, NULL, G_SPAWN_SEARCH_PATH, limit_time, (void *)&options->timeout,
                      &out, &err, &status, &error)) {
        return arena_strdup(arena, error->message);
    }
    answer->status = WEXITSTATUS(status);
    answer->out = arena_own(arena, out, g_free);
    answer->err = arena_own(arena, err, g_free);
    if (!WIFSIGNALED(status)) {
        return NULL;
    }
    return WTERMSIG(status) == SIGALRM
               ? arena_printf(arena, "no answer within %u seconds", options->timeout)
               : g_strsignal(WTERMSIG(status));
}

static const char *ask(Arena *arena, const char *path, const CaseRun *run,
                       const CaseOptions *options, Answer *answer) {
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *file = g_strconcat(*path == '-' ? "./" : "", path, NULL);
    g_strv_builder_add_many(words, self ? self : "mrsem", run->command, file, NULL);
    if (options->engine && g_str_equal(run->command, "eval")) {
        g_strv_builder_add_many(words, "--engine", options->engine, NULL);
    }
    add_options(words, path, run->options);
    if (options->faust && case_run_uses_compiler(run)) {
        g_strv_builder_add_many(words, "--faust", options->faust, NULL);
    }
    bool is_csv = g_str_equal(run->command, "eval") || g_str_equal(run->command, "response");
    g_strv_builder_add_many(words, "--format", is_csv ? "csv" : "json", NULL);
    g_auto(GStrv) argv = g_strv_builder_end(words);
    answer->command = run->command;
    return capture(arena, argv, options, answer);
}

static const char *compiler_of(const CaseRun *run, const CaseOptions *options) {
    const char *compiler = "faust";
    for (char **option = run->options; *option; option++) {
        if (g_str_equal(*option, "--faust") && option[1]) {
            compiler = option[1];
        } else if (g_str_has_prefix(*option, "--faust=")) {
            compiler = strchr(*option, '=') + 1;
        }
    }
    return options->faust ? options->faust : compiler;
}

// A compiler that is missing, or does not tell its version, excuses nothing.
static bool is_for_other_versions(const CaseRun *run, const CaseOptions *options) {
    g_autoptr(Arena) arena = arena_new();
    char *argv[] = {arena_strdup(arena, compiler_of(run, options)), "--version", NULL};
    Answer answer = {0};
    if (!run->versions || capture(arena, argv, options, &answer) || answer.status != 0) {
        return false;
    }
    g_autoptr(GRegex) pattern =
        g_regex_new("^.*Version:? (\\d+(?:\\.\\d+)+)", G_REGEX_RAW | G_REGEX_CASELESS, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    return g_regex_match(pattern, answer.out, 0, &match) &&
           !versions_include(run->versions, arena_own(arena, g_match_info_fetch(match, 1), g_free));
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
    bool skipped = false;
    for (size_t i = 0; i < runs->len; i++) {
        const CaseRun *run = &g_array_index(runs, CaseRun, i);
        if (options->only && !g_str_equal(options->only, run->command)) {
            continue;
        }
        if (run->expectations->len && is_for_other_versions(run, options)) {
            skipped = true;
        } else {
            judge_run(path, run, options, failures);
            ran = true;
        }
    }
    return failures->len > before ? CASE_FAILED
           : skipped              ? (ran ? CASE_PARTLY_SKIPPED : CASE_SKIPPED)
           : ran                  ? CASE_PASSED
                                  : CASE_HAS_NO_RUN;
}

// VERDICT_COUNT if it has none.
static Verdict worst_verdict(const Answer *answer, bool *is_export) {
    json_auto_t *report = json_loads(answer->out, 0, NULL);
    *is_export |= json_is_true(
        json_object_get(json_array_get(json_object_get(report, "results"), 0), "exported"));
    Verdict worst = VERDICT_COUNT;
    for (Verdict verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        worst = json_integer_value(
                    json_object_get(json_object_get(report, "summary"), verdict_name(verdict)))
                    ? verdict
                    : worst;
    }
    return worst;
}

const char *case_verdict(Arena *arena, const char *path, const CaseOptions *options,
                         GString *failures) {
    g_autoptr(Context) context = context_new(NULL);
    const GArray *runs = case_file_read(context, path);
    if (!runs) {
        diagnostic_render(g_ptr_array_index(context->diagnostics, 0), false, failures);
        return "error";
    }
    int worst = -1;
    bool is_export = false;
    for (size_t i = 0; i < runs->len; i++) {
        const CaseRun *run = &g_array_index(runs, CaseRun, i);
        if (!g_str_equal(run->command, "diff")) {
            continue;
        }
        Answer answer = {0};
        const char *trouble = ask(arena, path, run, options, &answer);
        Verdict verdict = trouble ? VERDICT_COUNT : worst_verdict(&answer, &is_export);
        if (verdict == VERDICT_COUNT) {
            add_failure(failures, path, run->line,
                        arena_printf(arena, "diff with %s: %s", options->faust,
                                     trouble ? trouble : answer_failure(arena, &answer)));
            return "error";
        }
        worst = MAX(worst, (int)verdict);
    }
    return worst < 0 ? NULL
                     : arena_printf(arena, "%s%s", verdict_name((Verdict)worst),
                                    is_export ? " (export)" : "");
}
