#include "interp/explain/explanation.h"

#include "interp/explain/derivation.h"
#include "semantics/sig/printing/signal_names.h"

static const char **names_by_node(Arena *arena, const Graph *graph, const NamedSignal *asked) {
    const char **names = graph_names_by_node(arena, graph);
    const GArray *signals = named_signals(arena, graph);
    for (guint i = 0; i < signals->len; i++) {
        const NamedSignal *signal = &g_array_index(signals, NamedSignal, i);
        names[signal->node] = names[signal->node] ? names[signal->node] : signal->name;
    }
    names[asked->node] = asked->name;
    return names;
}

static void explain_at(const Explanation *explanation, const ExplainRequest *request,
                       const Program *program, NodeId id) {
    mpq_srcptr time = request->time;
    const Graph *graph = program->graph;
    const Node *node = graph_node(graph, id);
    Arena *arena = explanation->arena;
    SampleId sample = {id, tick_floor(time, node->rate)};
    if (sample.tick != tick_ceiling(time, node->rate)) {
        report_usage(graph->context, "%s has rate %s, so it has no sample at time %s",
                     explanation->names[id], rational_text(arena, node->rate),
                     rational_text(arena, time));
        return;
    }
    // How long a clock takes to reach an inner time is not known beforehand.
    int64_t ticks = request->ticks >= 0 ? request->ticks
                                        : MAX(tick_floor(time, graph_tick_rate(graph)), 0) + 1 +
                                              (node->clock == BASE_CLOCK ? 0 : 4096);
    Sampler *sampler = sampler_new(arena, program, request->engine, &request->stimulus, ticks);
    if (sample.tick < 0 || sampler_at(sampler, sample)) {
        explain_sample(explanation, sampler, sample, request->depth);
    } else if (!context_failed(graph->context)) {
        report_usage(graph->context,
                     "%s does not get so far in %" G_GINT64_FORMAT " ticks; --ticks allows more",
                     explanation->names[id], ticks);
    }
}

const char *explain_signal(Arena *arena, const Program *program, const ExplainRequest *request) {
    g_autoptr(Arena) scratch = arena_new();
    GArray *signals = arena_array(scratch, sizeof(NamedSignal));
    if (!program_require_signals(program) ||
        !find_signals(scratch, program->graph, "--signal",
                      request->signal ? request->signal : "out0", signals)) {
        return NULL;
    }
    const NamedSignal *asked = &g_array_index(signals, NamedSignal, 0);
    Explanation explanation = {scratch, program->graph,
                               names_by_node(scratch, program->graph, asked), arena_string(arena)};
    if (signals->len > 1) {
        g_string_append_printf(explanation.out,
                               "%u signals have this name; this is the first, and %s#2 the next.\n",
                               signals->len, asked->name);
    }
    if (request->time) {
        explain_at(&explanation, request, program, asked->node);
    }
    if (!request->time || mpq_cmp_ui(graph_node(program->graph, asked->node)->rate, 1, 1) != 0) {
        g_string_append(explanation.out, request->time ? "\n" : "");
        explain_rate(&explanation, asked->node);
    }
    return !context_failed(program->context) && check_deadline(program->context)
               ? explanation.out->str
               : NULL;
}
