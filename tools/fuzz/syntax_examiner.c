#include "tools/fuzz/syntax_examiner.h"

#include "tools/diff/reducing/reduce.h"

// Enough for the delays and loops of a case to show.
enum { SYNTAX_TICKS = 16 };
enum { SHRINKING_ATTEMPTS = 120 };

typedef struct {
    Arena *arena;
    const Examiner *examiner;
    const SyntaxCase *cases;
    Ruling *rulings;
} Examination;

Experiment syntax_compare(Arena *arena, const Examiner *examiner, const char *path,
                          const char *text) {
    static const char *const NONE[] = {NULL};
    Conditions conditions = {path, examiner->options->configs, SYNTAX_TICKS};
    return examiner_compare_text(arena, examiner, conditions, (Rendering){text, {NONE, NONE, 0}});
}

static const Outcome *outcome_of(Arena *arena, const Examiner *examiner, const SyntaxCase *cases,
                                 size_t count) {
    return syntax_compare(arena, examiner, "syntax.dsp", syntax_program(arena, cases, count))
        .outcome;
}

static Ruling ruling_on(const Examination *examination, SyntaxCase one) {
    g_autoptr(Arena) scratch = arena_new();
    const Outcome *outcome = outcome_of(scratch, examination->examiner, &one, 1);
    return outcome ? ruling_of(examination->arena, outcome, 0) : (Ruling){0};
}

static void examine_alone(const Examination *examination, size_t index) {
    SyntaxCase one = examination->cases[index];
    SyntaxCase twin = {one.bracketed, one.bracketed};
    Ruling ruling = ruling_on(examination, one);
    bool has_other_cause = verdict_is_finding(ruling.verdict) && one.bracketed &&
                           verdict_is_finding(ruling_on(examination, twin).verdict);
    examination->rulings[index] = has_other_cause ? (Ruling){0} : ruling;
}

// Returns false, with no rulings, if their program fails as a whole.
static bool examine_together(const Examination *examination, const size_t *members, size_t count) {
    g_autoptr(Arena) scratch = arena_new();
    SyntaxCase *cases = ARENA_NEW(scratch, SyntaxCase, count);
    size_t outputs = 0;
    for (size_t i = 0; i < count; i++) {
        cases[i] = examination->cases[members[i]];
        outputs += cases[i].bracketed != NULL;
    }
    const Outcome *outcome = outcome_of(scratch, examination->examiner, cases, count);
    if (!outcome || outcome->message || outcome->output_count != MAX(outputs, 1)) {
        return false;
    }
    for (size_t i = 0, output = 0; i < count; i++) {
        Ruling *ruling = &examination->rulings[members[i]];
        *ruling = cases[i].bracketed ? ruling_of(examination->arena, outcome, output++)
                                     : (Ruling){true, VERDICT_AGREE, "", 0};
        if (verdict_is_finding(ruling->verdict)) {
            examine_alone(examination, members[i]);
        }
    }
    return true;
}

static void examine_group(const Examination *examination, const size_t *members, size_t count) {
    if (count == 0 || examiner_has_stopped(examination->examiner)) {
        return;
    }
    if (count == 1) {
        examine_alone(examination, *members);
    } else if (!examine_together(examination, members, count)) {
        examine_group(examination, members, count / 2);
        examine_group(examination, members + count / 2, count - count / 2);
    }
}

static bool reference_accepts(const Examiner *examiner, const SyntaxCase *one) {
    g_autoptr(Context) context = context_new(&examiner->options->request.settings);
    return program_from_text(context, "syntax.dsp", syntax_program(context->arena, one, 1),
                             LANGUAGE_FAUST) != NULL;
}

// What the reference accepts, the compiler must accept in one program. The rest it must refuse one
// by one.
Ruling *syntax_examine(Arena *arena, const Examiner *examiner, const GArray *cases) {
    Examination examination = {arena, examiner, (const SyntaxCase *)(const void *)cases->data,
                               ARENA_NEW(arena, Ruling, cases->len)};
    size_t *accepted = ARENA_NEW(arena, size_t, cases->len);
    size_t count = 0;
    for (size_t i = 0; i < cases->len; i++) {
        if (reference_accepts(examiner, &examination.cases[i])) {
            accepted[count++] = i;
        } else {
            examine_group(&examination, &i, 1);
        }
    }
    examine_group(&examination, accepted, count);
    return examination.rulings;
}

const char *syntax_shrink(Arena *arena, const Examiner *examiner, const char *text,
                          Verdict verdict) {
    Experiment experiment = syntax_compare(arena, examiner, "syntax.dsp", text);
    if (!experiment.outcome || experiment.outcome->verdict != verdict) {
        return NULL;
    }
    Reduction reduction = {.workspace = examiner->workspace,
                           .options = comparison_options(experiment.comparison),
                           .config = examiner->options->configs,
                           .attempts = SHRINKING_ATTEMPTS};
    const Case *shrunk = reduce(arena, &reduction, experiment.comparison, experiment.outcome, 0);
    return shrunk ? shrunk->text : text;
}
