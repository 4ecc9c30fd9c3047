#include "interp/both.h"

#include "semantics/base/fifo.h"
#include "semantics/base/number_text.h"

#include <inttypes.h>
#include <string.h>

enum { DIRECT, STREAM, SIDES };

// One engine's view of an input: what the other has read ahead waits in its queue.
typedef struct Branch {
    InputFeed source;
    Fifo waiting;
    struct Branch *other;
} Branch;

typedef struct {
    Engine engine;
    Arena *arena;
    Run runs[SIDES];
    Stimulus stimuli[SIDES];
    Engine *sides[SIDES];
    Block *stream_blocks;
    int64_t *compared; // samples so far, by tap
} Both;

static bool read_branch(void *state, size_t count, double *samples) {
    Branch *branch = state;
    size_t queued = MIN(count, fifo_length(&branch->waiting));
    if (queued) {
        memcpy(samples, fifo_front(&branch->waiting), queued * sizeof(double));
        fifo_drop(&branch->waiting, queued);
    }
    if (queued < count &&
        !branch->source.read(branch->source.state, count - queued, samples + queued)) {
        return false;
    }
    fifo_push(&branch->other->waiting, samples + queued, count - queued);
    return true;
}

static void split_stimulus(Both *both, const Run *run) {
    size_t inputs = run->graph->inputs->len;
    Branch *branches = ARENA_NEW(both->arena, Branch, SIDES * inputs);
    for (size_t side = 0; side < SIDES; side++) {
        both->stimuli[side] = *run->stimulus;
        both->stimuli[side].feeds = ARENA_NEW(both->arena, InputFeed, inputs);
        for (size_t i = 0; i < inputs; i++) {
            Branch *branch = &branches[SIDES * i + side];
            *branch = (Branch){run->stimulus->feeds[i], fifo_new(both->arena, sizeof(double)),
                               &branches[SIDES * i + !side]};
            both->stimuli[side].feeds[i] = (InputFeed){read_branch, branch};
        }
        both->runs[side] = *run;
        both->runs[side].stimulus = &both->stimuli[side];
    }
}

static const char *describe(Arena *arena, const Block *block, size_t number, size_t width) {
    if (number >= block->count * width) {
        return "no sample";
    }
    Taint taint = block->taints ? block->taints[number] : 0;
    const char *mark =
        taint ? arena_printf(arena, " (%s at node %u, tick %" PRId64 ")",
                             hazard_code(taint_hazard(taint)), taint_node(taint), taint_tick(taint))
              : "";
    return arena_printf(arena, "%s%s", number_text(block->values[number]).text, mark);
}

static bool same_at(const Block *a, const Block *b, size_t number) {
    return same_number(a->values[number], b->values[number]) &&
           (a->taints ? a->taints[number] : 0) == (b->taints ? b->taints[number] : 0);
}

static bool compare(Both *both, size_t tap, const Block *direct, const Block *stream) {
    const Graph *graph = both->runs[DIRECT].graph;
    const Node *node = graph_node(graph, both->runs[DIRECT].taps[tap]);
    size_t width = (size_t)shape_width(node->shape);
    size_t numbers = MIN(direct->count, stream->count) * width;
    size_t equal = 0;
    while (equal < numbers && same_at(direct, stream, equal)) {
        equal++;
    }
    both->compared[tap] += (int64_t)(equal / width);
    if (equal == numbers && direct->count == stream->count) {
        return true;
    }
    report_error_at(graph->context, ERROR_ENGINES_DIFFER, node->origin,
                    "at sample %" PRId64 " of output %zu the direct engine has %s and the stream "
                    "engine %s; this is a fault of mrsem",
                    both->compared[tap], tap, describe(both->arena, direct, equal, width),
                    describe(both->arena, stream, equal, width));
    return false;
}

static bool advance(Engine *engine, int64_t ticks, Block *blocks) {
    Both *both = (Both *)engine;
    bool agree = both->sides[DIRECT]->advance(both->sides[DIRECT], ticks, blocks) &&
                 both->sides[STREAM]->advance(both->sides[STREAM], ticks, both->stream_blocks);
    for (size_t tap = 0; agree && tap < both->runs[DIRECT].tap_count; tap++) {
        agree = compare(both, tap, &blocks[tap], &both->stream_blocks[tap]);
    }
    return agree;
}

static void close_both(Engine *engine) {
    Both *both = (Both *)engine;
    engine_close(both->sides[DIRECT]);
    engine_close(both->sides[STREAM]);
    arena_free(both->arena);
}

Engine *both_open(const Run *run, EitherOpener open, const void *data) {
    Arena *arena = arena_new();
    Both *both = ARENA_COPY(arena, (Both){.engine = {advance, close_both},
                                          .arena = arena,
                                          .stream_blocks = ARENA_NEW(arena, Block, run->tap_count),
                                          .compared = ARENA_NEW(arena, int64_t, run->tap_count)});
    split_stimulus(both, run);
    for (size_t side = 0; side < SIDES; side++) {
        both->sides[side] = open(data, side == DIRECT, &both->runs[side]);
        if (!both->sides[side]) {
            close_both(&both->engine);
            return NULL;
        }
    }
    return &both->engine;
}
