#include "tools/cases/runner.h"
#include "tools/cli/options.h"
#include "tools/io/program_paths.h"
#include "tools/io/setting_text.h"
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

static Status run(const Command *command, int argc, char **argv) {
    g_autofree char *only = NULL;
    g_autofree char *engine = NULL;
    int threads = (int)g_get_num_processors();
    int timeout = 60;
    const GOptionEntry own[] = {{"only", 0, 0, G_OPTION_ARG_FILENAME, &only,
                                 "Make only the runs of eval, check, diff or prove", "COMMAND"},
                                {"engine", 0, 0, G_OPTION_ARG_FILENAME, &engine,
                                 "The engine of each eval that names none: stream, direct or both",
                                 "E"},
                                {"jobs", 'j', 0, G_OPTION_ARG_INT, &threads,
                                 "Cases at once (default: one for each processor)", "N"},
                                {"timeout", 0, 0, G_OPTION_ARG_INT, &timeout,
                                 "Time allowed to one run (default 60)", "SECONDS"},
                                G_OPTION_ENTRY_NULL};
    g_autoptr(Options) options = options_parse(command, argc, argv, 0, own);
    if (!options) {
        return STATUS_USAGE;
    }
    Context *context = options->context;
    if (only) {
        options_choice(options, "--only", only, NAMES("eval", "check", "diff", "prove"));
    }
    if (engine) {
        parse_engine(context, engine);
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
    Crew crew = {{only, engine, (unsigned)timeout}, finished};
    size_t counts[CASE_OUTCOMES] = {0};
    run_cases(context->arena, paths, &crew, MIN(threads, (int)paths->len), counts);
    size_t failed = counts[CASE_FAILED] + counts[CASE_UNREADABLE];
    if (counts[CASE_PASSED] + failed == 0) {
        fputs("mrsem: no case was run: a run starts with a line `// eval:`, `// check:`, "
              "`// diff:` or `// prove:`\n",
              stderr);
    }
    printf("%zu passed, %zu failed\n", counts[CASE_PASSED], failed);
    return counts[CASE_UNREADABLE]          ? STATUS_USAGE
           : failed || !counts[CASE_PASSED] ? STATUS_FINDING
                                            : STATUS_OK;
}

const Command test_command = {"test", "PATH...",
                              "run case files: programs whose comments say what must come out",
                              "  mrsem test corpus\n"
                              "  mrsem test findings/ --only diff\n",
                              run};
