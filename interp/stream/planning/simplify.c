#include "interp/stream/planning/simplify.h"

#include "interp/stream/planning/partition.h"

static Operand bypass(Operand operand) {
    while (signal_is_formula(operand.signal, FORMULA_COPY)) {
        Operand source = operand.signal->operands[0];
        if (source.signal->pace != PACE_STREAM || operand.lag + source.lag > MAX_LAG) {
            break;
        }
        operand = (Operand){source.signal, operand.lag + source.lag};
    }
    return operand;
}

void bypass_copies(Network *network) {
    for (guint id = 0; id < network->signals->len; id++) {
        Signal *signal = network_signal(network, id);
        for (uint32_t i = 0; i < signal->arity; i++) {
            signal->operands[i] = bypass(signal->operands[i]);
        }
    }
}

static void wake(GPtrArray *woken, Signal *signal) {
    if (signal->is_dormant) {
        signal->is_dormant = false;
        g_ptr_array_add(woken, signal);
    }
}

void wake_taints(Network *network) {
    g_autoptr(Arena) arena = arena_new();
    GPtrArray *dormant = arena_pointers(arena);
    GPtrArray *woken = arena_pointers(arena);
    for (guint id = 0; id < network->signals->len; id++) {
        if (network_signal(network, id)->is_dormant) {
            g_ptr_array_add(dormant, network_signal(network, id));
        }
    }
    Signal **signals = (Signal **)dormant->pdata;
    Graph edges =
        edges_between(arena, (Group){.signals = signals, .count = dormant->len}, CUT_NONE);
    Users users = graph_users(arena, &edges);
    for (guint i = 0; i < dormant->len; i++) {
        if (signals[i]->is_tripped) {
            wake(woken, signals[i]);
        }
    }
    for (guint next = 0; next < woken->len; next++) {
        uint32_t place = ((Signal *)woken->pdata[next])->mark;
        for (uint32_t i = users.starts[place]; i < users.starts[place + 1]; i++) {
            wake(woken, signals[users.nodes[i]]);
        }
    }
}

static void reach(GPtrArray *reached, Signal *signal) {
    if (signal && signal_flows(signal) && !signal->is_live) {
        signal->is_live = true;
        g_ptr_array_add(reached, signal);
    }
}

static bool is_root(const Signal *signal) {
    return signal->is_tap || signal->action == ACTION_INPUT ||
           (signal->action == ACTION_WATCH && !signal->is_tripped);
}

GPtrArray *live_signals(Arena *arena, Network *network) {
    GPtrArray *live = arena_pointers(arena);
    for (guint id = 0; id < network->signals->len; id++) {
        Signal *signal = network_signal(network, id);
        signal->is_live = false;
        reach(live, is_root(signal) ? signal : NULL);
    }
    for (guint next = 0; next < live->len; next++) {
        const Signal *signal = live->pdata[next];
        reach(live, signal->domain->runs);
        for (uint32_t i = 0; i < signal->arity; i++) {
            reach(live, signal->operands[i].signal);
        }
    }
    for (guint id = 0, next = 0; id < network->signals->len; id++) {
        if (network_signal(network, id)->is_live) {
            live->pdata[next++] = network_signal(network, id);
        }
    }
    return live;
}
