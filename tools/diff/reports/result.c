#include "tools/diff/reports/result.h"

#include "interp/compare/judging/blame.h"
#include "semantics/base/number_text.h"
#include "tools/diff/reports/option_words.h"
#include "tools/io/terminal.h"

#include <string.h>

const char *nearer_side(const Difference *difference) {
    double ours = distance(difference->expected, difference->truth);
    double theirs = distance(difference->actual, difference->truth);
    return ours < theirs ? "reference" : theirs < ours ? "other" : "neither";
}

static void take_excerpt(Difference *difference, const Finding *finding, size_t width) {
    int64_t first = MAX(difference->tick - EXCERPT_REACH, 0);
    for (int64_t tick = first; tick <= difference->tick + EXCERPT_REACH; tick++) {
        size_t index = (size_t)tick * width + finding->index % width;
        if (index < finding->count) {
            difference->rows[difference->row_count++] =
                (ExcerptRow){tick, finding->expected_values[index], finding->actual_values[index]};
        }
    }
}

static const Place *copy_of_place(Arena *arena, const Remark *remark) {
    Place place = remark ? place_of(arena, *remark) : (Place){0};
    return remark ? ARENA_COPY(arena, place) : NULL;
}

static const char *hazard_place(Arena *arena, const Program *program, Taint taint) {
    Place place =
        program->why_no_signals
            ? (Place){0}
            : place_of(arena, (Remark){graph_node(program->graph, taint_node(taint))->origin, ""});
    return place.file ? arena_printf(arena, "%s:%u:%u", place.file, place.position.line,
                                     place.position.column)
                      : NULL;
}

static bool find_true_value(const Finding *finding, double *value) {
    g_autoptr(Arena) arena = arena_new();
    Inquiry inquiry = {&finding->output, 1,
                       playback_ticks_through(finding->playback, finding->output, finding->index)};
    const Samples *precise = run_precisely(arena, finding->playback, &inquiry, false);
    bool is_known = precise && finding->index < precise->count;
    *value = is_known ? precise->values[finding->index] : 0;
    return is_known;
}

static Difference *difference_new(Arena *arena, const DiffOptions *options,
                                  const Finding *finding) {
    const Program *program = finding->playback->program;
    const Graph *graph = program->graph;
    const Node *node = output_node(graph, finding->output);
    size_t width = output_width(graph, finding->output);
    Difference difference = {.output = finding->output,
                             .tick = (int64_t)(finding->index / width),
                             .element = node->shape ? (int64_t)(finding->index % width) : -1,
                             .expected = finding->expected,
                             .actual = finding->actual,
                             .tolerance = finding->tolerance,
                             .largest = finding->largest,
                             .levels_from = (int64_t)(finding->levels_first / width),
                             .levels_until = (int64_t)(finding->levels_end / width)};
    mpq_ptr time = rational_new(arena);
    time_of_tick(time, difference.tick, node->rate);
    difference.time = node->clock == BASE_CLOCK ? rational_text(arena, time) : NULL;
    take_excerpt(&difference, finding, width);
    if (finding->verdict == VERDICT_MISMATCH && finding->ties) {
        difference.tie = copy_of_place(arena, describe_tie(arena, finding));
    } else if (finding->verdict == VERDICT_ROUNDING || finding->verdict == VERDICT_MISMATCH) {
        difference.has_truth = options->request.other_side != OTHER_EXACT && !finding->levels_end &&
                               find_true_value(finding, &difference.truth);
    } else if (finding->verdict == VERDICT_UNDEFINED && taint_excuses(finding->taint)) {
        difference.hazard = hazard_code(taint_hazard(finding->taint));
        difference.hazard_place = hazard_place(arena, program, finding->taint);
    }
    return ARENA_COPY(arena, difference);
}

// Changes that come a block or more after the difference have no part in it.
static StimulusSpec without_late_settings(Arena *arena, StimulusSpec spec, int64_t last_tick) {
    GPtrArray *kept = arena_pointers(arena);
    for (const char *const *setting = spec.settings; setting && *setting; setting++) {
        const char *at = strchr(strrchr(*setting, '='), '@');
        int64_t tick = 0;
        if (!at || !parse_integer(at + 1, 0, INT64_MAX, &tick) || tick <= last_tick) {
            g_ptr_array_add(kept, (char *)*setting);
        }
    }
    spec.settings = words_finish(kept);
    return spec;
}

// The last tick that a mismatch under a default stimulus needs; INT64_MAX if it needs the whole
// run.
static int64_t last_telling_tick(const DiffOptions *options, const Outcome *outcome) {
    const Finding *finding = outcome->finding;
    bool is_cut = !options->request.stimuli && finding && finding->verdict == VERDICT_MISMATCH &&
                  !finding->levels_end && isnan(options->request.tolerance_db) &&
                  finding->count == (size_t)outcome->ticks;
    return is_cut ? (int64_t)finding->index + options->request.settings.block_size : INT64_MAX;
}

static const char *command_of(Arena *arena, const DiffOptions *options, const Config *config,
                              int64_t ticks, const StimulusSpec *stimulus,
                              const char *const *operands) {
    GPtrArray *words = arena_pointers(arena);
    words_add_pair(words, "mrsem", "diff");
    words_add_all(words, operands);
    add_other_side_options(arena, options, config, words);
    add_run_options(arena, options, config->precision, stimulus, stimulus ? ticks : 0, words);
    return shell_words(arena, (const char *const *)words->pdata, words->len);
}

static GPtrArray *options_of(Arena *arena, const StimulusSpec *stimulus) {
    GPtrArray *words = arena_pointers(arena);
    stimulus_spec_options(arena, stimulus, words);
    return words_keep(arena, words);
}

static const char *file_name(const char *path) {
    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

static bool is_denied(const char *const *codes, const Context *context, const Outcome *outcome) {
    return codes && ((outcome->fragile && g_strv_contains(codes, "fragile")) ||
                     context_has_code(context, codes));
}

Result *result_new(Arena *arena, Comparison *comparison, const DiffOptions *options,
                   const Config *config, const Outcome *outcome, const char *const *operands) {
    Result result = {.file = comparison_candidate(comparison).path,
                     .config = arena_strdup(arena, outcome->config),
                     .verdict = outcome->verdict,
                     .message = outcome->message ? arena_strdup(arena, outcome->message) : NULL,
                     .error_db = outcome->outputs ? outcome->error_db : NAN,
                     .tolerance_db = isfinite(options->request.tolerance_db)
                                         ? options->request.tolerance_db
                                         : NAN,
                     .fragile = copy_of_place(arena, outcome->fragile),
                     .remarks = places_of(arena, outcome->remarks),
                     .extent = outcome->extent};
    result.is_export = comparison_used_export(comparison);
    result.is_known = known_faults_has(options->known, result.file);
    result.is_denied = is_denied(options->denied, comparison_context(comparison), outcome);
    result.extent.sample_rates =
        arena_own(arena, g_array_copy(outcome->extent.sample_rates), (GDestroyNotify)g_array_unref);
    result.extent.unexercised =
        outcome->extent.unexercised ? places_of(arena, outcome->extent.unexercised) : NULL;
    if (options->request.against) {
        result.sides[0] = options->request.other_side == OTHER_EXACT
                              ? (config->precision == PRECISION_SINGLE ? "single" : "double")
                              : result.file;
        result.sides[1] = result.config;
        const char *names[] = {file_name(result.sides[0]), file_name(result.sides[1])};
        if (!g_str_equal(names[0], names[1])) {
            memcpy(result.sides, names, sizeof names);
        }
    }
    if (outcome->finding) {
        result.difference = difference_new(arena, options, outcome->finding);
    }
    int64_t last_tick = last_telling_tick(options, outcome);
    StimulusSpec stimulus = !outcome->stimulus ? (StimulusSpec){0}
                            : options->request.stimuli
                                ? *outcome->stimulus
                                : without_late_settings(arena, *outcome->stimulus, last_tick);
    result.stimulus = outcome->stimulus ? options_of(arena, &stimulus) : NULL;
    if (result.stimulus && outcome->sample_rate != options->request.settings.sample_rate) {
        g_ptr_array_insert((GPtrArray *)result.stimulus, 0, "--sample-rate");
        g_ptr_array_insert((GPtrArray *)result.stimulus, 1,
                           arena_printf(arena, "%d", outcome->sample_rate));
    }
    if (outcome->verdict != VERDICT_AGREE) {
        DiffOptions own = *options;
        own.request.settings.sample_rate = outcome->sample_rate;
        result.command = command_of(arena, &own, config, MIN(outcome->ticks, last_tick),
                                    outcome->stimulus ? &stimulus : NULL, operands);
    }
    return ARENA_COPY(arena, result);
}

const char *verdict_name_like(const Result *result, size_t index) {
    return result->proof           ? proof_verdict_name((ProofVerdict)index)
           : index < VERDICT_COUNT ? verdict_name((Verdict)index)
                                   : NULL;
}

const char *result_verdict_name(const Result *result) {
    return verdict_name_like(result, result->proof ? (size_t)result->proof->verdict
                                                   : (size_t)result->verdict);
}
