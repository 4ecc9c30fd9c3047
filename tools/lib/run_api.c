#include "interp/recording.h"
#include "interp/stimuli/control_changes.h"
#include "semantics/base/fifo.h"
#include "tools/lib/handle.h"

#include <string.h>

typedef struct {
    Context *context;
    const char *name;
    Fifo samples;
} Queue;

struct mrsem_run {
    Arena *arena;
    mrsem_program *owner;
    Queue *queues;
    GArray *changes;
    Stimulus stimulus;
    Run run;
    Engine *engine; // opened by the first advance, when the stream engine can see all the controls
    Block *blocks;
    int64_t ticks;
    bool over;
};

static bool read_queue(void *state, size_t count, double *samples) {
    Queue *queue = state;
    if (count > fifo_length(&queue->samples)) {
        return report_usage(queue->context, "the input `%s` has not been fed enough samples",
                            queue->name);
    }
    if (count) {
        memcpy(samples, fifo_front(&queue->samples), count * sizeof(double));
        fifo_drop(&queue->samples, count);
    }
    return true;
}

mrsem_run *mrsem_run_new(mrsem_program *program) {
    if (!program->program) {
        return NULL;
    }
    const Graph *graph = program->program->graph;
    Arena *arena = arena_new();
    mrsem_run *run = ARENA_NEW(arena, mrsem_run, 1);
    *run = (mrsem_run){.arena = arena,
                       .owner = program,
                       .queues = ARENA_NEW(arena, Queue, graph->inputs->len),
                       .changes = arena_array(arena, sizeof(ControlChange)),
                       .stimulus = {.feeds = ARENA_NEW(arena, InputFeed, graph->inputs->len)},
                       .run = run_of_outputs(arena, graph, &run->stimulus),
                       .blocks = ARENA_NEW(arena, Block, graph->outputs->len)};
    for (size_t i = 0; i < graph->inputs->len; i++) {
        run->queues[i] =
            (Queue){graph->context, graph_input(graph, i)->name, fifo_new(arena, sizeof(double))};
        run->stimulus.feeds[i] = (InputFeed){read_queue, &run->queues[i]};
    }
    return run;
}

void mrsem_run_free(mrsem_run *run) {
    if (run) {
        engine_close(run->engine);
        arena_free(run->arena);
    }
}

static EngineChoice engine_of(const mrsem_run *run) {
    return run->owner->engine == ENGINE_DEFAULT ? ENGINE_DIRECT : run->owner->engine;
}

int mrsem_run_set(mrsem_run *run, const char *name, double value) {
    if (run->engine && engine_of(run) != ENGINE_DIRECT) {
        report_usage(run->owner->context, "only the direct engine takes a control during a run");
        return call_end(run->owner);
    }
    ControlChange change = {.tick = run->ticks, .value = value};
    bool added = control_change_add(run->run.graph, name, change, run->changes);
    run->stimulus.changes = (const ControlChange *)run->changes->data;
    run->stimulus.change_count = run->changes->len;
    return call_end(run->owner) && added;
}

int mrsem_run_feed(mrsem_run *run, size_t input, const double *samples, size_t count) {
    Context *context = run->owner->context;
    size_t room = (size_t)MIN(context_limit(context, LIMIT_MEMORY), INT32_MAX) / sizeof(double);
    if (input >= run->run.graph->inputs->len) {
        report_usage(context, "the program has no input %zu", input);
    } else if (count > room - fifo_length(&run->queues[input].samples)) {
        report_limit(context, LIMIT_MEMORY, (Span){0}, "the queue of an input");
    } else {
        fifo_push(&run->queues[input].samples, samples, count);
    }
    return call_end(run->owner);
}

int mrsem_run_advance(mrsem_run *run, size_t ticks) {
    if (run->over) {
        report_usage(run->owner->context, "this run has failed, and cannot go on");
        return call_end(run->owner);
    }
    call_begin(run->owner);
    if (!run->engine) {
        run->engine = program_open(run->owner->program, engine_of(run), &run->run);
    }
    int64_t span = (int64_t)MIN(ticks, (size_t)INT64_MAX / 4);
    bool has_run = run->engine && run->engine->advance(run->engine, span, run->blocks);
    run->over = !call_end(run->owner) || !has_run;
    run->ticks += span;
    return !run->over;
}

const double *mrsem_run_output(const mrsem_run *run, size_t output, size_t *count) {
    bool exists = !run->over && output < run->run.tap_count;
    *count = exists ? run->blocks[output].count : 0;
    return exists ? run->blocks[output].values : NULL;
}

const char *mrsem_run_undefined(const mrsem_run *run, size_t output, size_t number) {
    if (run->over || output >= run->run.tap_count) {
        return NULL;
    }
    const Block *block = &run->blocks[output];
    size_t width = (size_t)shape_width(graph_node(run->run.graph, run->run.taps[output])->shape);
    bool tainted = block->taints && number < block->count * width && block->taints[number];
    return tainted ? hazard_code(taint_hazard(block->taints[number])) : NULL;
}
