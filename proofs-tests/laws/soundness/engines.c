// The stream engine against the direct one, which is the definition.
#include "interp/direct/direct.h"
#include "interp/stream/stream.h"
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/generators/programs.h"
#include "proofs-tests/laws/generators/setups.h"

#include <inttypes.h>

enum { MOST_STRIDES = 4 };

// The sizes of the blocks that are asked of an engine, over and over; with none, one block.
typedef struct {
    int64_t strides[MOST_STRIDES];
    size_t count;
} Split;

typedef struct {
    GArray *values, *taints;
} Log;

static Split choose_split(Trial *trial, const char *engine) {
    Split split = {.count = choose(trial->choices, MOST_STRIDES + 1)};
    const char *text = split.count ? "" : " all";
    for (size_t i = 0; i < split.count; i++) {
        split.strides[i] = CHOOSE_FROM(trial->choices, ((const int[]){1, 2, 3, 5, 7, 16, 61, 300}));
        text = arena_printf(trial->arena, "%s %" PRId64, text, split.strides[i]);
    }
    trial_show(trial, "  ticks asked of the %s engine at a time:%s", engine, text);
    return split;
}

static void log_block(Log log, Block block, size_t width) {
    guint count = (guint)(block.count * width);
    g_array_append_vals(log.values, block.values, count);
    if (block.taints) {
        g_array_append_vals(log.taints, block.taints, count);
    } else {
        g_array_set_size(log.taints, log.taints->len + count);
    }
}

// A log for each output, or NULL after an error.
static const Log *run_split(Trial *trial, const Subject *subject, Setup setup, EngineOpener open,
                            Split split) {
    Run run = setup_run(trial, subject->graph, setup);
    Log *logs = ARENA_NEW(trial->arena, Log, run.tap_count);
    for (size_t i = 0; i < run.tap_count; i++) {
        logs[i] = (Log){arena_array(trial->arena, sizeof(double)),
                        arena_array(trial->arena, sizeof(Taint))};
    }
    g_autoptr(Engine) engine = open(&run);
    Block blocks[MOST_OUTPUTS];
    for (int64_t left = setup.ticks, turn = 0; engine && left > 0; turn++) {
        int64_t ticks = split.count ? MIN(left, split.strides[turn % split.count]) : left;
        if (!engine->advance(engine, ticks, blocks)) {
            return NULL;
        }
        for (size_t i = 0; i < run.tap_count; i++) {
            log_block(logs[i], blocks[i], shape_width(output_node(subject->graph, i)->shape));
        }
        left -= ticks;
    }
    return engine ? logs : NULL;
}

static Trace trace_of_log(Log log) {
    return (Trace){log.values->len, 1, (const double *)(const void *)log.values->data,
                   (const Taint *)(const void *)log.taints->data};
}

static bool same_bits(Trial *trial, size_t output, Trace direct, Trace stream) {
    if (direct.count != stream.count) {
        return trial_refute(trial, "out%zu has %zu numbers from direct and %zu from stream", output,
                            direct.count, stream.count);
    }
    for (size_t i = 0; i < direct.count; i++) {
        if (!same_number(direct.values[i], stream.values[i]) ||
            direct.taints[i] != stream.taints[i]) {
            return trial_refute(trial,
                                "number %zu of out%zu is %.17g with the taint %#" PRIx64
                                " from direct, and %.17g with %#" PRIx64 " from stream",
                                i, output, direct.values[i], direct.taints[i], stream.values[i],
                                stream.taints[i]);
        }
    }
    return true;
}

static bool engines_agree(Trial *trial) {
    const Subject *subject = choose_subject(trial, 4);
    if (!subject) {
        return true;
    }
    // A long run crosses the stream engine's own blocks and wraps its ring buffers.
    static const int LENGTHS[] = {48, 700, 5000};
    int most_ticks = LENGTHS[choose_weighted(trial->choices, (const unsigned[]){480, 18, 2}, 3)];
    Setup setup = choose_inputs_and_controls(trial, subject->graph, most_ticks);
    show_eval(trial, subject, setup, " --engine both");
    const Log *direct =
        run_split(trial, subject, setup, direct_open, choose_split(trial, "direct"));
    const Log *stream =
        run_split(trial, subject, setup, stream_open, choose_split(trial, "stream"));
    if (!direct || !stream) {
        return subject_failed(trial, subject);
    }
    bool holds = true;
    for (size_t i = 0; holds && i < subject->graph->outputs->len; i++) {
        trial->nontrivial |= trace_varies(trace_of_log(direct[i]));
        holds = same_bits(trial, i, trace_of_log(direct[i]), trace_of_log(stream[i]));
    }
    return holds;
}

const Law ENGINE_LAWS[] = {
    {"engines-agree", "the two engines",
     "stream and direct give the same bits and taints, however a run is split into blocks",
     engines_agree, .cases = 2000},
    {0},
};
