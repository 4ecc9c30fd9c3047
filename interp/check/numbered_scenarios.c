#include "interp/check/numbered_scenarios.h"

#include "typing/intervals/rules.h"

#include <float.h>

typedef enum { UNSET, AT_LOW, AT_HIGH, AT_ZERO, NEAR_ZERO, TOGGLED, AT_RANDOM } Pattern;

static const struct {
    Pattern controls, buttons, inputs;
} BOUNDARIES[BOUNDARY_SCENARIOS] = {
    {UNSET, UNSET, AT_ZERO},         {AT_LOW, AT_HIGH, AT_LOW},   {AT_HIGH, AT_HIGH, AT_HIGH},
    {UNSET, AT_HIGH, AT_RANDOM},     {AT_LOW, UNSET, AT_RANDOM},  {AT_HIGH, TOGGLED, AT_RANDOM},
    {AT_ZERO, AT_HIGH, TOGGLED},     {TOGGLED, TOGGLED, AT_ZERO}, {UNSET, TOGGLED, TOGGLED},
    {UNSET, UNSET, AT_LOW},          {UNSET, UNSET, AT_HIGH},     {TOGGLED, AT_HIGH, AT_RANDOM},
    {NEAR_ZERO, AT_HIGH, NEAR_ZERO},
};

enum { CYCLE_LENGTH = 7, LATEST_CHANGE = 200 };
// What stands for the boundary of an input that has none: past any int, yet easy to read.
#define LOUD 1e10
// Lost when it is added to 1, so that a phase just below 0 wraps to exactly 1.
#define TINY 1e-20

// Whole or not as the range is; often at an end, or close to the lower one.
static double random_value(GRand *random, Interval range) {
    double share = g_rand_double(random);
    switch (g_rand_int_range(random, 0, 5)) {
    case 0: return range.low;
    case 1: return range.high;
    case 2: share = pow(share, 8); break;
    default: break;
    }
    double value = (1 - share) * range.low + share * range.high;
    return CLAMP(range.whole ? rint(value) : value, range.low, range.high);
}

static double value_at(GRand *random, Pattern pattern, Interval range) {
    switch (pattern) {
    case AT_LOW: return range.low;
    case TOGGLED:
    case AT_HIGH: return range.high;
    case NEAR_ZERO:
        return CLAMP(range.whole ? 0 : range.low < 0 ? -TINY : TINY, range.low, range.high);
    case AT_RANDOM: return random_value(random, range);
    default: return CLAMP(0, range.low, range.high);
    }
}

static void add_changes(Scenario *scenario, GRand *random, Pattern pattern, size_t control) {
    Interval range = control_range(&g_array_index(scenario->controls, Control, control));
    int64_t tick = g_rand_int_range(random, 1, LATEST_CHANGE);
    if (pattern == UNSET || !interval_is_finite(range)) {
        return;
    }
    scenario_set(scenario, control, value_at(random, pattern, range), 0);
    if (pattern == TOGGLED) {
        scenario_set(scenario, control, range.low, tick);
    } else if (pattern == AT_RANDOM && g_rand_int_range(random, 0, 3) == 0) {
        scenario_set(scenario, control, random_value(random, range), tick);
    }
}

static const char *cycle_of(Arena *arena, const double *values, size_t count) {
    return count == 1 && values[0] == 0 ? "zero" : list_spec(arena, values, count, true);
}

static const char *input_of(Arena *arena, GRand *random, Pattern pattern, Interval range) {
    bool admits_noise = !range.whole && range.low <= -1 && range.high >= 1;
    if (pattern == AT_RANDOM && admits_noise && g_rand_int_range(random, 0, 4)) {
        return arena_printf(arena, "noise:%d", g_rand_int_range(random, 1, 1000));
    }
    double values[CYCLE_LENGTH] = {range.high, range.low};
    size_t count = pattern == TOGGLED ? 2 : pattern == AT_RANDOM ? CYCLE_LENGTH : 1;
    for (size_t i = 0; i < count && pattern != TOGGLED; i++) {
        values[i] = value_at(random, pattern, range);
    }
    return cycle_of(arena, values, count);
}

static Interval input_range(const Typing *typing, const Input *input) {
    Interval range = input_assumption(typing->settings, input);
    Interval moderate = interval_clipped(range, -LOUD, LOUD);
    bool is_open = interval_magnitude(range) >= FLT_MAX && interval_has_numbers(moderate);
    return is_open ? moderate : range;
}

// As declared, since rounding to single precision may take a bound outside the range.
Interval scenario_range(const Typing *typing, const Node *source) {
    return source->op == OP_INPUT ? input_range(typing, graph_input(typing->graph, source->size))
                                  : control_range(graph_control(typing->graph, source->size));
}

static Pattern random_pattern(GRand *random) {
    return (Pattern)MIN(g_rand_int_range(random, 0, 2 * AT_RANDOM), AT_RANDOM);
}

uint32_t scenario_count(const Graph *graph, uint32_t at_random) {
    return graph->inputs->len + graph->controls->len > 0 ? BOUNDARY_SCENARIOS + at_random : 1;
}

Scenario scenario_numbered(Arena *arena, const Typing *typing, uint32_t number) {
    const Graph *graph = typing->graph;
    g_autoptr(GRand) random = g_rand_new_with_seed(number);
    bool is_boundary = number < BOUNDARY_SCENARIOS;
    Scenario scenario = scenario_new(arena, graph);
    scenario.omits_defaults = true;
    for (size_t i = 0; i < graph->inputs->len; i++) {
        Pattern pattern = is_boundary ? BOUNDARIES[number].inputs : random_pattern(random);
        scenario.inputs[i] =
            input_of(arena, random, pattern, input_range(typing, graph_input(graph, i)));
    }
    for (size_t i = 0; i < graph->controls->len; i++) {
        const Control *control = graph_control(graph, i);
        Pattern pattern = !is_boundary                       ? random_pattern(random)
                          : control->widget == WIDGET_BUTTON ? BOUNDARIES[number].buttons
                                                             : BOUNDARIES[number].controls;
        add_changes(&scenario, random, pattern, i);
    }
    return scenario;
}

static int by_control(const void *first, const void *second) {
    const ControlChange *a = first, *b = second;
    return (a->control > b->control) - (a->control < b->control);
}

void scenario_hold(Arena *arena, Scenario *scenario, const Node *source, double value) {
    if (source->op == OP_INPUT) {
        scenario->inputs[source->size] = cycle_of(arena, &value, 1);
    } else {
        *scenario = scenario_without(arena, *scenario, (size_t)source->size, 1);
        scenario_set(scenario, (size_t)source->size, value, 0);
        g_array_sort(scenario->changes, by_control);
    }
}
