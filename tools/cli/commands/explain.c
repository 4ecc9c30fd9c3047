#include "interp/explain/derivation.h"
#include "semantics/sig/printing/signal_names.h"
#include "tools/cli/options.h"
#include "tools/io/output_file.h"

enum { DEFAULT_DEPTH = 6 };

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

static void explain_at(const Explanation *explanation, const Options *options,
                       const Program *program, NodeId id, mpq_srcptr time, int64_t depth) {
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
    int64_t ticks = options->ticks >= 0 ? options->ticks
                                        : MAX(tick_floor(time, graph_tick_rate(graph)), 0) + 1 +
                                              (node->clock == BASE_CLOCK ? 0 : 4096);
    Sampler *sampler = sampler_new(arena, program, options->engine, &options->stimulus, ticks);
    if (sample.tick < 0 || sampler_at(sampler, sample)) {
        explain_sample(explanation, sampler, sample, depth);
    } else if (!context_failed(graph->context)) {
        report_usage(graph->context,
                     "%s does not get so far in %" G_GINT64_FORMAT " ticks; --ticks allows more",
                     explanation->names[id], ticks);
    }
}

static void explain(Options *options, const char *at, const char *signal, int depth) {
    Context *context = options->context;
    Arena *arena = context->arena;
    mpq_srcptr time = options_time(options, "--at", at);
    if (depth < 0 || options->from || options->until) {
        report_usage(context,
                     "explain takes --at T and a --depth from 0, and neither --from nor --until");
    }
    const Program *program =
        options_format(options, (const char *[]){"text", NULL}) < 0 || context_failed(context)
            ? NULL
            : options_load_program(options);
    GArray *signals = arena_array(arena, sizeof(NamedSignal));
    if (!program || !program_require_signals(program) ||
        !find_signals(arena, program->graph, "--signal", signal ? signal : "out0", signals)) {
        return;
    }
    const NamedSignal *asked = &g_array_index(signals, NamedSignal, 0);
    g_autoptr(Arena) scratch = arena_new();
    Explanation explanation = {scratch, program->graph,
                               names_by_node(scratch, program->graph, asked),
                               arena_string(scratch)};
    if (signals->len > 1) {
        g_string_append_printf(explanation.out,
                               "%u signals have this name; this is the first, and %s#2 the next.\n",
                               signals->len, asked->name);
    }
    if (time) {
        explain_at(&explanation, options, program, asked->node, time, depth);
    }
    if (!time || mpq_cmp_ui(graph_node(program->graph, asked->node)->rate, 1, 1) != 0) {
        g_string_append(explanation.out, time ? "\n" : "");
        explain_rate(&explanation, asked->node);
    }
    if (!context_failed(context)) {
        output_write(context, options->output, explanation.out->str, explanation.out->len);
    }
}

static Status run_explain(const Command *command, int argc, char **argv) {
    char *at = NULL;
    char *signal = NULL;
    int depth = DEFAULT_DEPTH;
    const GOptionEntry own[] = {
        {"at", 0, 0, G_OPTION_ARG_FILENAME, &at,
         "The time of the sample, as in 3 or 7/2; without it, the rate is explained", "T"},
        {"signal", 0, 0, G_OPTION_ARG_FILENAME, &signal,
         "An output or a named signal (default out0)", "NAME"},
        {"depth", 0, 0, G_OPTION_ARG_INT, &depth, "How many equations back to go (default 6)", "N"},
        G_OPTION_ENTRY_NULL};
    g_autoptr(Options) options =
        options_parse(command, argc, argv, OPTIONS_PROGRAM | OPTIONS_RUN | OPTIONS_OUTPUT, own);
    if (!options) {
        return STATUS_USAGE;
    }
    explain(options, at, signal, depth);
    return finish(options->context);
}

const Command explain_command = {
    .name = "explain",
    .operands = "PROG",
    .summary = "why a sample has its value, and a signal its rate",
    .examples = "  mrsem explain filter.dsp --at 2\n"
                "  mrsem explain synth.dsp --signal envelope --at 4410 --press 100 --depth 3\n"
                "  mrsem explain haar.sig --signal out1\n",
    .run = run_explain,
};
