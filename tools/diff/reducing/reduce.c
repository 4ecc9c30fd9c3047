#include "tools/diff/reducing/reduce.h"

#include "tools/diff/reducing/faust_tokens.h"
#include "tools/diff/reducing/shrinker.h"

static const char *list_text(Arena *arena, InputFeed feed, int64_t count) {
    g_autoptr(GArray) samples = g_array_new(false, false, sizeof(double));
    for (double sample = 0; samples->len < count && feed.read(feed.state, 1, &sample);) {
        g_array_append_val(samples, sample);
    }
    return list_spec(arena, (const double *)(void *)samples->data, samples->len, false);
}

static bool names_a_file(const char *const *specs) {
    bool is_found = false;
    for (; specs && *specs; specs++) {
        is_found |= g_file_test(*specs, G_FILE_TEST_EXISTS);
    }
    return is_found;
}

// A case must stand alone, so the samples of a file become a list.
static Scenario script_of(Arena *arena, const Program *program, const StimulusSpec *spec,
                          int64_t ticks) {
    const Stimulus *stimulus = program ? stimulus_open(arena, program->graph, spec) : NULL;
    if (!stimulus) {
        return (Scenario){ARENA_NEW(arena, const char *, 1), arena_array(arena, sizeof(Control)),
                          arena_array(arena, sizeof(ControlChange)), .ticks = MAX(ticks, 1)};
    }
    Scenario scenario = scenario_new(arena, program->graph);
    scenario.ticks = MAX(ticks, 1);
    size_t given = words_count(spec->inputs);
    for (size_t i = 0; i < program->graph->inputs->len; i++) {
        const char *input = i < given ? spec->inputs[i] : "impulse";
        scenario.inputs[i] =
            names_a_file(spec->inputs) ? list_text(arena, stimulus->feeds[i], ticks) : input;
    }
    g_array_append_vals(scenario.changes, stimulus->changes, (guint)stimulus->change_count);
    return scenario;
}

static bool try_script(Shrinker *shrinker, const Scenario *script) {
    return shrinker_try(shrinker, shrinker->best.text, shrinker->best.process, script);
}

// Vector code may need the rest of the block to go wrong.
static void shrink_ticks(Shrinker *shrinker) {
    Scenario script = shrinker->script;
    for (int64_t spare = 1; shrinker->best.tick + spare < shrinker->script.ticks; spare *= 4) {
        script.ticks = shrinker->best.tick + spare;
        if (try_script(shrinker, &script)) {
            return;
        }
    }
}

static void shrink_changes(Shrinker *shrinker) {
    for (guint size = shrinker->script.changes->len; size > 0; size /= 2) {
        for (guint at = 0;
             at + size <= shrinker->script.changes->len && shrinker_can_go_on(shrinker);) {
            Scenario script = scenario_without(shrinker->arena, shrinker->script, 0, 0); // a copy
            g_array_remove_range(script.changes, at, size);
            at += try_script(shrinker, &script) ? 0 : size;
        }
    }
}

static void shrink_script(Shrinker *shrinker) {
    shrink_ticks(shrinker);
    if (shrinker->best.stimulus.settings && *shrinker->best.stimulus.settings) {
        shrink_changes(shrinker);
    }
}

static void shrink(Shrinker *shrinker, size_t output) {
    shrink_ticks(shrinker);
    shrink_graph(shrinker, output);
    shrink_text(shrinker);
    if (imports_a_file(shrinker->best.text) && inline_libraries(shrinker)) {
        shrink_text(shrinker);
    }
    shrink_script(shrinker);
}

static Case *copy_case(Arena *arena, Case failure) {
    failure.text = arena_strdup(arena, failure.text);
    failure.message = failure.message ? arena_strdup(arena, failure.message) : NULL;
    failure.config.flags = words_copy(arena, failure.config.flags);
    failure.stimulus.inputs = words_copy(arena, failure.stimulus.inputs);
    failure.stimulus.settings = words_copy(arena, failure.stimulus.settings);
    return ARENA_COPY(arena, failure);
}

// The outcome with the chosen output's mismatch as its cause.
static Outcome focus(const Outcome *outcome, size_t output) {
    Outcome focused = *outcome;
    if (output < outcome->output_count && outcome->outputs[output].verdict == VERDICT_MISMATCH) {
        focused.finding = &outcome->outputs[output];
        focused.stimulus = focused.finding->playback->spec;
        focused.ticks = focused.finding->playback->ticks;
        focused.sample_rate = focused.finding->playback->sample_rate;
    }
    return focused;
}

// An export runs at the common rate and has its own channels, so it is compared anew, as Faust.
static Case *reduce_export(Arena *arena, const Reduction *reduction, const char *text) {
    DiffOptions options = *reduction->options;
    options.request.settings.process = settings_default().process;
    options.request.stimuli = NULL;
    options.request.length = (RunLength){0};
    options.request.from = options.request.until = NULL;
    Reduction as_faust = *reduction;
    as_faust.options = &options;
    g_autoptr(Comparison) comparison = comparison_new(
        reduction->workspace, &options, (ProgramText){"export.dsp", text, LANGUAGE_FAUST});
    const Outcome *outcome = comparison_run(comparison, reduction->config);
    bool fails =
        outcome && verdict_is_finding(outcome->verdict) && !comparison_used_export(comparison);
    return fails ? reduce(arena, &as_faust, comparison, outcome,
                          outcome->finding ? outcome->finding->output : 0)
                 : NULL;
}

Case *reduce(Arena *arena, const Reduction *reduction, Comparison *comparison,
             const Outcome *outcome, size_t output) {
    const char *text = comparison_faust_text(comparison);
    if (!text) {
        return NULL;
    }
    g_autoptr(Arena) scratch = arena_new();
    Outcome focused = focus(outcome, output);
    const Program *program = comparison_program(comparison, reduction->config->precision);
    bool is_export = comparison_used_export(comparison);
    int64_t allowed = (int64_t)(reduction->seconds * G_USEC_PER_SEC);
    Shrinker shrinker = {
        .arena = scratch,
        .reduction = reduction,
        .settings = comparison_options(comparison)->request.settings,
        .path = comparison_candidate(comparison).path,
        .best = {.text = without_comments(scratch, text),
                 .process = is_export ? NULL : reduction->options->request.settings.process,
                 .config = *reduction->config,
                 .stimulus = focused.stimulus ? *focused.stimulus : (StimulusSpec){0}},
        .symptom = symptom_of(scratch, outcome->message),
        .is_rejected = !program,
        .deadline = allowed ? g_get_monotonic_time() + allowed : INT64_MAX,
        .tried = arena_table(scratch, g_str_hash, g_str_equal)};
    shrinker.settings.sample_rate = focused.sample_rate;
    case_take_outcome(scratch, &shrinker.best, &focused);
    shrinker.script = script_of(scratch, program, &shrinker.best.stimulus,
                                MAX(focused.ticks, shrinker.best.tick + 1));
    if (is_export && !try_script(&shrinker, &shrinker.script)) {
        return reduce_export(arena, reduction, text);
    }
    Case whole = shrinker.best;
    shrink(&shrinker, is_export ? shrinker.best.output : output);
    bool is_sure =
        whole.verdict != VERDICT_MISMATCH || shrinker.attempts == 0 || shrinker_confirm(&shrinker);
    return copy_case(arena, is_sure ? shrinker.best : whole);
}
