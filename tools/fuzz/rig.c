#include "tools/fuzz/rig.h"

#include "tools/diff/shrinker.h"
#include "tools/fuzz/render.h"

// Of one examination: enough to single out three specimens among 300.
enum { MOST_PROGRAMS = 36 };

bool rig_has_stopped(const Rig *rig) {
    return context_failed(rig->context) || workspace_interrupted(rig->workspace);
}

// A child that an interrupt has killed is no error.
static void pass_on_error(const Rig *rig, const Context *failed) {
    for (size_t i = 0; i < failed->diagnostics->len && !rig_has_stopped(rig); i++) {
        const Diagnostic *diagnostic = failed->diagnostics->pdata[i];
        if (diagnostic->severity == SEVERITY_ERROR) {
            report_usage(rig->context, "%s", diagnostic->message);
        }
    }
}

Experiment rig_compare(Arena *arena, const Rig *rig, Conditions conditions,
                       const Specimen *const *specimens, size_t count) {
    const Phrase **phrases = ARENA_NEW(arena, const Phrase *, count);
    for (size_t i = 0; i < count; i++) {
        phrases[i] = specimens[i]->whole;
    }
    Rendering rendering = render(arena, phrases, count, conditions.ticks);
    DiffOptions *options = arena_copy(arena, rig->options, sizeof *options);
    options->stimuli = arena_copy(arena, &rendering.stimulus, sizeof rendering.stimulus);
    options->stimulus_count = 1;
    options->ticks = conditions.ticks;
    options->every_output = true;
    Candidate candidate = {conditions.path, rendering.text, LANGUAGE_FAUST};
    Comparison *comparison = arena_own(arena, comparison_new(rig->workspace, options, candidate),
                                       (GDestroyNotify)comparison_free);
    const Outcome *outcome =
        rig_has_stopped(rig) ? NULL : comparison_run(comparison, conditions.config);
    if (!outcome) {
        pass_on_error(rig, comparison_context(comparison));
    }
    return (Experiment){comparison, rendering.text, options->stimuli, outcome};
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
    const Rig *rig;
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
    const Outcome *outcome =
        rig_compare(scratch, examination->rig, conditions, examination->specimens + first, count)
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

Ruling *rig_examine(Arena *arena, const Rig *rig, const Config *config, const GPtrArray *specimens,
                    const Ruling *sought) {
    Examination examination = {.arena = arena,
                               .rig = rig,
                               .config = config,
                               .specimens = (const Specimen *const *)specimens->pdata,
                               .sought = sought,
                               .rulings = ARENA_NEW(arena, Ruling, specimens->len),
                               .programs_left = specimens->len ? MOST_PROGRAMS : 0};
    examine_range(&examination, 0, specimens->len, false);
    return examination.rulings;
}
