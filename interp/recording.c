#include "interp/recording.h"

enum { TICKS_AT_ONCE = 4096 };

typedef struct {
    GArray *values, *taints;
} Tape;

// Returns the bytes added.
static size_t append_block(Tape tape, Block *whole, const Block *block, int64_t width) {
    guint numbers = (guint)(block->count * (size_t)width);
    g_array_append_vals(tape.values, block->values, numbers);
    if (block->taints) {
        g_array_append_vals(tape.taints, block->taints, numbers);
    } else {
        g_array_set_size(tape.taints, tape.values->len);
    }
    *whole = (Block){whole->count + block->count, (const double *)tape.values->data,
                     (const Taint *)tape.taints->data};
    return numbers * (sizeof(double) + sizeof(Taint));
}

Block *record_engine(Arena *arena, Engine *engine, const Run *run, int64_t ticks) {
    Context *context = run->graph->context;
    Block *whole = ARENA_NEW(arena, Block, run->tap_count);
    Block *blocks = ARENA_NEW(arena, Block, run->tap_count);
    Tape *tapes = ARENA_NEW(arena, Tape, run->tap_count);
    for (size_t i = 0; i < run->tap_count; i++) {
        tapes[i] = (Tape){arena_array(arena, sizeof(double)), arena_array(arena, sizeof(Taint))};
    }
    for (size_t bytes = 0; ticks > 0; ticks -= TICKS_AT_ONCE) {
        if (!engine->advance(engine, MIN(ticks, TICKS_AT_ONCE), blocks)) {
            return NULL;
        }
        for (size_t i = 0; i < run->tap_count; i++) {
            int64_t width = shape_width(graph_node(run->graph, run->taps[i])->shape);
            bytes += append_block(tapes[i], &whole[i], &blocks[i], width);
        }
        if (bytes > (size_t)context_limit(context, LIMIT_MEMORY)) {
            report_limit(context, LIMIT_MEMORY, (Span){0}, "the record of this run");
            return NULL;
        }
    }
    for (size_t i = 0; i < run->tap_count; i++) {
        if (whole[i].count == 0) {
            whole[i] = (Block){0, ARENA_NEW(arena, double, 1), ARENA_NEW(arena, Taint, 1)};
        }
    }
    return whole;
}

Block *record_run(Arena *arena, EngineOpener open, const Run *run, int64_t ticks) {
    g_autoptr(Engine) engine = open(run);
    return engine ? record_engine(arena, engine, run, ticks) : NULL;
}
