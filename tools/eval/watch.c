#include "tools/eval/watch.h"

#include "semantics/sig/printing/signal_names.h"

GArray *watched_signals(Arena *arena, const Program *program, char *const *names) {
    const Graph *graph = program->graph;
    GArray *signals = arena_array(arena, sizeof(NamedSignal));
    g_array_append_vals(signals, graph->outputs->data, graph->outputs->len);
    for (; names && *names; names++) {
        if (!program_require_signals(program) ||
            !find_signals(arena, graph, "--watch", *names, signals)) {
            return NULL;
        }
    }
    return signals;
}
