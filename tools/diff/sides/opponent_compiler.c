#include "tools/diff/sides/opponent_compiler.h"

#include "tools/diff/faust_flags.h"
#include "tools/diff/sides/compiled.h"
#include "tools/diff/sides/flag_effects.h"
#include "tools/diff/sides/phases.h"
#include "tools/diff/sides/sound_host.h"
#include "tools/diff/sides/traps.h"
#include "tools/export/faust_export.h"

#include <string.h>

typedef struct {
    Opponent base;
    CompilerJob job;
    Compiled *compiled;
    const Layout *layout; // NULL when the compiler has the source: a channel is then a signal
    int64_t frame;        // the ticks in one of the compiled program's
    int fixed_block;      // the only length of a block that its code takes, or 0
} CompilerOpponent;

static const Graph *graph_of(const CompilerOpponent *opponent) {
    return opponent->job.program->graph;
}

static int64_t scale_of(const CompilerOpponent *opponent) {
    return opponent->layout ? opponent->layout->scale : 1;
}

static bool has_phases(const CompilerOpponent *opponent) {
    return !opponent->layout && opponent->compiled->dialect.has_rates;
}

static double **read_channels(Arena *arena, const Graph *graph, const Stimulus *stimulus,
                              int64_t ticks) {
    double **channels = ARENA_NEW(arena, double *, graph->inputs->len);
    for (size_t i = 0; i < graph->inputs->len; i++) {
        channels[i] = ARENA_NEW(arena, double, ticks);
        if (!stimulus_read(stimulus, graph, i, 0, (size_t)ticks, channels[i])) {
            return NULL;
        }
    }
    return channels;
}

static int block_size_of(const CompilerOpponent *opponent) {
    return opponent->fixed_block ? opponent->fixed_block
                                 : opponent->job.options->request.settings.block_size;
}

static bool needs_whole_blocks(const CompilerOpponent *opponent) {
    return opponent->fixed_block || graph_has_op(graph_of(opponent), OP_BLOCK_SIZE);
}

static int64_t ticks_to_ask(const CompilerOpponent *opponent, int64_t ticks) {
    int size = block_size_of(opponent);
    ticks = (ticks + opponent->frame - 1) / opponent->frame;
    return opponent->layout               ? layout_ticks(opponent->layout, ticks)
           : needs_whole_blocks(opponent) ? (ticks + size - 1) / size * size
                                          : ticks;
}

static Failure check_performance(const CompilerOpponent *opponent, const Performance *performance) {
    const Compiled *compiled = opponent->compiled;
    double bytes = (double)performance->ticks *
                   (double)(compiled->input_count + compiled->output_count) * sizeof(double);
    if (bytes > (double)context_limit(graph_of(opponent)->context, LIMIT_MEMORY)) {
        return (Failure){
            VERDICT_UNSUPPORTED,
            "at the common rate, the samples exceed the memory limit; use fewer --ticks"};
    }
    bool cuts_block = false;
    for (size_t i = 0; i < performance->changes->len; i++) {
        cuts_block |=
            g_array_index(performance->changes, ControlChange, i).tick % performance->block_size !=
            0;
    }
    if (cuts_block && !opponent->layout && graph_has_op(graph_of(opponent), OP_BLOCK_SIZE)) {
        return (Failure){VERDICT_UNSUPPORTED,
                         "the program reads the block size, so its controls can "
                         "change only at multiples of --block-size"};
    }
    return NO_FAILURE;
}

static Samples *samples_of(const CompilerOpponent *opponent, double **channels, int64_t ticks) {
    Arena *arena = opponent->job.site->arena;
    const Graph *graph = graph_of(opponent);
    Samples *samples = ARENA_NEW(arena, Samples, graph->outputs->len);
    for (size_t i = 0; i < graph->outputs->len; i++) {
        Block block = opponent->layout       ? layout_read(arena, opponent->layout, i,
                                                           (const double *const *)channels, ticks)
                      : has_phases(opponent) ? output_of_phases(arena, graph, i, channels, ticks)
                                             : (Block){(size_t)ticks, channels[i], NULL};
        samples[i] = (Samples){block.count * output_width(graph, i), block.values, NULL};
    }
    return samples;
}

// Plays the first `ticks` ticks of a playback. After a crash, `*reached` is where its block began.
static Failure play(const CompilerOpponent *opponent, const Playback *playback, int64_t ticks,
                    Answer *answer, int64_t *reached) {
    const Site *site = opponent->job.site;
    const Graph *graph = graph_of(opponent);
    GArray *changes = arena_array(site->arena, sizeof(ControlChange));
    pair_changes(playback, opponent->base.pairing->partners, scale_of(opponent), changes);
    for (guint i = 0; i < changes->len; i++) {
        g_array_index(changes, ControlChange, i).tick /= opponent->frame;
    }
    Performance performance = {.ticks = ticks_to_ask(opponent, ticks),
                               .sample_rate = playback->sample_rate,
                               .block_size = block_size_of(opponent),
                               .changes = changes};
    Failure failure = check_performance(opponent, &performance);
    if (failure.verdict) {
        return failure;
    }
    g_autoptr(Arena) scratch = arena_new();
    const Stimulus *stimulus = playback_stimulus(scratch, playback);
    performance.inputs =
        (const double *const *)(opponent->layout
                                    ? layout_feed(scratch, opponent->layout, stimulus, ticks)
                                : has_phases(opponent)
                                    ? phases_of_inputs(scratch, graph, stimulus, performance.ticks)
                                    : read_channels(scratch, graph, stimulus, performance.ticks));
    if (!performance.inputs) {
        return failure_of(site->context, graph->context, VERDICT_UNSUPPORTED);
    }
    failure = compiled_perform(site->arena, opponent->compiled, &performance);
    *reached = performance.ticks_done * opponent->frame / scale_of(opponent);
    answer->samples = failure.verdict ? NULL : samples_of(opponent, performance.outputs, ticks);
    return failure;
}

// Shortens a run of `fatal` ticks, which dies in the block at `start`, to the longest that lives,
// and gives its samples. Returns its length, or -1 if the code does not even get to that block
// again.
static int64_t play_until_trap(const CompilerOpponent *opponent, const Playback *playback,
                               int64_t start, int64_t fatal, Answer *answer) {
    int64_t reached = 0;
    if (start > 0 && play(opponent, playback, start, answer, &reached).verdict) {
        return -1;
    }
    int64_t sound = start;
    while (!needs_whole_blocks(opponent) && sound + 1 < fatal) {
        int64_t ticks = sound + (fatal - sound) / 2;
        Answer shorter = {0};
        if (play(opponent, playback, ticks, &shorter, &reached).verdict) {
            fatal = ticks;
        } else {
            sound = ticks;
            *answer = shorter;
        }
    }
    return sound;
}

// Where the code stops computing when it is asked for that many ticks.
static int64_t ticks_computed(const CompilerOpponent *opponent, int64_t ticks) {
    int64_t scale = scale_of(opponent);
    return (ticks_to_ask(opponent, ticks) * opponent->frame + scale - 1) / scale;
}

// A crash in the block at `start` is `undefined` if an undefined operation explains it, and all the
// samples before that are in the answer.
static Failure explain_crash(const CompilerOpponent *opponent, const Playback *playback,
                             Failure crash, int64_t start, Answer *answer) {
    Trap trap = trap_of(crash);
    int64_t end = MIN(start + block_size_of(opponent) * opponent->frame, playback->ticks);
    Answer before = {0};
    int64_t sound = trap_cause(playback, trap, start, end).tick < end
                        ? play_until_trap(opponent, playback, start, end, &before)
                        : -1;
    TrapCause cause = sound < 0
                          ? (TrapCause){INT64_MAX, false}
                          : trap_cause(playback, trap, start, ticks_computed(opponent, sound + 1));
    if (cause.tick == INT64_MAX) {
        bool is_past_end = opponent->fixed_block && start + opponent->fixed_block > playback->ticks;
        return is_past_end ? (Failure){VERDICT_UNSUPPORTED,
                                       "the code of -lv 2 died in a vector that goes past the end "
                                       "of the run; give --ticks a multiple of -vs"}
                           : crash;
    }
    Arena *arena = opponent->job.site->arena;
    *answer = before;
    const char *message =
        arena_printf(arena, "after an undefined operation at tick %" G_GINT64_FORMAT ", %s",
                     cause.tick, crash.message);
    const char *doubt =
        cause.is_doubtful
            ? "another undefined operation hides whether that one is in a branch that is taken"
        : cause.tick > sound
            ? arena_printf(arena,
                           "this code computes whole blocks, so the samples from tick "
                           "%" G_GINT64_FORMAT " up to there could not be compared",
                           sound)
            : NULL;
    return doubt ? (Failure){VERDICT_UNSUPPORTED, arena_printf(arena, "%s\n%s", message, doubt)}
                 : (Failure){VERDICT_UNDEFINED, message};
}

static Failure answer_playback(Opponent *base, Playback *playback, Answer *answer) {
    const CompilerOpponent *opponent = (CompilerOpponent *)base;
    int64_t reached = 0;
    Failure failure = play(opponent, playback, playback->ticks, answer, &reached);
    return failure.verdict == VERDICT_COMPILER_CRASH
               ? explain_crash(opponent, playback, failure, reached, answer)
               : failure;
}

// A program that only a compiler with the node's extension takes; NULL if it is no extension.
// Faust's own `control` and `enable` are clocks too.
static const char *probe_for(const Node *node) {
    Span span = node->origin->span;
    const char *text = span.source ? span.source->text + span.start : "";
    bool is_stock = node_is_of_gate(node);
    return node->shape || op_has(node->op, OF_RATES)  ? "process = vectorize(2) : serialize;"
           : op_has(node->op, OF_CLOCKS) && !is_stock ? "process = ondemand(_);"
           : node->op == OP_ROUND && g_str_has_prefix(text, "round") ? "process = round;"
                                                                     : NULL;
}

static bool lacks_extension(const CompilerJob *job) {
    const Graph *graph = job->program->graph;
    g_autoptr(GHashTable) tried = g_hash_table_new(g_str_hash, g_str_equal);
    for (NodeId id = 0; id < graph->count; id++) {
        const char *probe = probe_for(graph_node(graph, id));
        if (probe && g_hash_table_add(tried, (char *)probe) &&
            !toolchain_accepts(job->site, job->options, job->config, probe)) {
            return true;
        }
    }
    return false;
}

static bool is_channel(const Graph *graph, NodeId id) {
    const Node *node = graph_node(graph, id);
    return !node->shape && node->clock == BASE_CLOCK &&
           mpq_equal(node->rate, graph_tick_rate(graph));
}

// Whether a compiler's channels could be the program's inputs and outputs as they are.
static bool has_plain_interface(const Graph *graph) {
    bool is_plain = true;
    for (size_t i = 0; i < graph->inputs->len; i++) {
        is_plain &= is_channel(graph, graph_input(graph, i)->node);
    }
    for (size_t i = 0; i < graph->outputs->len; i++) {
        is_plain &= is_channel(graph, graph_output(graph, i)->node);
    }
    return is_plain;
}

static Failure compile(CompilerOpponent *opponent, FaustText text) {
    const CompilerJob *job = &opponent->job;
    *opponent->job.faust_text = text.text;
    if (!sounds_save(job->site->context, job->program ? job->program->graph : NULL,
                     job->site->folder)) {
        return MISUSE;
    }
    return compiled_open(job->site, job->options, job->config, &text, &opponent->compiled);
}

// An export needs bounds for its clocks and delays; inputs that declare none get the stimuli's.
static FaustExport *export_for_playbacks(const CompilerJob *job) {
    Settings *settings = &job->program->context->settings;
    Settings before = *settings;
    settings->input_low = settings->input_high = 0;
    if (job->playbacks->len) {
        settings->sample_rate = ((const Playback *)job->playbacks->pdata[0])->sample_rate;
    }
    for (size_t i = 0; i < job->playbacks->len; i++) {
        playback_cover_inputs(job->playbacks->pdata[i], &settings->input_low,
                              &settings->input_high);
    }
    FaustExport *export = program_require_signals(job->program)
                              ? faust_export(job->program->graph, EXPORT_GUARDED)
                              : NULL;
    *settings = before;
    return export;
}

static Failure compile_export(CompilerOpponent *opponent) {
    const CompilerJob *job = &opponent->job;
    if (graph_has_op(job->program->graph, OP_FOREIGN)) {
        return (Failure){VERDICT_UNSUPPORTED, "this compiler lacks the program's rates or clocks, "
                                              "and foreign code cannot be translated"};
    }
    const FaustExport *export = export_for_playbacks(job);
    if (!export) {
        return failure_of(job->site->context, job->program->context, VERDICT_UNSUPPORTED);
    }
    opponent->layout = &export->layout;
    return compile(opponent, (FaustText){"export.dsp", export->text, "process", NULL});
}

static bool is_foreign(const Graph *graph, bool is_cpp) {
    bool is = false;
    for (NodeId id = 0; graph->foreigns && id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        is |= node->op == OP_FOREIGN && (!is_cpp || graph_foreign(graph, node)->is_cpp);
    }
    return is;
}

// The source goes to the compiler as it is; the export is for one that lacks its primitives.
static Failure compile_program(CompilerOpponent *opponent, const char *path, const char *source) {
    const CompilerJob *job = &opponent->job;
    const Graph *graph = job->program ? job->program->graph : NULL;
    if (job->options->request.other_side == OTHER_CODE) {
        return !graph || has_plain_interface(graph)
                   ? compile(opponent, (FaustText){path, "", "process", NULL})
                   : (Failure){VERDICT_UNSUPPORTED, "generated code has scalar channels of one "
                                                    "rate, and this program has not"};
    }
    if (graph && is_foreign(graph, false) &&
        (!source || !has_plain_interface(graph) || !backend_writes_code(job->config->backend))) {
        return (Failure){
            VERDICT_UNSUPPORTED,
            "foreign code needs a program of one rate, and the back end c, cpp or ocpp"};
    }
    if (graph && is_foreign(graph, true) && job->config->backend == BACKEND_C) {
        Config in_cpp = {BACKEND_CPP, job->config->precision, job->config->flags};
        opponent->job.config = arena_copy(job->site->arena, &in_cpp, sizeof in_cpp);
        opponent->base.config = config_text(job->site->arena, &in_cpp);
    }
    if (source && graph && graph->sounds &&
        (job->config->backend == BACKEND_WASM || job->config->backend == BACKEND_INTERP)) {
        return (Failure){
            VERDICT_UNSUPPORTED,
            "this back end cannot be given the sounds of a `soundfile`; c, cpp and llvm can"};
    }
    if (source &&
        (!graph || has_plain_interface(graph) || (fits_phases(graph) && !lacks_extension(job)))) {
        Failure failure =
            compile(opponent, (FaustText){path, source, job->options->request.settings.process,
                                          graph ? graph->context->files : NULL});
        bool is_refused = failure.verdict == VERDICT_COMPILER_REJECTS ||
                          (failure.verdict == VERDICT_UNSUPPORTED && failure.message);
        if (!graph || !is_refused || !lacks_extension(job)) {
            return failure;
        }
    }
    return graph ? compile_export(opponent) : NO_FAILURE;
}

static Failure connect_channels(CompilerOpponent *opponent) {
    Arena *arena = opponent->job.site->arena;
    const Graph *graph = graph_of(opponent);
    const Layout *layout = opponent->layout;
    const Compiled *compiled = opponent->compiled;
    g_autoptr(GArray) controls = g_array_copy(graph->controls);
    for (size_t i = 0; layout && i < controls->len; i++) {
        g_array_index(controls, Control, i).path = layout->control_paths[i];
    }
    const CompareRequest *request = &opponent->job.options->request;
    ControlSide sides[] = {
        controls_of_program(opponent->job.program),
        {compiled->controls, request->against ? request->against : "<generated>", true}};
    sides[0].controls = controls;
    opponent->base.pairing =
        pair_controls(arena, opponent->job.site->context, sides, request->pairs, PAIRING_FOR_RUNS);
    if (!opponent->base.pairing) {
        return MISUSE;
    }
    if (has_phases(opponent) || (!layout && !has_plain_interface(graph))) {
        opponent->base.ticks_per_change = opponent->frame = ticks_in_frame(graph);
        return fits_phases(graph) && compiled->input_count == phase_count(graph, false) &&
                       compiled->output_count == phase_count(graph, true)
                   ? NO_FAILURE
                   : (Failure){VERDICT_UNSUPPORTED, "the compiler gives the inputs and outputs "
                                                    "other rates than `mrsem check` shows"};
    }
    Failure inputs =
        compare_counts(arena, "inputs", layout ? layout->input_channels : graph->inputs->len,
                       compiled->input_count);
    return inputs.verdict ? inputs
                          : compare_counts(arena, "outputs",
                                           layout ? layout->output_channels : graph->outputs->len,
                                           compiled->output_count);
}

// The code of -lv 2 computes one vector, whatever count it is given.
static Failure fix_block_size(CompilerOpponent *opponent) {
    const char *const *flags = opponent->job.config->flags;
    int size = flags_number(flags, "-lv", 0) == 2 ? (int)flags_vector_size(flags) : 0;
    if (!size) {
        return NO_FAILURE;
    }
    if (opponent->layout || has_phases(opponent)) {
        return (Failure){VERDICT_UNSUPPORTED,
                         "-lv 2 fixes the block size, which mrsem follows only "
                         "for a program in plain Faust"};
    }
    if (graph_has_op(graph_of(opponent), OP_BLOCK_SIZE) && size != block_size_of(opponent)) {
        return (Failure){VERDICT_UNSUPPORTED, "-lv 2 fixes the block size, which this program "
                                              "reads: give --block-size the value of -vs"};
    }
    opponent->base.ticks_per_change = opponent->fixed_block = size;
    return NO_FAILURE;
}

static const char *excuse_by_flags(Opponent *base, Playback *playback, const Finding *findings,
                                   Failure failure) {
    const CompilerJob *job = &((CompilerOpponent *)base)->job;
    return flag_effect(job->config->flags, playback, findings, failure,
                       findings && job->options->request.every_output);
}

Failure compiler_opponent(const CompilerJob *job, const char *path, const char *source,
                          Opponent **opponent) {
    CompilerOpponent *made = ARENA_NEW(job->site->arena, CompilerOpponent, 1);
    *made = (CompilerOpponent){
        .base = {.answer = answer_playback, .ticks_per_change = 1, .excuse = excuse_by_flags},
        .job = *job,
        .frame = 1};
    made->base.has_float_controls =
        job->config->backend == BACKEND_INTERP && job->config->precision == PRECISION_DOUBLE;
    *opponent = &made->base;
    Failure failure = compile_program(made, path, source);
    if (made->compiled && made->compiled->dialect.is_old_cpp) {
        made->base.config = config_text(
            job->site->arena, &(Config){BACKEND_OCPP, job->config->precision, job->config->flags});
    }
    if (failure.verdict || !job->program || !made->compiled) {
        return failure;
    }
    failure = connect_channels(made);
    return failure.verdict ? failure : fix_block_size(made);
}
