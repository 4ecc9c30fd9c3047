#include "interp/stream/running/controls.h"

static double rounded(const Graph *graph, double value) {
    return round_to(graph->context->settings.precision, value);
}

static ControlState starting_at(double value) {
    return (ControlState){value, value, value, false};
}

ControlState *controls_open(Arena *arena, const Graph *graph, const Stimulus *stimulus) {
    ControlState *controls = ARENA_NEW(arena, ControlState, graph->controls->len);
    for (guint i = 0; i < graph->controls->len; i++) {
        controls[i] = starting_at(rounded(graph, graph_control(graph, i)->init));
    }
    for (size_t i = 0; i < stimulus->change_count; i++) {
        ControlChange change = stimulus->changes[i];
        ControlState *control = &controls[change.control];
        double value = rounded(graph, change.value);
        *control = change.tick > 0 ? *control : starting_at(value);
        control->low = least(control->low, value);
        control->high = greatest(control->high, value);
        control->varies |= !same_number(control->value, value);
    }
    return controls;
}

int64_t controls_update(Network *network, size_t *next, int64_t tick) {
    Shared *shared = network->shared;
    const Stimulus *stimulus = network->stimulus;
    size_t first = *next;
    for (; *next < stimulus->change_count && stimulus->changes[*next].tick <= tick; ++*next) {
        ControlChange change = stimulus->changes[*next];
        shared->controls[change.control].value = rounded(shared->graph, change.value);
    }
    for (guint i = 0; *next > first && i < network->changing->len; i++) {
        network_refresh(network, network->changing->pdata[i]);
    }
    return *next < stimulus->change_count ? stimulus->changes[*next].tick : FAR;
}
