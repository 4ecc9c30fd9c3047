#include "tools/eval/watch.h"

#include "semantics/base/suggestion.h"

// A Faust definition that is used several times is several signals: NAME, NAME#2...
static size_t add_named(Arena *arena, const Graph *graph, const char *name, GArray *signals,
                        Suggestion *suggestion) {
    GArray *known = arena_array(arena, sizeof(NamedSignal));
    g_array_append_vals(known, graph->names->data, graph->names->len);
    for (size_t i = 0; i < graph->inputs->len; i++) {
        NamedSignal input = {graph_input(graph, i)->name, graph_input(graph, i)->node, true};
        g_array_append_val(known, input);
    }
    bool *added = ARENA_NEW(arena, bool, graph->count);
    size_t count = 0;
    for (size_t i = 0; i < known->len; i++) {
        NamedSignal signal = g_array_index(known, NamedSignal, i);
        suggestion_offer(suggestion, signal.name);
        if (g_str_equal(signal.name, name) && !added[signal.node]) {
            added[signal.node] = true;
            signal.name = ++count > 1 ? arena_printf(arena, "%s#%zu", name, count) : signal.name;
            g_array_append_val(signals, signal);
        }
    }
    return count;
}

GArray *watched_signals(Arena *arena, const Program *program, char *const *names) {
    const Graph *graph = program->graph;
    GArray *signals = arena_array(arena, sizeof(NamedSignal));
    g_array_append_vals(signals, graph->outputs->data, graph->outputs->len);
    for (; names && *names; names++) {
        Suggestion suggestion = {.wanted = *names};
        if (!program_require_signals(program)) {
            return NULL;
        }
        if (add_named(arena, graph, *names, signals, &suggestion) == 0) {
            report_usage(graph->context, "--watch: no signal is named `%s`%s", *names,
                         suggestion.best ? suggestion_text(&suggestion, arena)
                                         : "; `mrsem check --all` lists the names");
            return NULL;
        }
    }
    return signals;
}
