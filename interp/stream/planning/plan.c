#include "interp/stream/planning/plan.h"

#include "interp/stream/planning/simplify.h"
#include "interp/stream/running/operand_reads.h"
#include "interp/stream/running/window.h"

static void note_read(Plan *plan, const Network *network, const Signal *reader, uint32_t operand) {
    Operand read = reader->operands[operand];
    read.signal->history = MAX(read.signal->history, read.lag);
    if (network->looks_ahead || looks_back(reader, operand)) {
        Reader entry = {reader, operand, read.signal->readers};
        read.signal->readers = ARENA_COPY(plan->arena, entry);
    }
}

static void find_readers(Plan *plan, const Network *network) {
    for (guint id = 0; id < network->signals->len; id++) {
        network_signal(network, id)->readers = NULL;
    }
    for (guint i = 0; i < plan->live->len; i++) {
        const Signal *reader = plan->live->pdata[i];
        for (uint32_t operand = 0; operand < reader->arity; operand++) {
            note_read(plan, network, reader, operand);
        }
    }
}

static void open_dormant(Plan *plan, const Network *network) {
    int64_t widest = LANES;
    for (guint id = 0; id < network->signals->len; id++) {
        const Signal *signal = network_signal(network, id);
        widest = MAX(widest, signal->is_dormant ? signal->width : 0);
    }
    double *zeros = ARENA_NEW(plan->arena, double, widest);
    for (guint id = 0; id < network->signals->len; id++) {
        if (network_signal(network, id)->is_dormant) {
            window_open_dormant(network_signal(network, id), zeros);
        }
    }
}

// An input cannot be read twice, so it outlives a slice that fails.
static bool outlives_slice(const Network *network, const Signal *signal) {
    return signal->history || signal->readers || signal->is_tap || signal->action == ACTION_INPUT ||
           network->looks_ahead;
}

static void open_windows(const Plan *plan, Network *network) {
    for (guint i = 0; i < plan->live->len && network->halt != HALT_ERROR; i++) {
        Signal *signal = plan->live->pdata[i];
        if (!signal->buffer || signal->is_scratch) {
            signal->is_scratch = !outlives_slice(network, signal);
            window_open(network, signal);
        }
    }
}

// Makes each signal's mark the number of times that it is read.
static void count_reads(const Plan *plan) {
    for (guint i = 0; i < plan->live->len; i++) {
        ((Signal *)plan->live->pdata[i])->mark = 0;
    }
    for (guint i = 0; i < plan->live->len; i++) {
        const Signal *reader = plan->live->pdata[i];
        for (uint32_t operand = 0; operand < reader->arity; operand++) {
            reader->operands[operand].signal->mark++;
        }
    }
}

// The buffer freed last is the one most likely to be in the cache.
static Buffer *take_scratch(Network *network, GPtrArray *unused) {
    if (unused->len) {
        return g_ptr_array_remove_index(unused, unused->len - 1);
    }
    Buffer *buffer = buffer_new(network);
    g_ptr_array_add(network->scratch, buffer);
    return buffer;
}

static void finish_reading(const Signal *reader, GPtrArray *unused) {
    for (uint32_t i = 0; i < reader->arity; i++) {
        Signal *read = reader->operands[i].signal;
        if (read->is_scratch && --read->mark == 0) {
            g_ptr_array_add(unused, read->buffer);
        }
    }
    if (reader->action == ACTION_WATCH && reader->is_scratch) {
        g_ptr_array_add(unused, reader->buffer);
    }
}

static void share_scratch(const Plan *plan, Network *network) {
    g_autoptr(GPtrArray) unused = g_ptr_array_new();
    g_ptr_array_extend(unused, network->scratch, NULL, NULL);
    count_reads(plan);
    for (const Stage *stage = plan->stages; stage < plan->stages + plan->stage_count; stage++) {
        Signal **signals = stage->group.signals;
        for (uint32_t i = 0; i < stage->group.count; i++) {
            if (signals[i]->is_scratch) {
                signals[i]->buffer = take_scratch(network, unused);
            }
        }
        for (uint32_t i = 0; i < stage->group.count; i++) {
            finish_reading(signals[i], unused);
        }
    }
}

static void make_stages(Plan *plan, const Network *network) {
    Group all = {.signals = (Signal **)plan->live->pdata, .count = plan->live->len};
    const GArray *groups = partition_group(plan->arena, all, CUT_NONE);
    plan->stage_count = groups->len;
    plan->stages = ARENA_NEW(plan->arena, Stage, groups->len);
    for (guint i = 0; i < groups->len; i++) {
        plan->stages[i] = stage_new(plan->arena, network, g_array_index(groups, Group, i));
    }
}

void plan_make(Plan *plan, Network *network) {
    bool is_first = !plan->arena;
    plan_clear(plan);
    plan->arena = arena_new();
    bypass_copies(network);
    if (is_first) {
        fuse_formulas(network, live_signals(plan->arena, network));
    }
    plan->live = live_signals(plan->arena, network);
    make_stages(plan, network);
    find_readers(plan, network);
    open_dormant(plan, network);
    open_windows(plan, network);
    share_scratch(plan, network);
}

void plan_clear(Plan *plan) {
    arena_free(plan->arena);
    *plan = (Plan){0};
}
