#include "tools/cases/case_file.h"
#include "tools/cases/runner.h"
#include "tools/cli/options.h"
#include "tools/io/program_paths.h"
#include "tools/io/terminal.h"

typedef struct {
    const char *path;
    GString *failures;
    CaseOutcome outcome;
    bool done;
} Job;

typedef struct {
    CaseOptions options;
    GAsyncQueue *finished;
} Crew;

static void work(void *data, void *shared) {
    Job *job = data;
    const Crew *crew = shared;
    job->outcome = case_run(job->path, &crew->options, job->failures);
    g_async_queue_push(crew->finished, job);
}

// Failures are printed in the order of the paths, whichever case ends first.
static void run_cases(Arena *arena, const GPtrArray *paths, Crew *crew, int threads,
                      size_t *counts) {
    Job *jobs = ARENA_NEW(arena, Job, paths->len);
    GThreadPool *pool = g_thread_pool_new(work, crew, threads, TRUE, NULL);
    for (size_t i = 0; i < paths->len; i++) {
        jobs[i] = (Job){.path = g_ptr_array_index(paths, i), .failures = arena_string(arena)};
        g_thread_pool_push(pool, &jobs[i], NULL);
    }
    Progress progress = progress_start();
    for (size_t i = 0; i < paths->len; i++) {
        while (!jobs[i].done) {
            ((Job *)g_async_queue_pop(crew->finished))->done = true;
        }
        counts[jobs[i].outcome]++;
        if (jobs[i].failures->len) {
            progress_clear(&progress);
            fputs(jobs[i].failures->str, jobs[i].outcome == CASE_UNREADABLE ? stderr : stdout);
        }
        progress_show(&progress, (double)i / paths->len, "%zu of %u cases", i, paths->len);
    }
    progress_clear(&progress);
    g_thread_pool_free(pool, FALSE, TRUE);
}

static void append_cell(GString *row, const char *text) {
    g_string_append_c(row, ' ');
    for (const char *at = text; *at; at++) {
        g_string_append_printf(row, "%s%c", strchr("|\\`*[]<>&", *at) ? "\\" : "",
                               g_ascii_iscntrl(*at) ? ' ' : *at);
    }
    g_string_append(row, " |");
}

// A Markdown table: a row for each case that runs `diff`, and a column for each compiler.
static Status tabulate(Arena *arena, const GPtrArray *paths, CaseOptions options,
                       const char *const *compilers) {
    GString *row = g_string_assign(arena_string(arena), "| case |");
    GString *rule = g_string_assign(arena_string(arena), "| --- |");
    for (const char *const *compiler = compilers; *compiler; compiler++) {
        append_cell(row, *compiler);
        append_cell(rule, "---");
    }
    printf("%s\n%s\n", row->str, rule->str);
    GString *failures = arena_string(arena);
    for (guint i = 0; i < paths->len; i++) {
        append_cell(g_string_assign(row, "|"), paths->pdata[i]);
        const char *verdict = "";
        for (const char *const *compiler = compilers; verdict && *compiler; compiler++) {
            options.faust = *compiler;
            verdict = case_verdict(arena, paths->pdata[i], &options, failures);
            append_cell(row, verdict ? verdict : "");
        }
        if (verdict) {
            puts(row->str);
        }
    }
    fflush(stdout);
    fputs(failures->str, stderr);
    return failures->len ? STATUS_USAGE : STATUS_OK;
}

static Status summarize(const size_t *counts) {
    size_t failed = counts[CASE_FAILED] + counts[CASE_UNREADABLE];
    size_t skipped = counts[CASE_SKIPPED] + counts[CASE_PARTLY_SKIPPED];
    bool some_held = counts[CASE_PASSED] || counts[CASE_PARTLY_SKIPPED];
    if (!some_held && !failed) {
        fprintf(stderr, "mrsem: no case was run: %s\n",
                skipped ? "all are for other versions of the compiler"
                        : "a run starts with a line `// eval:`, `// check:`, `// diff:`, "
                          "`// prove:` or `// response:`");
    }
    printf("%zu passed, %zu failed", counts[CASE_PASSED], failed);
    if (skipped) {
        printf(", %zu skipped", skipped);
    }
    putchar('\n');
    return counts[CASE_UNREADABLE] ? STATUS_USAGE
           : failed || !some_held  ? STATUS_FINDING
                                   : STATUS_OK;
}

static Status run(const Command *command, int argc, char **argv) {
    char *only = NULL;
    char *engine = NULL;
    int threads = (int)g_get_num_processors();
    int timeout = 60;
    char **compilers = NULL;
    gboolean is_table = false;
    const GOptionEntry own[] = {
        {"only", 0, 0, G_OPTION_ARG_FILENAME, &only,
         "Make only the runs of eval, check, diff, prove or response", "COMMAND"},
        {"engine", 0, 0, G_OPTION_ARG_FILENAME, &engine,
         "The engine of each eval that names none: stream, direct or both", "E"},
        {"faust", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &compilers,
         "The compiler of each diff and prove; repeatable with --table", "PATH"},
        {"table", 0, 0, G_OPTION_ARG_NONE, &is_table,
         "Instead, print the verdict of each case's diff with each compiler", NULL},
        {"jobs", 'j', 0, G_OPTION_ARG_INT, &threads,
         "Cases at once (default: one for each processor)", "N"},
        {"timeout", 0, 0, G_OPTION_ARG_INT, &timeout, "Time allowed to one run (default 60)",
         "SECONDS"},
        G_OPTION_ENTRY_NULL};
    g_autoptr(Options) options = options_parse(command, argc, argv, 0, own);
    if (!options) {
        return STATUS_USAGE;
    }
    Context *context = options->context;
    if (only) {
        parse_choice(options->context, "--only", only, CASE_COMMANDS);
    }
    if (engine) {
        parse_engine(context, engine);
    }
    if (compilers && compilers[1] && !is_table) {
        report_usage(context, "several --faust go only with --table");
    }
    if (threads < 1 || timeout < 1 || options->operand_count == 0) {
        report_usage(context, options->operand_count ? "--jobs and --timeout are at least 1"
                                                     : "give a case file, or a folder of them");
    }
    const GPtrArray *paths =
        context_failed(context) ? NULL : program_paths(context, options->operands);
    if (!paths) {
        return finish(context);
    }
    g_autoptr(GAsyncQueue) finished = g_async_queue_new();
    Crew crew = {{only, engine, compilers ? compilers[0] : NULL, (unsigned)timeout}, finished};
    if (is_table) {
        return tabulate(context->arena, paths, crew.options,
                        compilers ? (const char *const *)compilers : NAMES("faust"));
    }
    size_t counts[CASE_OUTCOMES] = {0};
    run_cases(context->arena, paths, &crew, MIN(threads, (int)paths->len), counts);
    return summarize(counts);
}

const Command test_command = {"test", "PATH...",
                              "run case files: programs whose comments say what must come out",
                              "  mrsem test corpus\n"
                              "  mrsem test findings/ --only diff\n",
                              run};
