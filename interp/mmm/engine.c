#include "interp/mmm/engine.h"

#include "interp/mmm/rules.h"
#include "interp/mmm/vm.h"

static const char TOP_LEVEL[] = "running the top-level statements";
static const char TICK[] = "one call of `dsp`";

// The samples of one input or output in the current block.
typedef struct {
    GArray *values; // of double
    GArray *taints; // of Taint
} Channel;

typedef struct {
    Engine engine;
    Arena *arena;
    const Unit *unit;
    Run run;
    Machine *machine;
    Value dsp;
    Channel *inputs, *outputs;
    const Channel **taps;
} Player;

// Both go through the channels from `*next` on.
static Value read_value(Player *player, const Layout *layout, const Channel **next, size_t index) {
    if (!layout->is_tuple) {
        return value_of_number(g_array_index((*next)++->values, double, index), 0);
    }
    Object *tuple = mmm_allocate(&player->machine->runtime, layout->count, player->unit->entry);
    for (uint32_t i = 0; tuple && i < layout->count; i++) {
        tuple->values[i] = read_value(player, layout->parts[i], next, index);
    }
    return value_of_object(VALUE_TUPLE, tuple);
}

static void write_value(Value value, const Layout *layout, const Channel **next, size_t index) {
    if (!layout->is_tuple) {
        g_array_index((*next)->values, double, index) = value.number;
        g_array_index((*next)++->taints, Taint, index) = value.taint;
    }
    for (uint32_t i = 0; i < layout->count; i++) {
        write_value(value_element(value, i), layout->parts[i], next, index);
    }
}

static bool play_tick(Player *player, size_t index) {
    Machine *machine = player->machine;
    Runtime *runtime = &machine->runtime;
    mmm_budget_renew(&runtime->budget, LIMIT_WORK, TICK);
    const Channel *next = player->inputs;
    Value arguments = read_value(player, player->unit->inputs, &next, index);
    Value result = runtime->budget.failed
                       ? arguments
                       : machine->apply(machine, player->dsp, arguments.object->values);
    if (runtime->budget.failed) {
        return false;
    }
    next = player->outputs;
    write_value(result, player->unit->outputs, &next, index);
    runtime->tick++;
    runtime->now = mmm_constant(runtime, runtime->now + 1).number;
    Object *roots[] = {runtime->globals, player->dsp.object};
    mmm_heap_collect(&runtime->heap, roots, G_N_ELEMENTS(roots));
    return true;
}

static void resize(const Channel *channels, size_t count, size_t samples) {
    for (size_t i = 0; i < count; i++) {
        g_array_set_size(channels[i].values, (guint)samples);
        g_array_set_size(channels[i].taints, (guint)samples);
    }
}

static bool read_inputs(Player *player, size_t count) {
    const Run *run = &player->run;
    Runtime *runtime = &player->machine->runtime;
    resize(player->inputs, run->graph->inputs->len, count);
    for (size_t i = 0; i < run->graph->inputs->len && !runtime->budget.failed; i++) {
        double *samples = &g_array_index(player->inputs[i].values, double, 0);
        runtime->budget.failed =
            !stimulus_read(run->stimulus, run->graph, i, runtime->tick, count, samples);
    }
    return !runtime->budget.failed;
}

static bool advance(Engine *engine, int64_t ticks, Block *blocks) {
    enum { ALWAYS_ROOM = 1 << 16 };
    Player *player = (Player *)engine;
    size_t count = (size_t)ticks;
    const Graph *graph = player->run.graph;
    int64_t room = context_limit(graph->context, LIMIT_MEMORY) /
                   (int64_t)(sizeof(double) + sizeof(Taint)) /
                   MAX(graph->inputs->len + graph->outputs->len, 1);
    if (ticks > CLAMP(room, ALWAYS_ROOM, INT32_MAX)) {
        report_limit(graph->context, LIMIT_MEMORY, context_span(graph->context), "so long a block");
        return false;
    }
    bool playing = read_inputs(player, count);
    resize(player->outputs, graph->outputs->len, count);
    for (size_t i = 0; playing && i < count; i++) {
        playing = play_tick(player, i);
    }
    for (size_t i = 0; i < player->run.tap_count; i++) {
        const Channel *tap = player->taps[i];
        blocks[i] = (Block){count, &g_array_index(tap->values, double, 0),
                            &g_array_index(tap->taints, Taint, 0)};
    }
    return playing;
}

static void close_player(Engine *engine) {
    Player *player = (Player *)engine;
    if (player->machine) {
        mmm_heap_clear(&player->machine->runtime.heap);
    }
    arena_free(player->arena);
}

static Channel *new_channels(Arena *arena, size_t count) {
    Channel *channels = ARENA_NEW(arena, Channel, count);
    for (size_t i = 0; i < count; i++) {
        channels[i] =
            (Channel){arena_array(arena, sizeof(double)), arena_array(arena, sizeof(Taint))};
    }
    return channels;
}

// The index of the output that a tap is, or -1. Several outputs may be one node of the graph, so
// the tap's own position is tried first.
static int64_t output_of(const Run *run, size_t tap) {
    size_t count = run->graph->outputs->len;
    for (size_t i = 0; i < count; i++) {
        if (graph_output(run->graph, (tap + i) % count)->node == run->taps[tap]) {
            return (int64_t)((tap + i) % count);
        }
    }
    return -1;
}

bool mmm_engine_can_record(const Run *run) {
    for (size_t i = 0; i < run->tap_count; i++) {
        if (graph_node(run->graph, run->taps[i])->op != OP_INPUT && output_of(run, i) < 0) {
            return false;
        }
    }
    return true;
}

static void connect_taps(Player *player) {
    const Run *run = &player->run;
    player->inputs = new_channels(player->arena, run->graph->inputs->len);
    player->outputs = new_channels(player->arena, run->graph->outputs->len);
    player->taps = ARENA_NEW(player->arena, const Channel *, run->tap_count);
    for (size_t i = 0; i < run->tap_count; i++) {
        const Node *node = graph_node(run->graph, run->taps[i]);
        player->taps[i] = node->op == OP_INPUT ? &player->inputs[node->size]
                                               : &player->outputs[output_of(run, i)];
    }
}

static Machine *new_machine(Arena *arena, const Unit *unit, Interpreter interpreter) {
    if (interpreter == MMM_VM) {
        const Bytecode *bytecode = mmm_compile(unit);
        return bytecode ? mmm_vm(arena, bytecode, TOP_LEVEL) : NULL;
    }
    Evaluator *evaluator = ARENA_NEW(arena, Evaluator, 1);
    *evaluator = mmm_evaluator(unit->module, TOP_LEVEL);
    return &evaluator->machine;
}

Engine *mmm_engine_open(const Unit *unit, Interpreter interpreter, const NodeId *blame,
                        const Run *run) {
    Arena *arena = arena_new();
    Player *player = ARENA_COPY(arena, (Player){{advance, close_player}, arena, unit, .run = *run});
    g_autoptr(Engine) engine = &player->engine;
    connect_taps(player);
    if (!(player->machine = new_machine(arena, unit, interpreter))) {
        return NULL;
    }
    player->machine->runtime.blame = blame;
    player->dsp = player->machine->start(player->machine);
    return player->machine->runtime.budget.failed ? NULL : g_steal_pointer(&engine);
}
