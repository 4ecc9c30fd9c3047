#include "interp/stream/running/taps.h"

#include "interp/stream/running/operand_reads.h"

// The samples of a domain before tick `end`, from the base clock inward, or -1 if a clock is not
// known that far. A network that is ahead must keep the runs from there on.
static int64_t samples_due(const Network *network, const Domain *domain, int64_t end) {
    g_autoptr(GSList) inward = NULL;
    for (; domain->runs; domain = domain->runs->domain) {
        inward = g_slist_prepend(inward, (void *)domain);
    }
    int64_t due = domain_samples(domain, end);
    for (const GSList *link = inward; link; link = link->next) {
        domain = link->data;
        if (domain->runs->count < due) {
            return -1;
        }
        domain->runs->pin = network->looks_ahead ? due - 1 : FAR;
        due = domain_samples(domain, runs_before(domain->runs, due));
    }
    return due;
}

void taps_start_block(const Lowering *lowering, int64_t start) {
    for (const Tap *tap = lowering->taps; tap < lowering->taps + lowering->tap_count; tap++) {
        tap->values->pin = samples_due(lowering->network, tap->values->domain, start);
        if (tap->taints) {
            tap->taints->pin = tap->values->pin;
        }
    }
}

static bool is_complete(const Network *network, Tap tap, int64_t end) {
    int64_t due = samples_due(network, tap.values->domain, end);
    return due >= 0 && tap.values->count >= due && (!tap.taints || tap.taints->count >= due);
}

// The tick by which the last vector before tick `end` is full.
static int64_t tick_when_full(const Signal *vectorize, int64_t end) {
    int64_t numbers = saturating_product(domain_samples(vectorize->domain, end), vectorize->size);
    mpq_t last;
    mpq_init(last);
    time_of_tick(last, numbers - 1, vectorize->operands[0].signal->domain->scale);
    mpz_fdiv_q(mpq_numref(last), mpq_numref(last), mpq_denref(last));
    int64_t tick = mpz_cmp_si(mpq_numref(last), FAR) < 0 ? mpz_get_si(mpq_numref(last)) : FAR;
    mpq_clear(last);
    return tick + 1;
}

int64_t taps_horizon(const Lowering *lowering, const GPtrArray *live, int64_t now, int64_t end) {
    bool complete = true;
    for (size_t i = 0; lowering->network->looks_ahead && i < lowering->tap_count; i++) {
        complete &= is_complete(lowering->network, lowering->taps[i], end);
    }
    int64_t horizon = now + !complete;
    for (guint i = 0; !complete && i < live->len; i++) {
        const Signal *signal = live->pdata[i];
        if (signal->action == ACTION_LOOK_AHEAD) {
            int64_t full = tick_when_full(signal, end);
            horizon = MAX(horizon, full);
        }
    }
    return horizon;
}

static const Taint *deliver_taints(Arena *arena, Tap *tap, size_t numbers) {
    const double *cells = tap->taints ? signal_at(tap->taints, tap->taints->pin) : NULL;
    if (!cells || tap->taints->is_dormant || !any_bit_set(cells, numbers)) {
        return NULL;
    }
    tap->delivered = tap->delivered ? tap->delivered : arena_array(arena, sizeof(Taint));
    g_array_set_size(tap->delivered, (guint)numbers);
    return memcpy(tap->delivered->data, cells, numbers * sizeof(Taint));
}

void taps_deliver(const Lowering *lowering, int64_t end, Block *blocks) {
    for (size_t i = 0; i < lowering->tap_count; i++) {
        Tap *tap = &lowering->taps[i];
        const Signal *values = tap->values;
        size_t count = samples_due(lowering->network, values->domain, end) - values->pin;
        blocks[i] = (Block){count, signal_at(values, values->pin),
                            deliver_taints(lowering->network->arena, tap, count * values->width)};
    }
}
