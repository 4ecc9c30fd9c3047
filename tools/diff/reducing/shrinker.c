#include "tools/diff/reducing/shrinker.h"

#include "interp/compare/pairing.h"

#include <string.h>

// Most edits of a text give no program at all, which the reference finds far sooner than a
// compiler.
enum { READINGS_PER_ATTEMPT = 20 };

bool shrinker_can_go_on(const Shrinker *shrinker) {
    const Reduction *reduction = shrinker->reduction;
    return shrinker->attempts < reduction->attempts &&
           shrinker->readings / READINGS_PER_ATTEMPT < reduction->attempts &&
           g_get_monotonic_time() < shrinker->deadline &&
           !workspace_interrupted(reduction->workspace);
}

const char *symptom_of(Arena *arena, const char *message) {
    g_autoptr(GRegex) kernel = g_regex_new("file: [^,]*, line: \\d+|signal \\d+|(?:ERROR "
                                           "?:|error:|error\\[[a-z-]*\\]:)(?: +[A-Za-z]+){0,3}",
                                           0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    bool is_found = message && g_regex_match(kernel, message, 0, &match);
    return is_found ? arena_own(arena, g_match_info_fetch(match, 0), g_free) : "";
}

// A case file may be saved under any name, so a control goes by its label where that is enough.
static const char *brief_name(const Graph *graph, size_t index) {
    const char *path = graph_control(graph, index)->path;
    const char *tail = strrchr(path, '/');
    for (size_t i = 0; tail && i < graph->controls->len; i++) {
        tail = i != index && g_str_has_suffix(graph_control(graph, i)->path, tail) ? NULL : tail;
    }
    return tail && tail[1] ? tail + 1 : path;
}

// What is left of the script for a program that may have lost inputs and controls.
static StimulusSpec stimulus_for(Arena *arena, const Scenario *script, const Graph *graph) {
    size_t input_count = MIN(graph->inputs->len, words_count(script->inputs));
    const char **inputs = ARENA_NEW(arena, const char *, input_count + 1);
    memcpy(inputs, script->inputs, input_count * sizeof *inputs);
    ControlSide sides[] = {{script->controls, "", false}, {graph->controls, "", false}};
    const size_t *partners = pair_controls(arena, NULL, sides, NULL, PAIRING_FOR_RUNS)->partners;
    const char **settings = ARENA_NEW(arena, const char *, script->changes->len + 1);
    for (size_t i = 0, count = 0; i < script->changes->len; i++) {
        ControlChange change = g_array_index(script->changes, ControlChange, i);
        if (partners[change.control] != NO_PARTNER && change.tick < script->ticks) {
            settings[count++] =
                change_spec(arena, brief_name(graph, partners[change.control]), change);
        }
    }
    return (StimulusSpec){inputs, settings, 0};
}

void case_take_outcome(Arena *arena, Case *failure, const Outcome *outcome) {
    failure->verdict = outcome->verdict;
    failure->ticks = outcome->ticks;
    failure->sample_rate = outcome->sample_rate;
    failure->message = outcome->message ? arena_strdup(arena, outcome->message) : NULL;
    if (outcome->finding) {
        failure->expected = outcome->finding->expected;
        failure->actual = outcome->finding->actual;
        failure->tick = (int64_t)outcome->finding->index;
        failure->output = outcome->finding->output;
    }
}

static bool fails_alike(Shrinker *shrinker, const char *text, const Outcome *outcome) {
    const Reduction *reduction = shrinker->reduction;
    return outcome && outcome->verdict == shrinker->best.verdict &&
           !outcome->message == !shrinker->best.message &&
           g_str_equal(symptom_of(shrinker->arena, outcome->message), shrinker->symptom) &&
           (!reduction->still_fails || reduction->still_fails(text, outcome, reduction->data));
}

static DiffOptions options_for(const Shrinker *shrinker, const char *process) {
    DiffOptions options = *shrinker->reduction->options;
    options.request.settings = shrinker->settings;
    options.request.settings.process = process ? process : settings_default().process;
    options.request.settings.precision = shrinker->best.config.precision;
    options.request.from = options.request.until = NULL;
    options.request.pairs = NULL;
    return options;
}

static bool is_new(Shrinker *shrinker, const char *text, const Scenario *script) {
    g_autofree char *inputs = g_strjoinv(" ", (char **)script->inputs);
    g_autofree char *all =
        g_strdup_printf("%s\n%s\n%" G_GINT64_FORMAT, text, inputs, script->ticks);
    g_autoptr(GChecksum) digest = g_checksum_new(G_CHECKSUM_SHA1);
    g_checksum_update(digest, (const guchar *)all, -1);
    g_checksum_update(digest, (const guchar *)script->changes->data,
                      script->changes->len * (gssize)sizeof(ControlChange));
    return g_hash_table_add(shrinker->tried,
                            arena_strdup(shrinker->arena, g_checksum_get_string(digest)));
}

static void note_failing_outputs(Shrinker *shrinker, const Outcome *outcome) {
    shrinker->failing = ARENA_NEW(shrinker->arena, bool, outcome->output_count);
    for (size_t i = 0; i < outcome->output_count; i++) {
        shrinker->failing[i] = outcome->outputs[i].verdict == VERDICT_MISMATCH;
    }
}

typedef enum { TO_SHRINK, TO_PROBE, TO_CONFIRM } Purpose;

// Completes `failure`, which has its text, if that fails in the same way.
static bool attempt(Shrinker *shrinker, Case *failure, const Scenario *script, Purpose purpose) {
    if (purpose != TO_CONFIRM && !shrinker_can_go_on(shrinker)) {
        return false;
    }
    DiffOptions options = options_for(shrinker, failure->process);
    options.request.stimuli = &failure->stimulus;
    options.request.stimulus_count = 1;
    request_fix_run(&options.request, script->ticks);
    options.request.every_output = purpose == TO_PROBE;
    options.request.is_hasty = purpose != TO_CONFIRM;
    g_autoptr(Comparison) comparison =
        comparison_new(shrinker->reduction->workspace, &options,
                       (ProgramText){shrinker->path, failure->text, LANGUAGE_FAUST});
    const Program *program = comparison_program(comparison, failure->config.precision);
    shrinker->readings++;
    if (!program != shrinker->is_rejected) {
        return false;
    }
    failure->stimulus =
        program ? stimulus_for(shrinker->arena, script, program->graph) : (StimulusSpec){0};
    shrinker->attempts++;
    const Outcome *outcome = comparison_run(comparison, &failure->config);
    if (!fails_alike(shrinker, failure->text, outcome)) {
        return false;
    }
    case_take_outcome(shrinker->arena, failure, outcome);
    note_failing_outputs(shrinker, outcome);
    return true;
}

bool shrinker_probe(Shrinker *shrinker, const char *text, const Scenario *script) {
    Case failure = {.text = text, .config = shrinker->best.config};
    return attempt(shrinker, &failure, script, TO_PROBE);
}

bool shrinker_try(Shrinker *shrinker, const char *text, const char *process,
                  const Scenario *script) {
    Case failure = {.text = text, .process = process, .config = shrinker->best.config};
    if (!is_new(shrinker, text, script) || !attempt(shrinker, &failure, script, TO_SHRINK)) {
        return false;
    }
    failure.text = arena_strdup(shrinker->arena, text);
    shrinker->best = failure;
    shrinker->script = *script;
    return true;
}

bool shrinker_confirm(Shrinker *shrinker) {
    return attempt(shrinker, &shrinker->best, &shrinker->script, TO_CONFIRM);
}

const Program *shrinker_read_best(Arena *arena, const Shrinker *shrinker) {
    DiffOptions options = options_for(shrinker, shrinker->best.process);
    Context *context = context_in(arena, &options.request.settings);
    return program_from_text(context, shrinker->path, shrinker->best.text, LANGUAGE_FAUST);
}
