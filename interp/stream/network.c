#include "interp/stream/network.h"

#include "interp/stream/running/actions.h"
#include "interp/stream/running/window.h"

static guint hash_domain(gconstpointer key) {
    const Domain *domain = key;
    return g_direct_hash(domain->rate) * 31 + domain->clock;
}

static gboolean same_domain(gconstpointer first, gconstpointer second) {
    const Domain *a = first;
    const Domain *b = second;
    return a->rate == b->rate && a->clock == b->clock;
}

Network *network_new(Shared *shared, const Stimulus *stimulus, mpq_srcptr tick_rate) {
    Arena *arena = arena_new();
    return ARENA_COPY(arena, (Network){.shared = shared,
                                       .arena = arena,
                                       .stimulus = stimulus,
                                       .tick_rate = tick_rate,
                                       .changing = arena_pointers(arena),
                                       .signals = arena_pointers(arena),
                                       .domains = arena_pointers(arena),
                                       .buffers = arena_pointers(arena),
                                       .scratch = arena_pointers(arena),
                                       .domain_index = arena_table(arena, hash_domain, same_domain),
                                       .table_writes = arena_array(arena, sizeof(TableWrite))});
}

void network_free(Network *network) {
    for (guint i = 0; i < network->buffers->len; i++) {
        buffer_release(network, network->buffers->pdata[i]);
    }
    arena_free(network->arena);
}

static Domain *find_domain(const Network *network, mpq_srcptr rate, NodeId clock) {
    return g_hash_table_lookup(network->domain_index, &(Domain){.rate = rate, .clock = clock});
}

static Domain *add_domain(Network *network, mpq_srcptr rate, NodeId clock, Signal *runs) {
    mpq_ptr scale = rational_new(network->arena);
    mpq_div(scale, rate,
            runs ? graph_node(network->shared->graph, clock)->rate : network->tick_rate);
    Domain *domain = ARENA_NEW(network->arena, Domain, 1);
    *domain = (Domain){.rate = rate, .clock = clock, .runs = runs, .scale = scale};
    if (runs) {
        domain->sibling = runs->inner;
        runs->inner = domain;
    }
    g_hash_table_add(network->domain_index, domain);
    g_ptr_array_add(network->domains, domain);
    return domain;
}

// Each clock has a domain of its own rate, through which its runs are found.
static Domain *home_of_clock(Network *network, NodeId clock) {
    mpq_srcptr rate = graph_node(network->shared->graph, clock)->rate;
    Domain *home = find_domain(network, rate, clock);
    Signal runs = {.action = ACTION_RUNS, .width = 1, .history = 1, .node = clock};
    return home ? home : add_domain(network, rate, clock, network_add(network, runs, NULL));
}

Domain *network_domain(Network *network, mpq_srcptr rate, NodeId clock) {
    Signal *runs = clock == BASE_CLOCK ? NULL : home_of_clock(network, clock)->runs;
    Domain *domain = find_domain(network, rate, clock);
    return domain ? domain : add_domain(network, rate, clock, runs);
}

int64_t domain_samples(const Domain *domain, int64_t count) {
    if (rational_is_whole(domain->scale) && mpz_fits_slong_p(mpq_numref(domain->scale))) {
        return saturating_product(count, mpz_get_si(mpq_numref(domain->scale)));
    }
    mpq_t time;
    mpq_init(time);
    mpq_set_si(time, count, 1);
    int64_t samples = tick_ceiling(time, domain->scale);
    mpq_clear(time);
    return samples;
}

void network_refresh(Network *network, Signal *signal) {
    action_run(network, signal, 0, 1);
    for (size_t lane = 1; signal->width == 1 && lane < LANES; lane++) {
        signal->cells[lane] = signal->cells[0];
    }
}

static bool depends_on_time(Action action) {
    return action != ACTION_CONSTANT && action != ACTION_CONTROL && action != ACTION_FORMULA &&
           action != ACTION_REPEAT && action != ACTION_JOIN && action != ACTION_INDEX &&
           action != ACTION_READ_TABLE;
}

Signal *network_add(Network *network, Signal model, Signal *const *operands) {
    Signal *signal = ARENA_COPY(network->arena, model);
    signal->id = network->signals->len;
    signal->pin = FAR;
    signal->operands = ARENA_NEW(network->arena, Operand, MAX(signal->arity, 1));
    for (uint32_t i = 0; i < model.arity; i++) {
        signal->operands[i].signal = operands[i];
        signal->pace = MAX(signal->pace, operands[i]->pace);
        signal->carries_taint |= operands[i]->carries_taint;
    }
    g_ptr_array_add(network->signals, signal);
    signal->is_dormant = signal->carries_taint;
    if (depends_on_time(signal->action) || signal->carries_taint || signal->pace == PACE_STREAM ||
        !window_open_uniform(network, signal)) {
        signal->pace = PACE_STREAM;
    } else {
        network_refresh(network, signal);
    }
    if (signal->pace == PACE_ON_CHANGE) {
        g_ptr_array_add(network->changing, signal);
    }
    return signal;
}
