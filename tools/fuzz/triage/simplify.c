#include "tools/fuzz/triage/simplify.h"

#include "tools/fuzz/generating/fragile.h"
#include "tools/fuzz/triage/edits.h"

enum {
    MOST_ROUNDS = 16,
    MOST_OPTIONS = 120, // in one round
    MOST_CHECKS = 3,    // of options by themselves, in one round
};

typedef struct {
    Edit edit;
    const Expression *core;
    Probe probe;
    int64_t complexity;
    const Specimen *specimen; // once it is known to be fit
} Option;

typedef struct {
    const Simplifier *simplifier;
    Lab lab;
    FailedCase best;
    bool checks_each_step;
    GHashTable *tried; // the text and stimulus of each option so far
    GArray *spares;    // of Edit: those of the last round that kept the failure, but lost
} Descent;

static bool fails_alone(const Simplifier *simplifier, FailedCase *failure) {
    GPtrArray *one = arena_pointers(simplifier->arena);
    g_ptr_array_add(one, (Specimen *)failure->specimen);
    const Ruling *ruling =
        examiner_examine(simplifier->arena, simplifier->examiner, &failure->config, one, NULL);
    bool fails = rulings_match(ruling, &failure->ruling);
    failure->ruling = fails ? *ruling : failure->ruling;
    return fails;
}

static size_t count_folded(const Expression *root) {
    g_autoptr(Arena) scratch = arena_new();
    const GPtrArray *parts = expression_parts(scratch, root);
    size_t count = 0;
    for (size_t i = 0; i < parts->len; i++) {
        const Expression *part = parts->pdata[i];
        count += part->type == EXPRESSION_FORM && !part->uses;
    }
    return count;
}

// Making an operation constant would hand it to another part of the compiler, with other faults.
static bool stays_in_bounds(const FailedCase *best, const Expression *core) {
    const Expression *before = best->specimen->core;
    return expression_stands_alone(core) && count_folded(core) <= count_folded(before) &&
           (best->ruling.verdict != VERDICT_MISMATCH || !is_fragile(core) || is_fragile(before));
}

// Each step towards a crash takes a search of its own, which mere digits are not worth.
static void offer(const Descent *descent, GArray *options, Edit edit, const Expression *core) {
    const Specimen *best = descent->best.specimen;
    Probe probe = edit.old ? best->probe : edit.probe;
    Option option = {edit, core, probe, complexity_of(core, probe), NULL};
    int64_t least_gain = descent->best.ruling.verdict == VERDICT_MISMATCH ? 1 : COST_OF_LEAF;
    if (option.complexity + least_gain <= complexity_of(best->core, best->probe) &&
        stays_in_bounds(&descent->best, core)) {
        g_array_append_val(options, option);
    }
}

static int by_complexity(const void *a, const void *b) {
    int64_t difference = ((const Option *)a)->complexity - ((const Option *)b)->complexity;
    return (difference > 0) - (difference < 0);
}

// Edits that each kept the failure are likely to keep it together.
static GArray *options_of(const Descent *descent) {
    Arena *arena = descent->lab.arena;
    GArray *options = arena_array(arena, sizeof(Option));
    const Expression *core = descent->best.specimen->core;
    const Expression *combined = core;
    for (size_t i = 0; i < descent->spares->len; i++) {
        Edit edit = g_array_index(descent->spares, Edit, i);
        combined = expression_replace(arena, combined, edit.old, edit.replacement);
        offer(descent, options, edit, combined);
    }
    const GArray *edits = edits_of(&descent->lab, &descent->best);
    for (size_t i = 0; i < edits->len; i++) {
        Edit edit = g_array_index(edits, Edit, i);
        offer(descent, options, edit,
              edit.old ? expression_replace(arena, core, edit.old, edit.replacement)
                       : edit.replacement);
    }
    g_array_sort(options, by_complexity);
    return options;
}

static bool is_new(const Descent *descent, const Option *option) {
    g_autoptr(Arena) scratch = arena_new();
    Rendering rendering = render(scratch, &option->core, 1, RUN_TICKS);
    g_autofree char *inputs = g_strjoinv(" ", (char **)rendering.stimulus.inputs);
    g_autofree char *settings = g_strjoinv(" ", (char **)rendering.stimulus.settings);
    return g_hash_table_add(
        descent->tried, arena_printf(descent->lab.arena, "%s%s %s %d %d", rendering.text, inputs,
                                     settings, option->probe.kind, option->probe.is_downward));
}

// Keeps the options that are worth a place in the program, and returns their specimens.
static GPtrArray *shortlist(const Descent *descent, GArray *options) {
    GPtrArray *specimens = arena_pointers(descent->lab.arena);
    for (size_t i = 0; i < options->len && specimens->len < MOST_OPTIONS; i++) {
        Option option = g_array_index(options, Option, i);
        option.specimen = is_new(descent, &option)
                              ? specimen_new(&descent->lab, option.core, option.probe)
                              : NULL;
        if (option.specimen) {
            g_array_index(options, Option, specimens->len) = option;
            g_ptr_array_add(specimens, (Specimen *)option.specimen);
        }
    }
    g_array_set_size(options, specimens->len);
    return specimens;
}

static void keep_spares(Descent *descent, const GArray *options, const Ruling *rulings,
                        size_t winner) {
    g_array_set_size(descent->spares, 0);
    for (size_t i = winner + 1; i < options->len; i++) {
        Edit edit = g_array_index(options, Option, i).edit;
        if (edit.old && rulings_match(&rulings[i], &descent->best.ruling)) {
            g_array_append_val(descent->spares, edit);
        }
    }
}

// Returns whether there may be more to gain.
static bool run_round(Descent *descent) {
    GArray *options = options_of(descent);
    const GPtrArray *specimens = shortlist(descent, options);
    const Ruling *sought = &descent->best.ruling;
    const Ruling *rulings =
        examiner_examine(descent->lab.arena, descent->simplifier->examiner, &descent->best.config,
                         specimens, sought->verdict == VERDICT_MISMATCH ? NULL : sought);
    for (size_t i = 0, checks = 0; i < specimens->len && checks < MOST_CHECKS; i++) {
        FailedCase next = {specimens->pdata[i], descent->best.config, rulings[i]};
        if (!rulings_match(&rulings[i], sought)) {
            continue;
        }
        if (!descent->checks_each_step || fails_alone(descent->simplifier, &next)) {
            descent->best = next;
            keep_spares(descent, options, rulings, i);
            return true;
        }
        checks++;
    }
    return specimens->len == MOST_OPTIONS;
}

static FailedCase descend(const Simplifier *simplifier, FailedCase failure, bool checks_each_step) {
    Arena *arena = simplifier->arena;
    Settings settings = simplifier->examiner->options->request.settings;
    settings.precision = failure.config.precision;
    Descent descent = {.simplifier = simplifier,
                       .lab = {.arena = arena, .settings = &settings},
                       .best = failure,
                       .checks_each_step = checks_each_step,
                       .tried = arena_table(arena, g_str_hash, g_str_equal),
                       .spares = arena_array(arena, sizeof(Edit))};
    for (int round = 0; round < MOST_ROUNDS && !examiner_has_stopped(simplifier->examiner);
         round++) {
        if (!run_round(&descent)) {
            break;
        }
    }
    return descent.best;
}

static bool record_in_plainest_config(const Simplifier *simplifier, FailedCase *failure) {
    for (size_t i = 0; i < simplifier->configs->len; i++) {
        failure->config = g_array_index(simplifier->configs, Config, i);
        if (simplifier->record(failure, simplifier->data)) {
            return true;
        }
    }
    return false;
}

// Under flags, some simpler programs may not fail, so those that are not needed go first.
static FailedCase in_plainest_config(const Simplifier *simplifier, FailedCase failure) {
    for (size_t i = 0; i + 1 < simplifier->configs->len; i++) {
        FailedCase plainer = failure;
        plainer.config = g_array_index(simplifier->configs, Config, i);
        if (fails_alone(simplifier, &plainer)) {
            return plainer;
        }
    }
    return failure;
}

// Specimens in one program still share their constant parts, and a stray write may reach a
// neighbour. When that has misled the descent, it is made again with more care.
bool simplify(const Simplifier *simplifier, FailedCase *failure) {
    FailedCase original = in_plainest_config(simplifier, *failure);
    *failure = descend(simplifier, original, false);
    if (record_in_plainest_config(simplifier, failure)) {
        return true;
    }
    if (failure->specimen == original.specimen || !fails_alone(simplifier, &original)) {
        return false;
    }
    *failure = descend(simplifier, original, true);
    return record_in_plainest_config(simplifier, failure);
}
