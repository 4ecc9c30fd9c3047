#include "semantics/sig/printing/signal_names.h"

#include "semantics/base/suggestion.h"

#include <string.h>

static bool is_reserved(const char *name) {
    static const char *const WORDS[] = {"input", "output", "pow", "compose", "inf", "nan", NULL};
    return g_strv_contains(WORDS, name) || operator_named(name) != OP_COUNT;
}

EquationList sig_equations(Arena *arena, const Graph *graph, const bool *needs_name) {
    return equations_of(arena, graph, (Notation){is_reserved, needs_name, false});
}

static GArray *names_of(Arena *arena, const Graph *graph, bool with_invented) {
    GArray *signals = g_array_append_vals(arena_array(arena, sizeof(NamedSignal)),
                                          graph->names->data, graph->names->len);
    const char **own = graph_names_by_node(arena, graph);
    const char **lowered = sig_equations(arena, graph, NULL).names;
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        bool is_wanted =
            with_invented || (!own[id] && node->origin->definition && node->op != OP_CONTROL);
        if (lowered[id] && is_wanted && !node->in_generator) {
            g_array_append_val(signals, ((NamedSignal){lowered[id], id, false}));
        }
    }
    return signals;
}

GArray *named_signals(Arena *arena, const Graph *graph) {
    return names_of(arena, graph, false);
}

bool find_signals(Arena *arena, const Graph *graph, const char *option, const char *name,
                  GArray *signals) {
    GArray *known = names_of(arena, graph, true);
    for (size_t i = 0; i < graph->inputs->len; i++) {
        g_array_append_val(
            known, ((NamedSignal){graph_input(graph, i)->name, graph_input(graph, i)->node, true}));
    }
    g_array_append_vals(known, graph->outputs->data, graph->outputs->len);
    const char *stem = arena_strndup(arena, name, strcspn(name, "#"));
    Suggestion suggestion = {.wanted = stem};
    bool *is_counted = ARENA_NEW(arena, bool, graph->count);
    guint before = signals->len;
    for (guint i = 0, count = 0; i < known->len; i++) {
        NamedSignal signal = g_array_index(known, NamedSignal, i);
        suggestion_offer(&suggestion, signal.name);
        if (g_str_equal(signal.name, stem) && !is_counted[signal.node]) {
            is_counted[signal.node] = true;
            signal.name = ++count > 1 ? arena_printf(arena, "%s#%u", stem, count) : stem;
            if (!strchr(name, '#') || g_str_equal(name, signal.name)) {
                g_array_append_val(signals, signal);
            }
        }
    }
    return signals->len > before ||
           report_usage(graph->context, "%s: no output or signal is named `%s`%s", option, name,
                        suggestion.best && !g_str_equal(suggestion.best, stem)
                            ? suggestion_text(&suggestion, arena)
                            : "; `mrsem check --all` lists the names");
}
