#include "interp/stream/running/operand_reads.h"

int64_t tick_of_run(const Signal *runs, int64_t run) {
    int64_t low = MAX(runs->first, 0);
    int64_t high = runs->count;
    while (low < high) {
        int64_t middle = low + (high - low) / 2;
        if (runs_before(runs, middle + 1) > run) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

static int64_t shortest_amount(Operand amount, int64_t tick) {
    const double *amounts = operand_at(amount, tick);
    double shortest = amounts[0];
    for (int64_t i = 1; i < amount.signal->width; i++) {
        shortest = MIN(shortest, amounts[i]);
    }
    return as_count(shortest);
}

// A delay runs ahead of its operand for as long as its amounts let it.
static int64_t delay_ready(const Signal *signal, int64_t target) {
    int64_t have = operand_count(signal->operands[0]);
    Operand amount = signal->operands[1];
    int64_t end = MIN(target, operand_count(amount));
    for (int64_t tick = MAX(signal->count, have); tick < end;) {
        int64_t limit = have + shortest_amount(amount, tick);
        if (tick >= limit) {
            return tick;
        }
        tick += steady_ticks(amount, tick, MIN(end, limit));
    }
    return end;
}

static int64_t sample_ready(const Signal *signal) {
    const Signal *runs = signal->operands[1].signal;
    int64_t ticks = MIN(operand_count(signal->operands[0]), runs->count);
    return ticks > runs->first ? runs_before(runs, ticks) : signal->count;
}

static int64_t hold_ready(const Signal *signal) {
    const Signal *runs = signal->operands[1].signal;
    int64_t have = operand_count(signal->operands[0]);
    int64_t tick = signal->count;
    while (tick < runs->count && runs_before(runs, tick + 1) <= have) {
        tick++;
    }
    return tick;
}

static int64_t all_available(const Signal *signal) {
    int64_t ready = FAR;
    for (uint32_t i = 0; i < signal->arity; i++) {
        ready = MIN(ready, operand_count(signal->operands[i]));
    }
    return ready;
}

static int64_t operands_allow(const Signal *signal, int64_t target) {
    switch (signal->action) {
    case ACTION_DELAY: return delay_ready(signal, target);
    case ACTION_SAMPLE:
    case ACTION_STUFF: return sample_ready(signal);
    case ACTION_HOLD: return hold_ready(signal);
    case ACTION_UP:
    case ACTION_SERIALIZE: return saturating_product(all_available(signal), signal->size);
    case ACTION_DOWN:
    case ACTION_VECTORIZE: return (all_available(signal) + signal->size - 1) / signal->size;
    case ACTION_LOOK_AHEAD: return all_available(signal) / signal->size;
    default: return all_available(signal);
    }
}

int64_t reachable_count(const Signal *signal) {
    int64_t target = signal->domain->target;
    if (signal->count >= target) {
        return target;
    }
    int64_t allowed = operands_allow(signal, target);
    return MIN(allowed, target);
}

// Readers of runs look at the tick before too, to tell how many runs a tick has.
static int64_t first_tick_read(const Signal *signal, uint32_t operand) {
    int64_t tick = signal->settled;
    switch (signal->action) {
    case ACTION_DELAY: return operand == 0 ? tick - signal->size : tick;
    case ACTION_UP:
    case ACTION_SERIALIZE: return tick / signal->size;
    case ACTION_DOWN:
    case ACTION_LOOK_AHEAD: return saturating_product(tick, signal->size);
    case ACTION_VECTORIZE: return saturating_product(tick, signal->size) - (signal->size - 1);
    case ACTION_SAMPLE:
    case ACTION_STUFF: return tick_of_run(signal->operands[1].signal, tick) - operand;
    case ACTION_HOLD:
        return (operand == 0 ? runs_before(signal->operands[1].signal, tick) : tick) - 1;
    default: return tick;
    }
}

int64_t first_tick_to_read(const Signal *signal, uint32_t operand) {
    return first_tick_read(signal, operand) - signal->operands[operand].lag;
}

bool looks_back(const Signal *signal, uint32_t operand) {
    switch (signal->action) {
    case ACTION_DELAY:
    case ACTION_UP:
    case ACTION_SERIALIZE:
    case ACTION_VECTORIZE: return operand == 0;
    case ACTION_SAMPLE:
    case ACTION_STUFF: return operand == 1;
    default: return signal->action == ACTION_HOLD;
    }
}
