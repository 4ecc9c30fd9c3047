#include "interp/stimuli/scenario.h"

#include "interp/stream/stream.h"
#include "interp/work.h"
#include "semantics/base/number_text.h"

Scenario scenario_new(Arena *arena, const Graph *graph) {
    return (Scenario){.inputs = ARENA_NEW(arena, const char *, graph->inputs->len + 1),
                      .controls = graph->controls,
                      .changes = arena_array(arena, sizeof(ControlChange))};
}

void scenario_set(Scenario *scenario, size_t control, double value, int64_t tick) {
    ControlChange change = {tick, control, value};
    g_array_append_val(scenario->changes, change);
}

Scenario scenario_without(Arena *arena, Scenario scenario, size_t first, size_t count) {
    const GArray *changes = scenario.changes;
    scenario.changes = arena_array(arena, sizeof(ControlChange));
    for (guint i = 0; i < changes->len; i++) {
        ControlChange change = g_array_index(changes, ControlChange, i);
        if (change.control < first || change.control >= first + count) {
            g_array_append_val(scenario.changes, change);
        }
    }
    return scenario;
}

StimulusSpec scenario_spec(Arena *arena, const Scenario *scenario) {
    const char **settings = ARENA_NEW(arena, const char *, scenario->changes->len + 1);
    for (guint i = 0, count = 0; i < scenario->changes->len; i++) {
        ControlChange change = g_array_index(scenario->changes, ControlChange, i);
        const Control *control = &g_array_index(scenario->controls, Control, change.control);
        if (!scenario->omits_defaults || change.tick || change.value != control->init) {
            settings[count++] = change_spec(arena, control->path, change);
        }
    }
    return (StimulusSpec){words_copy(arena, scenario->inputs), settings, scenario->press};
}

Engine *play_isolated(Arena *arena, Run run, StimulusSpec spec) {
    Graph *graph = arena_copy(arena, run.graph, sizeof *graph);
    graph->context = context_in(arena, &graph->context->settings);
    run.graph = graph;
    run.stimulus = stimulus_open(arena, graph, &spec);
    return run.stimulus && check_work(&run) ? stream_open(arena_copy(arena, &run, sizeof run))
                                            : NULL;
}

const char *change_spec(Arena *arena, const char *name, ControlChange change) {
    const char *text = arena_printf(arena, "%s=%s", name, number_text(change.value).text);
    return change.tick ? arena_printf(arena, "%s@%" G_GINT64_FORMAT, text, change.tick) : text;
}

const char *list_spec(Arena *arena, const double *values, size_t count, bool cycles) {
    g_autoptr(GString) text = g_string_new(cycles ? "cycle:" : "");
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(text, "%s%s", i ? "," : "", number_text(values[i]).text);
    }
    return count ? arena_strdup(arena, text->str) : "zero";
}
