#include "tools/fuzz/triage/triage.h"

#include "tools/fuzz/syntax_examiner.h"
#include "tools/fuzz/triage/simplify.h"
#include "tools/fuzz/triage/syntax_cause.h"

// A known cause may hide another, so its 32nd, 64th, 128th... look-alikes are shrunk after all.
enum { FIRST_AUDIT = 32 };

struct Triage {
    const Plan *plan;
    Discoveries *discoveries;
    Arena *arena;
    GPtrArray *hallmarks; // of each shrunk failure
    GArray *sightings;    // of int64_t, for each of those
};

TriageKind triage_kind_of(const Suspect *suspect) {
    return suspect->text                                         ? TRIAGE_SYNTAX
           : suspect->failure.ruling.verdict != VERDICT_MISMATCH ? TRIAGE_CRASHES
           : suspect->failure.specimen->probe.kind               ? TRIAGE_INTERVALS
                                                                 : TRIAGE_VALUES;
}

Triage *triage_new(Arena *arena, const Plan *plan, Discoveries *discoveries) {
    Arena *own = arena_own(arena, arena_new(), (GDestroyNotify)arena_free);
    return ARENA_COPY(arena, (Triage){plan, discoveries, own, arena_pointers(own),
                                      arena_array(own, sizeof(int64_t))});
}

// The count of the first known failure that these features include, or NULL.
static int64_t *sightings_of(const Triage *triage, const GPtrArray *features) {
    for (size_t i = 0; i < triage->hallmarks->len; i++) {
        if (features_include(features, triage->hallmarks->pdata[i])) {
            return &g_array_index(triage->sightings, int64_t, i);
        }
    }
    return NULL;
}

static bool is_presumed_known(const Triage *triage, const GPtrArray *features) {
    int64_t *sightings = sightings_of(triage, features);
    int64_t count = sightings ? ++*sightings : 0;
    return sightings && (count < FIRST_AUDIT || (count & (count - 1)) != 0);
}

static void remember(const Triage *triage, const GPtrArray *hallmarks) {
    if (!sightings_of(triage, hallmarks)) {
        g_ptr_array_add(triage->hallmarks, words_keep(triage->arena, hallmarks));
        g_array_append_val(triage->sightings, (int64_t){0});
    }
}

typedef struct {
    Discoveries *discoveries;
    const Examiner *examiner;
    int64_t number;
} Recorder;

static bool record(const FailedCase *failure, void *data) {
    const Recorder *recorder = data;
    return discoveries_add(recorder->discoveries, recorder->examiner,
                           &(Suspect){*failure, recorder->number, NULL});
}

static Fate take_syntax(Arena *scratch, const Triage *triage, const Examiner *examiner,
                        const Suspect *suspect) {
    Verdict verdict = suspect->failure.ruling.verdict;
    if (is_presumed_known(triage, syntax_features(scratch, suspect->text, verdict))) {
        return FATE_PRESUMED;
    }
    Suspect shrunk = *suspect;
    shrunk.text = syntax_shrink(scratch, examiner, suspect->text, verdict);
    if (!shrunk.text || !discoveries_add(triage->discoveries, examiner, &shrunk)) {
        return FATE_UNREPEATABLE;
    }
    remember(triage, syntax_features(scratch, shrunk.text, verdict));
    return FATE_SHRUNK;
}

Fate triage_take(Triage *triage, const Examiner *examiner, Suspect suspect,
                 const GPtrArray **telltales) {
    g_autoptr(Arena) scratch = arena_new();
    if (suspect.text) {
        return take_syntax(scratch, triage, examiner, &suspect);
    }
    if (is_presumed_known(triage, features_of(scratch, &suspect.failure))) {
        return FATE_PRESUMED;
    }
    Recorder recorder = {triage->discoveries, examiner, suspect.number};
    Simplifier simplifier = {scratch, examiner,
                             plan_fallbacks(scratch, triage->plan, &suspect.failure.config), record,
                             &recorder};
    if (!simplify(&simplifier, &suspect.failure)) {
        return FATE_UNREPEATABLE;
    }
    remember(triage, hallmarks_of(scratch, &suspect.failure, triage->plan->options->configs));
    *telltales = words_keep(
        triage->arena, telltales_of(scratch, &suspect.failure, triage->plan->options->configs));
    return FATE_SHRUNK;
}
