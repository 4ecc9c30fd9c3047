#include "tools/diff/survey.h"

#include "tools/io/terminal.h"

enum { REDRAW_MICROSECONDS = 100000 };

// Some configurations of one program.
typedef struct {
    const Entry *entry;
    const Config *configs;
    size_t config_count;
    Arena *arena;
    GPtrArray *results;
    char *diagnostics;
    bool has_failed, lacks_tool;
    int is_done; // atomic
} Task;

typedef struct {
    const Survey *survey;
    GAsyncQueue *wake_ups;
    int finished_runs, is_cancelled; // atomic
} Crew;

static char *diagnostics_text(Arena *arena, const Context *context) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < context->diagnostics->len; i++) {
        diagnostic_render(context->diagnostics->pdata[i], wants_colour(stderr), text);
    }
    return arena_strdup(arena, text->str);
}

Result *examine_by_comparison(Arena *arena, Comparison *comparison, const Config *config,
                              const char *const *operands) {
    const Outcome *outcome = comparison_run(comparison, config);
    return outcome ? result_new(arena, comparison, comparison_given_options(comparison), config,
                                outcome, operands)
                   : NULL;
}

Result *examine_by_proof(Arena *arena, Comparison *comparison, const Config *config,
                         const char *const *operands) {
    const Outcome *outcome = NULL;
    const Proof *proof = comparison_prove(arena, comparison, config, &outcome);
    const DiffOptions *options = comparison_given_options(comparison);
    if (!proof) {
        return NULL;
    }
    Result plain = {.file = comparison_candidate(comparison).path,
                    .config = options->request.against ? options->request.against
                                                       : config_text(arena, config)};
    plain.is_known = known_faults_has(options->known, plain.file);
    Result *result = outcome ? result_new(arena, comparison, options, config, outcome, operands)
                             : ARENA_COPY(arena, plain);
    result->proof = proof;
    return result;
}

static bool run_config(Crew *crew, Task *task, Comparison *comparison, const Config *config) {
    int64_t start = g_get_monotonic_time();
    Result *result = crew->survey->examine(task->arena, comparison, config, task->entry->operands);
    if (result) {
        result->seconds = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
        g_ptr_array_add(task->results, result);
    }
    g_atomic_int_inc(&crew->finished_runs);
    return result != NULL;
}

static void run_task(void *item, void *data) {
    Task *task = item;
    Crew *crew = data;
    const Survey *survey = crew->survey;
    g_autoptr(Comparison) comparison =
        comparison_new(survey->workspace, survey->options, task->entry->candidate);
    for (size_t i = 0;
         i < task->config_count && !task->has_failed && !g_atomic_int_get(&crew->is_cancelled);
         i++) {
        task->has_failed = !run_config(crew, task, comparison, &task->configs[i]);
    }
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); // it would outlive the thread
    task->lacks_tool = task->has_failed && comparison_reached_other_side(comparison);
    if (task->has_failed && !task->lacks_tool && survey->entry_count > 1) {
        report(comparison_context(comparison), SEVERITY_WARNING, "diff", (Span){0},
               "%s was not compared", task->entry->candidate.path);
    }
    task->diagnostics = diagnostics_text(task->arena, comparison_context(comparison));
    g_atomic_int_set(&task->is_done, true);
    g_async_queue_push(crew->wake_ups, task);
}

// The configurations of a program share its reference runs, so they are split only to fill the
// jobs.
static GArray *plan_tasks(Arena *arena, const Survey *survey) {
    const DiffOptions *options = survey->options;
    size_t parts = CLAMP((size_t)options->jobs / survey->entry_count, 1, options->config_count);
    GArray *tasks = arena_array(arena, sizeof(Task));
    for (size_t i = 0; i < survey->entry_count * parts; i++) {
        size_t first = i % parts * options->config_count / parts;
        size_t end = (i % parts + 1) * options->config_count / parts;
        Task task = {.entry = &survey->entries[i / parts],
                     .configs = options->configs + first,
                     .config_count = end - first,
                     .arena = arena_own(arena, arena_new(), (GDestroyNotify)arena_free),
                     .results = arena_pointers(arena)};
        g_array_append_val(tasks, task);
    }
    return tasks;
}

static void await_task(Crew *crew, Task *task, Progress *progress) {
    size_t total = crew->survey->entry_count * crew->survey->options->config_count;
    while (!g_atomic_int_get(&task->is_done)) {
        int finished = g_atomic_int_get(&crew->finished_runs);
        progress_show(progress, finished / (double)total, "%d of %zu", finished, total);
        g_async_queue_timeout_pop(crew->wake_ups, REDRAW_MICROSECONDS);
    }
    progress_clear(progress);
}

// Returns whether the survey goes on.
static bool deliver(const Survey *survey, const Task *task) {
    bool goes_on = true;
    for (size_t i = 0; goes_on && i < task->results->len; i++) {
        goes_on = survey->on_result(task->results->pdata[i], task->entry, &task->configs[i],
                                    survey->data);
    }
    fputs(task->diagnostics, stderr);
    return goes_on && !task->lacks_tool;
}

bool survey_run(Arena *arena, const Survey *survey) {
    g_autoptr(GAsyncQueue) wake_ups = g_async_queue_new();
    Crew crew = {.survey = survey, .wake_ups = wake_ups};
    GArray *tasks = plan_tasks(arena, survey);
    GThreadPool *pool = g_thread_pool_new(
        run_task, &crew, (int)MIN((guint)survey->options->jobs, tasks->len), true, NULL);
    for (size_t i = 0; i < tasks->len; i++) {
        g_thread_pool_push(pool, &g_array_index(tasks, Task, i), NULL);
    }
    Progress progress = progress_start();
    bool is_sound = true;
    for (size_t i = 0; i < tasks->len && !crew.is_cancelled; i++) {
        Task *task = &g_array_index(tasks, Task, i);
        await_task(&crew, task, &progress);
        is_sound &= !task->has_failed;
        g_atomic_int_set(&crew.is_cancelled, !deliver(survey, task));
    }
    g_thread_pool_free(pool, true, true);
    return is_sound;
}
