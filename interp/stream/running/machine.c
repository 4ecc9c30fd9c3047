// A slice is first run on the hope that nothing new happens in it. Signals keep what they had at
// its start, so if a fault shows or a clock races, it is undone and run again.
#include "interp/stream/running/machine.h"

#include "interp/stream/planning/delay_bounds.h"
#include "interp/stream/planning/plan.h"
#include "interp/stream/planning/simplify.h"
#include "interp/stream/running/actions.h"
#include "interp/stream/running/controls.h"
#include "interp/stream/running/taps.h"

enum {
    LONGEST_SLICE = 256,        // ticks: blocks that stay in the first-level cache
    MOST_SIGNAL_CELLS = 4096,   // of one signal in a slice
    MOST_SLICE_CELLS = 2 << 20, // of all buffers
    USUAL_RUNS = 8,             // of a clock in a tick: with more, slices get shorter
    CALM_SLICES = 16,           // after this many, slices that a clock has shortened are doubled
    // Planning costs as much as some thousand ticks. Past this allowance, all taints are computed.
    FREE_PLANS = 8,
    TICKS_A_PLAN = 4096,
};

struct Machine {
    Network *network;
    Lowering lowering;
    Plan plan;
    int64_t plans;
    int64_t now;       // ticks computed
    int64_t delivered; // ticks delivered: fewer only by look-ahead
    int64_t slice, longest_slice, calm_slices;
    double work_in_slice; // that clocks may ask for, unless the slice is one tick
    size_t next_change;
    bool delays_are_bounded;
};

// For each tick, or each run of its clock.
static double cells_of(const Signal *signal) {
    return mpq_get_d(signal->domain->scale) * (double)signal->width;
}

static void size_slices(Machine *machine) {
    double densest = 0;
    double buffered = machine->network->scratch->len;
    for (guint i = 0; i < machine->plan.live->len; i++) {
        const Signal *signal = machine->plan.live->pdata[i];
        if (!signal->domain->runs) {
            densest = fmax(densest, cells_of(signal));
            buffered += signal->is_scratch ? 0 : cells_of(signal);
        }
    }
    double ticks = fmin(MOST_SIGNAL_CELLS / densest, MOST_SLICE_CELLS / buffered);
    machine->longest_slice = 1 << (g_bit_storage((gulong)fmin(ticks, LONGEST_SLICE)) - 1);
    machine->slice = machine->longest_slice;
}

// The work of a run is the numbers that the first plan computes on its clock.
static void weigh_clocks(Machine *machine) {
    double usual = 0;
    for (guint i = 0; i < machine->plan.live->len; i++) {
        const Signal *signal = machine->plan.live->pdata[i];
        if (signal->domain->runs) {
            signal->domain->runs->work += cells_of(signal);
            usual += cells_of(signal) * USUAL_RUNS * LONGEST_SLICE;
        }
    }
    machine->work_in_slice = fmin(usual, MOST_SLICE_CELLS);
}

static void activate_taints(Machine *machine, bool all) {
    Lowering *lowering = &machine->lowering;
    if (!lowering->has_taints) {
        lower_taints(lowering);
    }
    for (guint i = 0; i < lowering->faults->len; i++) {
        Fault fault = g_array_index(lowering->faults, Fault, i);
        fault.watch->is_tripped |= all;
        fault.stamp->is_tripped = fault.watch->is_tripped;
    }
    wake_taints(machine->network);
}

static void replan(Machine *machine) {
    if (machine->network->halt != HALT_ERROR) {
        plan_make(&machine->plan, machine->network);
        size_slices(machine);
        machine->delays_are_bounded = false;
    }
}

Machine *machine_open(Shared *shared, const Job *job) {
    Network *network = network_new(shared, job->stimulus, job->tick_rate);
    Machine *machine = ARENA_NEW(network->arena, Machine, 1);
    machine->network = network;
    machine->lowering = lower_values(network, job->roots, job->root_count, job->tap_count);
    // Under look-ahead, signals are not abreast between slices, so none can join later.
    if (machine->lowering.reads_tainted_table || network->looks_ahead) {
        activate_taints(machine, network->looks_ahead);
    }
    replan(machine);
    if (network->halt == HALT_ERROR) {
        machine_close(machine);
        return NULL;
    }
    weigh_clocks(machine);
    return machine;
}

void machine_close(Machine *machine) {
    if (machine) {
        plan_clear(&machine->plan);
        network_free(machine->network);
    }
}

static void try_slice(Machine *machine, int64_t ticks) {
    Network *network = machine->network;
    network->halt = HALT_NONE;
    double limit = (double)context_limit(network_context(network), LIMIT_WORK);
    network->work_left = ticks > 1 ? fmin(machine->work_in_slice, limit) : limit;
    for (guint i = 0; i < network->domains->len; i++) {
        Domain *domain = network->domains->pdata[i];
        if (!domain->runs) {
            domain->target = domain_samples(domain, machine->now + ticks);
        }
    }
    for (size_t i = 0; i < machine->plan.stage_count && network->halt <= HALT_FAULT; i++) {
        stage_run(network, &machine->plan.stages[i]);
    }
}

static void settle_slice(Machine *machine, int64_t ticks) {
    Network *network = machine->network;
    for (guint i = 0; i < machine->plan.live->len; i++) {
        Signal *signal = machine->plan.live->pdata[i];
        signal->settled = signal->count;
    }
    for (guint i = 0; i < network->domains->len; i++) {
        Domain *domain = network->domains->pdata[i];
        domain->settled = domain->target;
    }
    g_array_set_size(network->table_writes, 0);
    machine->now += ticks;
    if (++machine->calm_slices % CALM_SLICES == 0) {
        machine->slice = MIN(2 * machine->slice, machine->longest_slice);
    }
    machine->delays_are_bounded =
        machine->delays_are_bounded || delays_try_bounding(network, machine->plan.live);
}

static void undo_slice(const Machine *machine) {
    Network *network = machine->network;
    for (guint i = 0; i < machine->plan.live->len; i++) {
        Signal *signal = machine->plan.live->pdata[i];
        signal->count = signal->action == ACTION_INPUT ? signal->count : signal->settled;
    }
    for (guint i = 0; i < network->domains->len; i++) {
        Domain *domain = network->domains->pdata[i];
        domain->target = domain->settled;
    }
    undo_table_writes(network, 0);
}

static void refuse_work(Network *network, const Signal *signal, const char *what) {
    const Origin *origin = origin_in_user_code(signal_origin(network, signal));
    report_limit(network_context(network), LIMIT_WORK, origin->span, what);
    network_halt(network, HALT_ERROR);
}

static void run_slice(Machine *machine, int64_t end) {
    Network *network = machine->network;
    int64_t next_change = controls_update(network, &machine->next_change, machine->now);
    int64_t round_end =
        (machine->now / machine->slice + 1) * machine->slice; // keeps blocks aligned
    int64_t ticks = MIN(MIN(end, next_change), round_end) - machine->now;
    try_slice(machine, ticks);
    if (network->halt == HALT_NONE) {
        settle_slice(machine, ticks);
        return;
    }
    undo_slice(machine);
    if (network->halt == HALT_FAULT) {
        activate_taints(machine, ++machine->plans > FREE_PLANS + machine->now / TICKS_A_PLAN);
        replan(machine);
    } else if (network->halt == HALT_CROWDED && ticks > 1) {
        machine->slice = ticks / 2;
        machine->calm_slices = 0;
    } else if (network->halt == HALT_CROWDED) {
        refuse_work(network, network->crowded, "the work of this clock's runs");
    }
}

static bool run_until(Machine *machine, int64_t end) {
    while (machine->now < end && machine->network->halt != HALT_ERROR) {
        if (!check_deadline(network_context(machine->network))) {
            return false;
        }
        run_slice(machine, end);
    }
    return machine->network->halt != HALT_ERROR;
}

bool machine_advance(Machine *machine, int64_t ticks, Block *blocks) {
    Network *network = machine->network;
    if (network->halt == HALT_ERROR || !check_deadline(network_context(network))) {
        return false;
    }
    taps_start_block(&machine->lowering, machine->delivered);
    int64_t end = machine->delivered += ticks;
    for (int64_t horizon = end; run_until(machine, horizon);) {
        horizon = taps_horizon(&machine->lowering, machine->plan.live, machine->now, end);
        if (horizon == machine->now) {
            taps_deliver(&machine->lowering, end, blocks);
            return true;
        }
        if (horizon - end > context_limit(network_context(network), LIMIT_WORK)) {
            refuse_work(network, machine->lowering.taps[0].values, "looking ahead for this signal");
        }
    }
    return false;
}
