#include "tools/diff/reports/result.h"

#include "semantics/base/number_text.h"
#include "tools/diff/judging/evidence.h"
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

static const char *place_of(Arena *arena, const Program *program, Taint taint) {
    Span span =
        program->why_no_signals
            ? (Span){0}
            : origin_in_user_code(graph_node(program->graph, taint_node(taint))->origin)->span;
    if (!span.source) {
        return NULL;
    }
    Position position = span_position(span);
    return arena_printf(arena, "%s:%u:%u", span.source->path, position.line, position.column);
}

static Difference *difference_new(Arena *arena, Comparison *comparison, const Program *program,
                                  const Finding *finding) {
    const Graph *graph = program->graph;
    const Node *node = graph_node(graph, graph_output(graph, finding->output)->node);
    size_t width = output_width(graph, finding->output);
    Difference difference = {.output = finding->output,
                             .tick = (int64_t)(finding->index / width),
                             .element = node->shape ? (int64_t)(finding->index % width) : -1,
                             .expected = finding->expected,
                             .actual = finding->actual,
                             .tolerance = finding->tolerance,
                             .largest = finding->largest};
    mpq_ptr time = rational_new(arena);
    time_of_tick(time, difference.tick, node->rate);
    difference.time = node->clock == BASE_CLOCK ? rational_text(arena, time) : NULL;
    take_excerpt(&difference, finding, width);
    if (finding->verdict == VERDICT_ROUNDING || finding->verdict == VERDICT_MISMATCH) {
        difference.has_truth = comparison_true_value(comparison, finding, &difference.truth);
    } else if (finding->verdict == VERDICT_UNDEFINED && taint_excuses(finding->taint)) {
        difference.hazard = hazard_code(taint_hazard(finding->taint));
        difference.hazard_place = place_of(arena, program, finding->taint);
    }
    return arena_copy(arena, &difference, sizeof difference);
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
    g_ptr_array_add(kept, NULL);
    spec.settings = (const char *const *)kept->pdata;
    return spec;
}

static StimulusSpec telling_stimulus(Arena *arena, const DiffOptions *options,
                                     const Outcome *outcome) {
    const Finding *finding = outcome->finding;
    if (options->stimuli || !finding) {
        return *outcome->stimulus;
    }
    bool counts_ticks = finding->count == (size_t)outcome->ticks;
    int64_t last_tick =
        counts_ticks ? (int64_t)finding->index + options->settings.block_size : INT64_MAX;
    return without_late_settings(arena, *outcome->stimulus, last_tick);
}

static const char *command_of(Arena *arena, const DiffOptions *options, const Config *config,
                              int64_t ticks, const StimulusSpec *stimulus,
                              const char *const *operands) {
    GPtrArray *words = arena_pointers(arena);
    g_ptr_array_add(words, "mrsem");
    g_ptr_array_add(words, "diff");
    for (; *operands; operands++) {
        g_ptr_array_add(words, (char *)*operands);
    }
    add_other_side_options(arena, options, config, words);
    add_run_options(arena, options, config->precision, stimulus, stimulus ? ticks : 0, words);
    return shell_words(arena, (const char *const *)words->pdata, words->len);
}

static GPtrArray *options_of(Arena *arena, const StimulusSpec *stimulus) {
    GPtrArray *words = arena_pointers(arena);
    stimulus_spec_options(arena, stimulus, words);
    for (size_t i = 0; i < words->len; i++) {
        words->pdata[i] = arena_strdup(arena, words->pdata[i]);
    }
    return words;
}

Result *result_new(Arena *arena, Comparison *comparison, const DiffOptions *options,
                   const Config *config, const Outcome *outcome, const char *const *operands) {
    Result result = {.file = comparison_candidate(comparison).path,
                     .config = arena_strdup(arena, outcome->config),
                     .verdict = outcome->verdict,
                     .message = outcome->message ? arena_strdup(arena, outcome->message) : NULL};
    if (outcome->finding) {
        result.difference = difference_new(
            arena, comparison, comparison_program(comparison, config->precision), outcome->finding);
    }
    StimulusSpec stimulus =
        outcome->stimulus ? telling_stimulus(arena, options, outcome) : (StimulusSpec){0};
    result.stimulus = outcome->stimulus ? options_of(arena, &stimulus) : NULL;
    if (outcome->verdict != VERDICT_AGREE) {
        result.command = command_of(arena, options, config, outcome->ticks,
                                    outcome->stimulus ? &stimulus : NULL, operands);
    }
    return arena_copy(arena, &result, sizeof result);
}
