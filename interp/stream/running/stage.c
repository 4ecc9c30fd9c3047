#include "interp/stream/running/stage.h"

#include "interp/stream/running/actions.h"
#include "interp/stream/running/operand_reads.h"
#include "interp/stream/running/recurrence.h"
#include "interp/stream/running/window.h"

enum {
    SHORTEST_USEFUL_TURN = 10, // ticks; with fewer, a tight loop is faster
    LONGEST_WAIT = 32,         // slices
};

static void find_inputs(Arena *arena, Task *task) {
    size_t operands = 0;
    for (uint32_t i = 0; i < task->group.count; i++) {
        task->group.signals[i]->mark = i;
        operands += task->group.signals[i]->arity;
    }
    task->inputs = ARENA_NEW(arena, Operand, operands);
    for (uint32_t i = 0; i < task->group.count; i++) {
        const Signal *signal = task->group.signals[i];
        for (const Operand *read = signal->operands; read < signal->operands + signal->arity;
             read++) {
            if (signal_flows(read->signal) && !group_has(task->group, read->signal)) {
                task->inputs[task->input_count++] = *read;
            }
        }
    }
}

static Task task_new(Arena *arena, Group group) {
    Task task = {.group = group};
    if (group.is_loop) {
        task.code = group.recurrence ? NULL : tight_loop_new(arena, group);
        find_inputs(arena, &task);
    }
    return task;
}

static Rota rota_of_parts(Arena *arena, Group group, Cut cut) {
    if (group.deepest == CUT_NONE) {
        Task whole = task_new(arena, group);
        return (Rota){ARENA_COPY(arena, whole), 1};
    }
    const GArray *parts = partition_group(arena, group, cut);
    Rota rota = {ARENA_NEW(arena, Task, parts->len), parts->len};
    for (guint i = 0; i < parts->len; i++) {
        rota.tasks[i] = task_new(arena, g_array_index(parts, Group, i));
    }
    return rota;
}

// Across rates and clocks, no order of the signals holds for every tick.
static Rota rota_of_signals(Arena *arena, Group group) {
    Rota rota = {ARENA_NEW(arena, Task, group.count), group.count};
    for (uint32_t i = 0; i < group.count; i++) {
        rota.tasks[i].group = (Group){.signals = group.signals + i, .count = 1};
    }
    return rota;
}

Stage stage_new(Arena *arena, const Network *network, Group group) {
    Stage stage = {.group = group};
    if (group.is_mixed) {
        stage.sure = rota_of_signals(arena, group);
    } else if (group.is_loop) {
        stage.sure = rota_of_parts(arena, group, CUT_LONG_DELAYS);
        if (group.deepest == CUT_VARYING_DELAYS && !network->looks_ahead) {
            stage.hopeful = rota_of_parts(arena, group, CUT_VARYING_DELAYS);
        }
    }
    return stage;
}

// These return whether they computed anything.
static bool advance_signal(Network *network, Signal *signal, int64_t to) {
    if (to <= signal->count || !window_reserve(network, signal, to)) {
        return false;
    }
    action_run(network, signal, signal->count, to);
    signal->count = to;
    return true;
}

static bool advance_loop(Network *network, const Task *task) {
    Group group = task->group;
    int64_t from = group.signals[0]->count;
    int64_t to = group.signals[0]->domain->target;
    for (uint32_t i = 0; i < task->input_count; i++) {
        to = MIN(to, operand_count(task->inputs[i]));
    }
    for (uint32_t i = 0; i < group.count; i++) {
        if (to <= from || !window_reserve(network, group.signals[i], to)) {
            return false;
        }
    }
    if (group.recurrence) {
        recurrences_run(group.recurrence, group.signals, group.count, from, to);
    } else {
        tight_loop_run(network, group, task->code, from, to);
    }
    for (uint32_t i = 0; i < group.count; i++) {
        group.signals[i]->count = to;
    }
    return true;
}

static bool take_turns(Network *network, Rota rota) {
    bool advanced = false;
    for (const Task *task = rota.tasks; task < rota.tasks + rota.count; task++) {
        Signal *signal = task->group.signals[0];
        advanced |= task->group.is_loop ? advance_loop(network, task)
                                        : advance_signal(network, signal, reachable_count(signal));
        if (network->halt > HALT_FAULT) {
            return false;
        }
    }
    return advanced;
}

static const Signal *first_unfinished(Group group) {
    for (uint32_t i = 0; i < group.count; i++) {
        if (group.signals[i]->count < group.signals[i]->domain->target) {
            return group.signals[i];
        }
    }
    return NULL;
}

// Returns whether the stage is done.
static bool run_rota(Network *network, Group group, Rota rota, int64_t rounds) {
    while (first_unfinished(group)) {
        if (rounds-- == 0 || !take_turns(network, rota)) {
            return false;
        }
    }
    return true;
}

static bool try_hopeful(Network *network, Stage *stage) {
    if (stage->wait > 0) {
        stage->wait--;
        return false;
    }
    const Domain *domain = stage->group.signals[0]->domain;
    int64_t rounds = 2 + (domain->target - domain->settled) / SHORTEST_USEFUL_TURN;
    size_t writes = network->table_writes->len;
    if (run_rota(network, stage->group, stage->hopeful, rounds)) {
        stage->next_wait = 0;
        return true;
    }
    undo_table_writes(network, writes);
    for (uint32_t i = 0; i < stage->group.count; i++) {
        stage->group.signals[i]->count = domain->settled;
    }
    stage->wait = stage->next_wait = MIN(2 * stage->next_wait + 1, LONGEST_WAIT);
    return network->halt > HALT_FAULT;
}

static void run_loops(Network *network, Stage *stage) {
    bool done = (stage->hopeful.count && try_hopeful(network, stage)) ||
                run_rota(network, stage->group, stage->sure, FAR);
    if (!done && !network->looks_ahead && network->halt <= HALT_FAULT) {
        report_error_at(network_context(network), ERROR_CAUSALITY,
                        signal_origin(network, first_unfinished(stage->group)),
                        "this signal has come to depend on its own present sample, which it cannot "
                        "while inputs and controls are finite and in their ranges");
        network_halt(network, HALT_ERROR);
    }
}

void stage_run(Network *network, Stage *stage) {
    Signal *signal = stage->group.signals[0];
    if (stage->group.is_loop) {
        run_loops(network, stage);
    } else {
        advance_signal(network, signal,
                       network->looks_ahead ? reachable_count(signal) : signal->domain->target);
    }
}
