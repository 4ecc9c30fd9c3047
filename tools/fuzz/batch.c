#include "tools/fuzz/batch.h"

#include "tools/fuzz/generating/fragile.h"
#include "tools/fuzz/generating/generator.h"
#include "tools/fuzz/syntax_examiner.h"
#include "tools/fuzz/triage/edits.h"

#include <string.h>

enum { CASES_PER_SYNTAX_CHECK = 12 };

static int simplest_first(const void *a, const void *b) {
    const Specimen *first = ((const Suspect *)a)->failure.specimen;
    const Specimen *second = ((const Suspect *)b)->failure.specimen;
    int64_t difference =
        complexity_of(first->core, first->probe) - complexity_of(second->core, second->probe);
    return (difference > 0) - (difference < 0);
}

static void count_ruling(Batch *batch, Ruling ruling) {
    batch->verdicts[ruling.verdict] += ruling.is_judged;
    batch->unjudged += !ruling.is_judged;
}

static void take_ruling(Batch *batch, Suspect suspect) {
    Ruling ruling = suspect.failure.ruling;
    count_ruling(batch, ruling);
    if (verdict_is_finding(ruling.verdict)) {
        suspect.failure.specimen = specimen_copy(batch->arena, suspect.failure.specimen);
        suspect.failure.ruling.symptom = arena_strdup(batch->arena, ruling.symptom);
        g_array_append_val(batch->suspects, suspect);
    }
}

// Takes the specimens that are fragile, or those that are not.
static void examine_group(Batch *batch, const Examiner *examiner, const GArray *cases,
                          bool fragile) {
    g_autoptr(Arena) scratch = arena_new();
    GPtrArray *specimens = arena_pointers(scratch);
    GPtrArray *members = arena_pointers(scratch);
    for (size_t i = 0; i < cases->len; i++) {
        Suspect *member = &g_array_index(cases, Suspect, i);
        if (is_fragile(member->failure.specimen->core) == fragile) {
            g_ptr_array_add(members, member);
            g_ptr_array_add(specimens, (Specimen *)member->failure.specimen);
        }
    }
    const Config *config = &g_array_index(cases, Suspect, 0).failure.config;
    const Ruling *rulings = examiner_examine(scratch, examiner, config, specimens, NULL);
    for (size_t i = 0; i < members->len; i++) {
        Suspect *member = members->pdata[i];
        member->failure.ruling = rulings[i];
        take_ruling(batch, *member);
    }
}

typedef struct {
    const GPtrArray *telltales;
    const Config *config;
} Steering;

static bool is_known(const void *data, const Specimen *specimen) {
    const Steering *steering = data;
    g_autoptr(Arena) arena = arena_new();
    const GPtrArray *looks =
        steering->telltales->len ? looks_of(arena, specimen, steering->config) : NULL;
    for (guint i = 0; i < steering->telltales->len; i++) {
        if (features_include(looks, steering->telltales->pdata[i])) {
            return true;
        }
    }
    return false;
}

// An array of Suspect, with no rulings yet.
static GArray *cases_of(Arena *arena, const Plan *plan, BatchPlan which, Config config,
                        const GPtrArray *telltales) {
    Settings settings = plan->options->request.settings;
    settings.precision = config.precision;
    const GPtrArray *specimens = generate_batch(
        &(Lab){arena, &settings, plan->features, is_known, &(Steering){telltales, &config}},
        plan->seed, which.number, which.count);
    GArray *cases = arena_array(arena, sizeof(Suspect));
    for (size_t i = 0; i < specimens->len; i++) {
        Suspect one = {{.specimen = specimens->pdata[i], .config = config},
                       which.first_case + (int64_t)i + 1,
                       NULL};
        g_array_append_val(cases, one);
    }
    return cases;
}

static int shortest_first(const void *a, const void *b) {
    size_t first = strlen(((const Suspect *)a)->text);
    size_t second = strlen(((const Suspect *)b)->text);
    return (first > second) - (first < second);
}

// Beside other cases they are counted apart, so that a seed's cases do not depend on them.
static void examine_syntax(Batch *batch, const Examiner *examiner, const Plan *plan,
                           BatchPlan which, size_t count) {
    g_autoptr(Arena) scratch = arena_new();
    Config config = plan->options->configs[0];
    Settings settings = plan->options->request.settings;
    settings.precision = config.precision;
    const GArray *cases = syntax_cases(&(Lab){.arena = scratch, .settings = &settings}, plan->seed,
                                       which.number, count);
    const Ruling *rulings = syntax_examine(scratch, examiner, cases);
    GArray *suspects = arena_array(scratch, sizeof(Suspect));
    for (size_t i = 0; i < count; i++) {
        Ruling ruling = rulings[i];
        if (plan->is_syntax_only) {
            count_ruling(batch, ruling);
        } else {
            batch->syntax_checks += ruling.is_judged && !verdict_is_open(ruling.verdict);
        }
        if (verdict_is_finding(ruling.verdict)) {
            ruling.symptom = arena_strdup(batch->arena, ruling.symptom);
            Suspect suspect = {
                {NULL, config, ruling},
                which.first_case + (int64_t)i + 1,
                syntax_program(batch->arena, &g_array_index(cases, SyntaxCase, i), 1)};
            g_array_append_val(suspects, suspect);
        }
    }
    g_array_sort(suspects, shortest_first);
    g_array_append_vals(batch->suspects, suspects->data, suspects->len);
}

Batch *batch_run(const Examiner *examiner, const Plan *plan, BatchPlan which,
                 const GPtrArray *telltales) {
    Arena *arena = arena_new();
    Batch *batch = ARENA_NEW(arena, Batch, 1);
    *batch = (Batch){.arena = arena, .suspects = arena_array(arena, sizeof(Suspect))};
    if (plan->is_syntax_only) {
        examine_syntax(batch, examiner, plan, which, which.count);
        return batch;
    }
    g_autoptr(Arena) scratch = arena_new();
    const GArray *cases =
        cases_of(scratch, plan, which, plan_config(plan, which.number), telltales);
    examine_group(batch, examiner, cases, false);
    examine_group(batch, examiner, cases, true);
    g_array_sort(batch->suspects, simplest_first);
    // A feature that is asked for is what the time should go to.
    if (!plan->features) {
        examine_syntax(batch, examiner, plan, which, which.count / CASES_PER_SYNTAX_CHECK);
    }
    return batch;
}

void batch_free(Batch *batch) {
    if (batch) {
        arena_free(batch->arena);
    }
}
