#include "proofs-tests/laws/engine/runner.h"

#include "proofs-tests/laws/engine/shrink.h"

enum {
    MORE_CASES = 300,
    SHRINK_ATTEMPTS = 3000,
    ENOUGH_TO_JUDGE = 100,
    LEAST_NONTRIVIAL_PERCENT = 10
};

typedef struct {
    const Law *law;
    const LawPlan *plan;
    double done;
    Arena *lasting;
    void *memo;
    LawResult result;
} Runner;

static void tell_watcher(const Runner *runner, const Trial *trial) {
    if (runner->plan->watch) {
        runner->plan->watch(runner->plan->data, trial, runner->done);
    }
}

static LawOutcome run_case(Runner *runner, Choices *choices, GString *story, bool *nontrivial) {
    g_autoptr(Arena) arena = arena_new();
    Trial trial = {choices, arena, runner->lasting, &runner->memo, story, false, false};
    tell_watcher(runner, &trial);
    bool holds = runner->law->holds(&trial);
    tell_watcher(runner, NULL);
    *nontrivial = trial.nontrivial || (!holds && !trial.derailed);
    return trial.derailed ? OUTCOME_DERAILED : holds ? OUTCOME_HOLDS : OUTCOME_REFUTED;
}

static void count_case(Runner *runner, Choices *choices, GString *story) {
    bool nontrivial = false;
    int64_t covered = MAX(runner->law->exhaustive, 1);
    runner->result.outcome = run_case(runner, choices, story, &nontrivial);
    runner->result.cases += covered;
    runner->result.nontrivial += nontrivial ? covered : 0;
}

static bool fails_the_same_way(Choices *choices, void *data) {
    Runner *runner = data;
    return run_case(runner, choices, NULL, &(bool){false}) == runner->result.outcome;
}

static void tell_story(Runner *runner, Arena *arena, Tape tape) {
    g_autoptr(Choices) choices = choices_replay(tape);
    g_autoptr(GString) story = g_string_new(NULL);
    run_case(runner, choices, story, &(bool){false});
    runner->result.counterexample = arena_strdup(arena, story->str);
    runner->result.tape = arena_own(arena, tape_text(tape), g_free);
}

// The shrinker can get stuck, so it starts from the shortest failure among some more cases.
static void report_failure(Runner *runner, Arena *arena, GRand *random, Tape first) {
    g_autoptr(Choices) shortest = NULL;
    for (int i = 0; i < MORE_CASES && first.count > 0; i++) {
        g_autoptr(Choices) choices = choices_random(random);
        if (fails_the_same_way(choices, runner) && choices_tape(choices).count < first.count) {
            first = choices_tape(choices);
            choices_free(shortest);
            shortest = g_steal_pointer(&choices);
        }
    }
    g_autoptr(GArray) simplest = shrink(first, fails_the_same_way, runner, SHRINK_ATTEMPTS);
    tell_story(runner, arena, tape_of_array(simplest));
}

static int64_t calls_planned(const Law *law, const LawPlan *plan) {
    if (law->exhaustive) {
        return 1;
    }
    if (law->expected_false) {
        return MAX(plan->cases, LEAST_SEARCH);
    }
    return plan->cases ? plan->cases : law->cases;
}

static bool is_vacuous(const LawResult *result) {
    return result->cases >= ENOUGH_TO_JUDGE &&
           result->nontrivial * 100 < result->cases * LEAST_NONTRIVIAL_PERCENT;
}

LawResult law_test(Arena *arena, const Law *law, const LawPlan *plan) {
    guint32 seeds[] = {(guint32)plan->seed, (guint32)(plan->seed >> 32), g_str_hash(law->name)};
    g_autoptr(GRand) random = g_rand_new_with_seed_array(seeds, G_N_ELEMENTS(seeds));
    g_autoptr(Arena) lasting = arena_new();
    Runner runner = {.law = law, .plan = plan, .lasting = lasting, .result.law = law};
    for (int64_t i = 0, calls = calls_planned(law, plan); i < calls; i++) {
        runner.done = (double)i / (double)calls;
        g_autoptr(Choices) choices = choices_random(random);
        count_case(&runner, choices, NULL);
        if (runner.result.outcome != OUTCOME_HOLDS) {
            report_failure(&runner, arena, random, choices_tape(choices));
            return runner.result;
        }
    }
    runner.result.outcome = is_vacuous(&runner.result) ? OUTCOME_VACUOUS : OUTCOME_HOLDS;
    return runner.result;
}

LawResult law_replay(Arena *arena, const Law *law, const LawPlan *plan, Tape tape) {
    g_autoptr(Arena) lasting = arena_new();
    g_autoptr(Choices) choices = choices_replay(tape);
    Runner runner = {.law = law, .plan = plan, .lasting = lasting, .result.law = law};
    g_autoptr(GString) story = g_string_new(NULL); // for the watcher, should the case crash
    count_case(&runner, choices, story);
    if (runner.result.outcome != OUTCOME_HOLDS) {
        tell_story(&runner, arena, tape);
    }
    return runner.result;
}

bool law_came_out_as_expected(const LawResult *result) {
    return result->outcome == (result->law->expected_false ? OUTCOME_REFUTED : OUTCOME_HOLDS);
}
