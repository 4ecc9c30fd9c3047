#include "tools/fuzz/triage/discoveries.h"

#include "tools/diff/reducing/shrinker.h"
#include "tools/fuzz/syntax_examiner.h"
#include "tools/fuzz/triage/folder.h"
#include "tools/fuzz/triage/syntax_cause.h"
#include "tools/io/output_file.h"

#include <inttypes.h>
#include <string.h>

// A case goes on this long after the fault.
enum { SPARE_TICKS = 3 };

struct Discoveries {
    const Plan *plan;
    GMutex lock; // guards what follows, and the files
    Arena *arena;
    GTree *by_cause;
};

Discoveries *discoveries_new(Arena *arena, const Plan *plan) {
    Discoveries *discoveries = ARENA_NEW(arena, Discoveries, 1);
    discoveries->plan = plan;
    discoveries->arena = arena_own(arena, arena_new(), (GDestroyNotify)arena_free);
    discoveries->by_cause =
        arena_own(arena, g_tree_new((GCompareFunc)strcmp), (GDestroyNotify)g_tree_unref);
    g_mutex_init(&discoveries->lock);
    arena_own(arena, &discoveries->lock, (GDestroyNotify)g_mutex_clear);
    return discoveries;
}

// The wrong value stays out of the file: after a stray read it may differ from run to run.
static const char *file_text_of(Arena *arena, const Plan *plan, const Suspect *suspect,
                                const Experiment *experiment) {
    Case failure = {.text = experiment->text,
                    .config = suspect->failure.config,
                    .stimulus = *experiment->stimulus};
    case_take_outcome(arena, &failure, experiment->outcome);
    const char *title = arena_printf(arena, "Shrunk from %scase %" PRId64 " of seed %" PRIu64 ".",
                                     suspect->text ? "syntax " : "", suspect->number, plan->seed);
    return case_file_text(arena, plan->options, &failure, title);
}

static void keep_if_best(Discoveries *discoveries, const Examiner *examiner, Discovery found,
                         const Experiment *experiment, const Config *config) {
    const Discovery *known = g_tree_lookup(discoveries->by_cause, found.cause);
    const char *path = comparison_candidate(experiment->comparison).path;
    if ((known && !case_is_better(found.file_text, known->file_text)) ||
        !output_write(examiner->context, path, found.file_text, strlen(found.file_text))) {
        return;
    }
    Arena *arena = discoveries->arena;
    Result *result =
        result_new(arena, experiment->comparison, comparison_options(experiment->comparison),
                   config, experiment->outcome, (const char *[]){path, NULL});
    result->file = arena_strdup(arena, path);
    Discovery kept = {arena_strdup(arena, found.cause), arena_strdup(arena, found.program),
                      arena_strdup(arena, found.file_text), result};
    g_tree_insert(discoveries->by_cause, (char *)kept.cause, ARENA_COPY(arena, kept));
}

static bool add_if_failing(Discoveries *discoveries, const Examiner *examiner,
                           const Suspect *suspect, int64_t ticks) {
    g_autoptr(Arena) arena = arena_new();
    const Plan *plan = discoveries->plan;
    const FailedCase *failure = &suspect->failure;
    const char *cause = suspect->text
                            ? syntax_cause_name(arena, suspect->text, failure->ruling.verdict)
                            : cause_name(arena, failure, plan->options->configs);
    Conditions conditions = {folder_path(arena, plan->folder, cause), &failure->config, ticks};
    Experiment experiment =
        suspect->text ? syntax_compare(arena, examiner, conditions.path, suspect->text)
                      : examiner_compare(arena, examiner, conditions, &failure->specimen, 1);
    Ruling ruling = experiment.outcome ? ruling_of(arena, experiment.outcome, 0) : (Ruling){0};
    if (!rulings_match(&ruling, &failure->ruling)) {
        return false;
    }
    Discovery found = {cause, experiment.text,
                       arena_printf(arena, "%s%s", cause_comment(arena, cause),
                                    file_text_of(arena, plan, suspect, &experiment)),
                       NULL};
    g_mutex_lock(&discoveries->lock);
    keep_if_best(discoveries, examiner, found, &experiment, &failure->config);
    g_mutex_unlock(&discoveries->lock);
    return true;
}

// Vector code may need the rest of the block to go wrong, and a crash has no known tick.
bool discoveries_add(Discoveries *discoveries, const Examiner *examiner, const Suspect *shrunk) {
    const FailedCase *failure = &shrunk->failure;
    int64_t brief = MIN(failure->ruling.tick + 1 + SPARE_TICKS, RUN_TICKS);
    bool may_need_more =
        failure->ruling.verdict != VERDICT_MISMATCH || config_is_vectorised(&failure->config);
    return add_if_failing(discoveries, examiner, shrunk, brief) ||
           (may_need_more && add_if_failing(discoveries, examiner, shrunk, RUN_TICKS));
}

GArray *discoveries_list(Arena *arena, Discoveries *discoveries) {
    GArray *list = arena_array(arena, sizeof(Discovery));
    g_mutex_lock(&discoveries->lock);
    for (GTreeNode *node = g_tree_node_first(discoveries->by_cause); node;
         node = g_tree_node_next(node)) {
        g_array_append_vals(list, g_tree_node_value(node), 1);
    }
    g_mutex_unlock(&discoveries->lock);
    return list;
}
