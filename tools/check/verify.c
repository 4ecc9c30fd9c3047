#include "tools/check/verify.h"

#include "tools/check/trial.h"
#include "tools/io/terminal.h"

enum { RANDOM_TRIALS = 4 };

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

uint64_t verify_claims(const Claims *claims, EngineOpener open, int64_t ticks) {
    const Graph *graph = claims->typing.graph;
    bool has_sources = graph->inputs->len + graph->controls->len > 0;
    uint32_t trials = has_sources ? BOUNDARY_TRIALS + RANDOM_TRIALS : 1;
    uint64_t compared = 0;
    for (uint32_t number = 0; number < trials && !context_failed(graph->context); number++) {
        g_autoptr(Arena) arena = arena_new();
        Trial trial = trial_numbered(arena, &claims->typing, number);
        StimulusSpec spec = trial_spec(arena, graph, &trial);
        const Stimulus *stimulus = stimulus_open(arena, graph, &spec);
        Soundness result = {0};
        if (stimulus && test_soundness(arena, claims, open, stimulus, ticks, &result) &&
            result.violation) {
            report_violation(arena, graph, &result, &spec);
        }
        compared += result.compared;
    }
    return compared;
}
