#include "interp/stream/running/actions.h"

#include "interp/stream/running/operand_reads.h"
#include "semantics/signal/foreign.h"

#include <inttypes.h>

// The ticks that a call computes, and where they go.
typedef struct {
    int64_t from, to;
    double *out;
} Stretch;

// Each returns the end of what it wrote.
static double *put(double *out, const double *cells, int64_t count) {
    if (count == 1) {
        *out = *cells;
        return out + 1;
    }
    return mempcpy(out, cells, count * sizeof *out);
}

static double *put_zeros(double *out, int64_t count) {
    return (double *)memset(out, 0, count * sizeof *out) + count;
}

// Ticks [from, from + count) of an operand; those before its window are zeros.
static double *put_ticks(double *out, Operand x, int64_t from, int64_t count) {
    int64_t missing = CLAMP(x.signal->first + x.lag - from, 0, count);
    out = missing ? put_zeros(out, missing * x.signal->width) : out;
    count -= missing;
    return count ? put(out, operand_at(x, from + missing), count * x.signal->width) : out;
}

static int64_t clamped_index(Operand index, int64_t tick, int64_t length) {
    int64_t i = (int64_t)*operand_at(index, tick);
    return CLAMP(i, 0, length - 1);
}

static void run_formula(const Signal *signal, Stretch span) {
    Row rows[MAX_FORMULA_ARITY];
    rows[0] = rows[1] = operand_row(signal->operands[0], span.from);
    for (uint32_t i = 1; i < signal->arity; i++) {
        rows[i] = operand_row(signal->operands[i], span.from);
    }
    formula_run(signal->meaning, rows, (span.to - span.from) * signal->width, span.out);
}

static void run_repeat(const Signal *signal, Stretch span) {
    Operand x = signal->operands[0];
    for (int64_t k = span.from; k < span.to; k++) {
        for (int64_t done = 0; done < signal->width; done += x.signal->width) {
            span.out = put(span.out, operand_at(x, k), x.signal->width);
        }
    }
}

static void run_join(const Signal *signal, Stretch span) {
    for (int64_t k = span.from; k < span.to; k++) {
        for (uint32_t i = 0; i < signal->arity; i++) {
            Operand part = signal->operands[i];
            span.out = put(span.out, operand_at(part, k), part.signal->width);
        }
    }
}

static void run_index(const Signal *signal, Stretch span) {
    Operand vector = signal->operands[0];
    int64_t length = vector.signal->width / signal->width;
    for (int64_t k = span.from; k < span.to; k++) {
        int64_t i = clamped_index(signal->operands[1], k, length);
        span.out = put(span.out, operand_at(vector, k) + i * signal->width, signal->width);
    }
}

static double *table_cell(const Signal *signal, Operand index, int64_t tick) {
    return signal->table + clamped_index(index, tick, signal->size);
}

static void run_read_table(const Signal *signal, Stretch span) {
    for (int64_t k = span.from; k < span.to; k++) {
        *span.out++ = *table_cell(signal, signal->operands[0], k);
    }
}

static void run_write_table(Network *network, const Signal *signal, Stretch span) {
    GArray *log = network->table_writes;
    guint logged = log->len;
    g_array_set_size(log, logged + (guint)(span.to - span.from));
    TableWrite *write = &g_array_index(log, TableWrite, logged);
    for (int64_t k = span.from; k < span.to; k++) {
        double *cell = table_cell(signal, signal->operands[0], k);
        *write++ = (TableWrite){cell, *cell};
        *cell = *operand_at(signal->operands[1], k);
        *span.out++ = *table_cell(signal, signal->operands[2], k);
    }
}

void undo_table_writes(Network *network, size_t kept) {
    GArray *log = network->table_writes;
    for (size_t i = log->len; i-- > kept;) {
        TableWrite write = g_array_index(log, TableWrite, i);
        *write.cell = write.old;
    }
    g_array_set_size(log, (guint)kept);
}

static void run_input(Network *network, const Signal *signal, Stretch span) {
    if (!stimulus_read(network->stimulus, network->shared->graph, signal->size, span.from,
                       span.to - span.from, span.out)) {
        network_halt(network, HALT_ERROR);
    }
}

static void run_waveform(const Signal *signal, Stretch span) {
    int64_t phase = span.from % signal->size;
    for (int64_t k = span.from; k < span.to; k++) {
        *span.out++ = signal->waveform[phase];
        phase = phase + 1 < signal->size ? phase + 1 : 0;
    }
}

static void run_begun(Stretch span) {
    for (int64_t k = span.from; k < span.to; k++) {
        *span.out++ = k > 0;
    }
}

// The intervals that bound an amount hold for finite inputs in their ranges only.
static void report_amount(Network *network, const Signal *signal, int64_t amount) {
    if (network->halt != HALT_ERROR) {
        report_error_at(network_context(network), amount ? ERROR_LIMIT : ERROR_CAUSALITY,
                        signal_origin(network, signal),
                        "this delay became %" PRId64 " samples, which it cannot while inputs and "
                        "controls are finite and in their ranges",
                        amount);
    }
    network_halt(network, HALT_ERROR);
}

static bool check_amount(Network *network, const Signal *signal, int64_t tick, int64_t amount) {
    Operand x = signal->operands[0];
    bool is_dropped = tick - amount - x.lag < x.signal->first && x.signal->first > x.signal->origin;
    if (is_dropped || (signal->closes_loop && amount + x.lag == 0)) {
        report_amount(network, signal, amount);
        return false;
    }
    return true;
}

static void run_delay_by_element(Network *network, const Signal *signal, Stretch span) {
    Operand x = signal->operands[0];
    for (int64_t k = span.from; k < span.to; k++) {
        for (int64_t i = 0; i < signal->width; i++) {
            int64_t amount = as_count(operand_at(signal->operands[1], k)[i]);
            bool is_stored = k - amount - x.lag >= x.signal->first;
            *span.out++ = check_amount(network, signal, k, amount) && is_stored
                              ? operand_at(x, k - amount)[i]
                              : 0;
        }
    }
}

// An amount seldom changes, and while it does not, the delay is one copy.
static void run_delay(Network *network, const Signal *signal, Stretch span) {
    Operand amounts = signal->operands[1];
    if (amounts.signal->width > 1) {
        run_delay_by_element(network, signal, span);
        return;
    }
    for (int64_t k = span.from, length = 0; k < span.to; k += length) {
        int64_t amount = count_at(amounts, k);
        length = steady_ticks(amounts, k, span.to);
        span.out = check_amount(network, signal, k, amount)
                       ? put_ticks(span.out, signal->operands[0], k - amount, length)
                       : put_zeros(span.out, length * signal->width);
    }
}

static void run_every(const Signal *signal, Stretch span) {
    for (int64_t k = span.from; k < span.to; k++) {
        int64_t period = (int64_t)*operand_at(signal->operands[0], k);
        *span.out++ = period != 0 && k % period == 0;
    }
}

static void run_foreign(const Signal *signal, Stretch span) {
    double arguments[MOST_FOREIGN_NUMBERS];
    for (int64_t k = span.from; k < span.to;) {
        size_t count = MIN((size_t)(span.to - k), MOST_FOREIGN_NUMBERS / signal->arity);
        for (size_t call = 0; call < count; call++, k++) {
            for (uint32_t i = 0; i < signal->arity; i++) {
                arguments[call * signal->arity + i] = *operand_at(signal->operands[i], k);
            }
        }
        foreign_results(signal->foreign, count, signal->arity, arguments, span.out);
        span.out += count;
    }
}

static void run_up(const Signal *signal, Stretch span) {
    int64_t tick = span.from / signal->size;
    int64_t phase = span.from % signal->size;
    for (int64_t k = span.from; k < span.to; k++) {
        span.out = put(span.out, operand_at(signal->operands[0], tick), signal->width);
        if (++phase == signal->size) {
            phase = 0;
            tick++;
        }
    }
}

static void run_down(const Signal *signal, Stretch span) {
    for (int64_t k = span.from; k < span.to; k++) {
        span.out = put(span.out, operand_at(signal->operands[0], k * signal->size), signal->width);
    }
}

// Samples are stored flat, so both vectorize and serialize are one copy.
static void run_vectorize(const Signal *signal, Stretch span) {
    int64_t padding = signal->action == ACTION_VECTORIZE ? signal->size - 1 : 0;
    put_ticks(span.out, signal->operands[0], span.from * signal->size - padding,
              (span.to - span.from) * signal->size);
}

static void run_serialize(const Signal *signal, Stretch span) {
    const double *vector = operand_at(signal->operands[0], span.from / signal->size);
    put(span.out, vector + span.from % signal->size * signal->width,
        (span.to - span.from) * signal->width);
}

static void run_runs(Network *network, const Signal *signal, Stretch span) {
    int64_t runs = runs_before(signal, span.from);
    for (int64_t k = span.from; k < span.to; k++) {
        runs += count_at(signal->operands[0], k);
        *span.out++ = (double)runs;
    }
    network->work_left -= (double)(runs - runs_before(signal, span.from)) * signal->work;
    if (network->work_left < 0) {
        network->crowded = signal;
        network_halt(network, HALT_CROWDED);
    }
    for (Domain *inner = signal->inner; inner; inner = inner->sibling) {
        inner->target = domain_samples(inner, runs);
    }
}

static void run_sample(const Signal *signal, Stretch span) {
    const Signal *runs = signal->operands[1].signal;
    int64_t tick = tick_of_run(runs, span.from);
    for (int64_t run = span.from; run < span.to; run++) {
        while (runs_before(runs, tick + 1) <= run) {
            tick++;
        }
        bool is_stuffed = signal->action == ACTION_STUFF && run + 1 < runs_before(runs, tick + 1);
        span.out = is_stuffed ? put_zeros(span.out, signal->width)
                              : put(span.out, operand_at(signal->operands[0], tick), signal->width);
    }
}

static void run_hold(const Signal *signal, Stretch span) {
    for (int64_t k = span.from; k < span.to; k++) {
        int64_t runs = runs_before(signal->operands[1].signal, k + 1);
        span.out = runs ? put(span.out, operand_at(signal->operands[0], runs - 1), signal->width)
                        : put_zeros(span.out, signal->width);
    }
}

static void run_watch(Network *network, Signal *signal, Stretch span) {
    const Signal *fault = signal->operands[0].signal;
    int64_t ticks = signal_flows(fault) ? span.to - span.from : 1;
    if (any_bit_set(operand_at(signal->operands[0], span.from), ticks * fault->width)) {
        signal->is_tripped = true;
        network_halt(network, HALT_FAULT);
    }
}

static void run_stamp(const Signal *signal, Stretch span) {
    for (int64_t k = span.from; k < span.to; k++) {
        const double *faults = operand_at(signal->operands[0], k);
        double taint = cell_of(taint_new((Hazard)signal->size, signal->node, k));
        for (int64_t i = 0; i < signal->width; i++) {
            *span.out++ = faults[i] != 0 ? taint : 0;
        }
    }
}

void action_run(Network *network, Signal *signal, int64_t from, int64_t to) {
    Stretch span = {from, to, signal_at(signal, from)};
    switch (signal->action) {
    case ACTION_CONSTANT: *span.out = signal->constant; break;
    case ACTION_CONTROL: *span.out = network->shared->controls[signal->size].value; break;
    case ACTION_FORMULA: run_formula(signal, span); break;
    case ACTION_REPEAT: run_repeat(signal, span); break;
    case ACTION_JOIN: run_join(signal, span); break;
    case ACTION_INDEX: run_index(signal, span); break;
    case ACTION_READ_TABLE: run_read_table(signal, span); break;
    case ACTION_WRITE_TABLE: run_write_table(network, signal, span); break;
    case ACTION_INPUT: run_input(network, signal, span); break;
    case ACTION_WAVEFORM: run_waveform(signal, span); break;
    case ACTION_BEGUN: run_begun(span); break;
    case ACTION_DELAY: run_delay(network, signal, span); break;
    case ACTION_EVERY: run_every(signal, span); break;
    case ACTION_FOREIGN: run_foreign(signal, span); break;
    case ACTION_UP: run_up(signal, span); break;
    case ACTION_DOWN: run_down(signal, span); break;
    case ACTION_VECTORIZE:
    case ACTION_LOOK_AHEAD: run_vectorize(signal, span); break;
    case ACTION_SERIALIZE: run_serialize(signal, span); break;
    case ACTION_RUNS: run_runs(network, signal, span); break;
    case ACTION_SAMPLE:
    case ACTION_STUFF: run_sample(signal, span); break;
    case ACTION_HOLD: run_hold(signal, span); break;
    case ACTION_WATCH: run_watch(network, signal, span); break;
    case ACTION_STAMP: run_stamp(signal, span); break;
    }
}
