#include "tools/fuzz/examiner.h"

#include "tools/diff/reducing/shrinker.h"

// Of one examination: enough to single out three specimens among 300.
enum { MOST_PROGRAMS = 36 };

bool examiner_has_stopped(const Examiner *examiner) {
    return context_failed(examiner->context) || workspace_interrupted(examiner->workspace);
}

// A child that an interrupt has killed is no error.
static void pass_on_error(const Examiner *examiner, const Context *failed) {
    const Diagnostic *error = context_first_error(failed);
    if (error && !examiner_has_stopped(examiner)) {
        report_usage(examiner->context, "%s", error->message);
    }
}

Experiment examiner_compare_text(Arena *arena, const Examiner *examiner, Conditions conditions,
                                 Rendering rendering) {
    DiffOptions *options = arena_copy(arena, examiner->options, sizeof *options);
    options->request.stimuli = arena_copy(arena, &rendering.stimulus, sizeof rendering.stimulus);
    options->request.are_random = true;
    options->request.stimulus_count = 1;
    request_fix_run(&options->request, conditions.ticks);
    options->request.every_output = true;
    ProgramText candidate = {conditions.path, rendering.text, LANGUAGE_FAUST};
    Comparison *comparison =
        arena_own(arena, comparison_new(examiner->workspace, options, candidate),
                  (GDestroyNotify)comparison_free);
    const Outcome *outcome =
        examiner_has_stopped(examiner) ? NULL : comparison_run(comparison, conditions.config);
    if (!outcome) {
        pass_on_error(examiner, comparison_context(comparison));
    }
    return (Experiment){comparison, rendering.text, options->request.stimuli, outcome};
}

Experiment examiner_compare(Arena *arena, const Examiner *examiner, Conditions conditions,
                            const Specimen *const *specimens, size_t count) {
    const Expression **expressions = ARENA_NEW(arena, const Expression *, count);
    for (size_t i = 0; i < count; i++) {
        expressions[i] = specimens[i]->whole;
    }
    return examiner_compare_text(arena, examiner, conditions,
                                 render(arena, expressions, count, conditions.ticks));
}

// Code that crashes while it runs may have given some samples.
static bool fails_as_a_whole(const Outcome *outcome) {
    return !outcome->outputs || (outcome->message && outcome->verdict != VERDICT_TIMEOUT);
}

Ruling ruling_of(Arena *arena, const Outcome *outcome, size_t output) {
    if (fails_as_a_whole(outcome)) {
        return (Ruling){true, outcome->verdict, symptom_of(arena, outcome->message), 0};
    }
    const Finding *finding = &outcome->outputs[output];
    return (Ruling){true, finding->verdict, isinf(finding->expected) ? "infinity" : "",
                    (int64_t)finding->index};
}

bool rulings_match(const Ruling *a, const Ruling *b) {
    return a->is_judged && b->is_judged && a->verdict == b->verdict &&
           g_str_equal(a->symptom, b->symptom);
}

typedef struct {
    Arena *arena;
    const Examiner *examiner;
    const Config *config;
    const Specimen *const *specimens;
    const Ruling *sought;
    Ruling *rulings;
    int programs_left;
} Examination;

// Returns whether the program fails as a whole.
static bool run_range(Examination *examination, size_t first, size_t count) {
    g_autoptr(Arena) scratch = arena_new();
    Conditions conditions = {"batch.dsp", examination->config, RUN_TICKS};
    const Outcome *outcome = examiner_compare(scratch, examination->examiner, conditions,
                                              examination->specimens + first, count)
                                 .outcome;
    examination->programs_left = outcome ? examination->programs_left - 1 : 0;
    bool fails = !outcome || fails_as_a_whole(outcome);
    for (size_t i = 0; outcome && (!fails || count == 1) && i < count; i++) {
        Ruling *ruling = &examination->rulings[first + i];
        *ruling = ruling_of(examination->arena, outcome, i);
        if (examination->sought && rulings_match(ruling, examination->sought)) {
            examination->programs_left = 0;
        }
    }
    return fails;
}

// When the first half of a failing range passes, the second is halved without being run.
static bool examine_range(Examination *examination, size_t first, size_t count, bool must_fail) {
    if (examination->programs_left <= 0) {
        return true;
    }
    bool fails = (must_fail && count > 1) || run_range(examination, first, count);
    if (fails && count > 1) {
        size_t half = count / 2;
        bool is_in_first = examine_range(examination, first, half, false);
        examine_range(examination, first + half, count - half, !is_in_first);
    }
    return fails;
}

Ruling *examiner_examine(Arena *arena, const Examiner *examiner, const Config *config,
                         const GPtrArray *specimens, const Ruling *sought) {
    Examination examination = {.arena = arena,
                               .examiner = examiner,
                               .config = config,
                               .specimens = (const Specimen *const *)specimens->pdata,
                               .sought = sought,
                               .rulings = ARENA_NEW(arena, Ruling, specimens->len),
                               .programs_left = specimens->len ? MOST_PROGRAMS : 0};
    examine_range(&examination, 0, specimens->len, false);
    return examination.rulings;
}
