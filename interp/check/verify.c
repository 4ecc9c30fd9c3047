#include "interp/check/verify.h"

#include "interp/check/numbered_scenarios.h"
#include "interp/direct/direct.h"
#include "interp/stream/stream.h"
#include "interp/work.h"
#include "semantics/base/quoting.h"

enum { RANDOM_SCENARIOS = 4 };

static void report_violation(Arena *arena, const Graph *graph, const Soundness *result,
                             const StimulusSpec *spec) {
    Context *context = graph->context;
    const Origin *origin = graph_node(graph, result->node)->origin;
    Diagnostic *diagnostic =
        report_error_at(context, ERROR_ENGINES_DIFFER, origin, "%s", result->violation);
    diagnostic->code = "unsound";
    GPtrArray *words = arena_pointers(arena);
    stimulus_spec_options(arena, spec, words);
    add_note(context, diagnostic, (Span){0}, "this is a fault of mrsem, found with: %s",
             shell_words(arena, (const char *const *)words->pdata, words->len));
}

static Engine *open_direct(const Run *run) {
    return check_work(run) ? direct_open(run) : NULL;
}

static Engine *open_stream(const Run *run) {
    return check_work(run) ? stream_open(run) : NULL;
}

static uint64_t verify_run(const Claims *claims, const Verification *verification,
                           EngineOpener open, const StimulusSpec *spec) {
    const Graph *graph = claims->typing.graph;
    g_autoptr(Arena) arena = arena_new();
    const Stimulus *stimulus =
        context_failed(graph->context) ? NULL : stimulus_open(arena, graph, spec);
    Soundness result = {0};
    if (!stimulus || !test_soundness(arena, claims, open, stimulus, verification->ticks, &result) ||
        !result.violation) {
        return result.compared;
    }
    if (verification->stimulus && node_is_source(graph_node(graph, result.node))) {
        report_usage(graph->context, "--verify needs values in the ranges that are assumed: %s",
                     result.violation);
    } else {
        report_violation(arena, graph, &result, spec);
    }
    return result.compared;
}

static uint64_t verify_stimulus(const Claims *claims, const Verification *verification,
                                const StimulusSpec *spec) {
    EngineChoice engine = claims->typing.settings->bits ? ENGINE_DIRECT : verification->engine;
    uint64_t compared =
        engine == ENGINE_STREAM ? 0 : verify_run(claims, verification, open_direct, spec);
    bool streams = engine == ENGINE_STREAM || engine == ENGINE_BOTH;
    return compared + (streams ? verify_run(claims, verification, open_stream, spec) : 0);
}

uint64_t verify_claims(const Claims *claims, const Verification *verification) {
    if (verification->stimulus) {
        return verify_stimulus(claims, verification, verification->stimulus);
    }
    const Graph *graph = claims->typing.graph;
    uint64_t compared = 0;
    for (uint32_t number = 0; number < scenario_count(graph, RANDOM_SCENARIOS); number++) {
        g_autoptr(Arena) arena = arena_new();
        Scenario scenario = scenario_numbered(arena, &claims->typing, number);
        StimulusSpec spec = scenario_spec(arena, &scenario);
        compared += verify_stimulus(claims, verification, &spec);
    }
    return compared;
}
