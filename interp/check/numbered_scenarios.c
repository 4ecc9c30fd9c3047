#include "interp/check/numbered_scenarios.h"

#include "semantics/base/number_text.h"
#include "typing/intervals/rules.h"

#include <float.h>
#include <inttypes.h>

typedef enum { AT_REST, AT_LOW, AT_HIGH, AT_ZERO, NEAR_ZERO, SWINGING, AT_RANDOM } Stance;

static const struct {
    Stance controls, buttons, inputs;
} BOUNDARIES[BOUNDARY_SCENARIOS] = {
    {AT_REST, AT_REST, AT_ZERO},     {AT_LOW, AT_HIGH, AT_LOW},     {AT_HIGH, AT_HIGH, AT_HIGH},
    {AT_REST, AT_HIGH, AT_RANDOM},   {AT_LOW, AT_REST, AT_RANDOM},  {AT_HIGH, SWINGING, AT_RANDOM},
    {AT_ZERO, AT_HIGH, SWINGING},    {SWINGING, SWINGING, AT_ZERO}, {AT_REST, SWINGING, SWINGING},
    {AT_REST, AT_REST, AT_LOW},      {AT_REST, AT_REST, AT_HIGH},   {SWINGING, AT_HIGH, AT_RANDOM},
    {NEAR_ZERO, AT_HIGH, NEAR_ZERO},
};

enum { CYCLE_LENGTH = 7, LATEST_CHANGE = 200 };
// What stands for the boundary of an input that has none: past any int, yet easy to read.
#define LOUD 1e10
// Lost when it is added to 1, so that a phase just below 0 wraps to exactly 1.
#define TINY 1e-20

typedef struct {
    Arena *arena;
    GRand *random;
} Dice;

// Whole or not as the range is; often at an end, or close to the lower one.
static double random_value(Dice *dice, Interval range) {
    double share = g_rand_double(dice->random);
    switch (g_rand_int_range(dice->random, 0, 5)) {
    case 0: return range.low;
    case 1: return range.high;
    case 2: share = pow(share, 8); break;
    default: break;
    }
    double value = (1 - share) * range.low + share * range.high;
    return CLAMP(range.whole ? rint(value) : value, range.low, range.high);
}

static double value_at(Dice *dice, Stance stance, Interval range) {
    switch (stance) {
    case AT_LOW: return range.low;
    case AT_HIGH: return range.high;
    case NEAR_ZERO:
        return CLAMP(range.whole ? 0 : range.low < 0 ? -TINY : TINY, range.low, range.high);
    case AT_RANDOM: return random_value(dice, range);
    default: return CLAMP(0, range.low, range.high);
    }
}

static Gesture gesture_of(Dice *dice, Stance stance, const Control *control) {
    Interval range = control_range(control);
    int64_t tick = g_rand_int_range(dice->random, 1, LATEST_CHANGE);
    if (stance == AT_REST || !interval_is_finite(range)) {
        return (Gesture){NAN, NAN, 0};
    }
    if (stance == SWINGING) {
        return (Gesture){range.high, range.low, tick};
    }
    double first = value_at(dice, stance, range);
    bool moves = stance == AT_RANDOM && g_rand_int_range(dice->random, 0, 3) == 0;
    return (Gesture){first, moves ? random_value(dice, range) : NAN, tick};
}

static const char *cycle_of(Arena *arena, const double *values, size_t count) {
    g_autoptr(GString) spec = g_string_new("cycle");
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(spec, "%c%s", i ? ',' : ':', number_text(values[i]).text);
    }
    return count == 1 && values[0] == 0 ? "zero" : arena_strdup(arena, spec->str);
}

static const char *input_of(Dice *dice, Stance stance, Interval range) {
    bool admits_noise = !range.whole && range.low <= -1 && range.high >= 1;
    if (stance == AT_RANDOM && admits_noise && g_rand_int_range(dice->random, 0, 4)) {
        return arena_printf(dice->arena, "noise:%d", g_rand_int_range(dice->random, 1, 1000));
    }
    double values[CYCLE_LENGTH] = {range.high, range.low};
    size_t count = stance == SWINGING ? 2 : stance == AT_RANDOM ? CYCLE_LENGTH : 1;
    for (size_t i = 0; i < count && stance != SWINGING; i++) {
        values[i] = value_at(dice, stance, range);
    }
    return cycle_of(dice->arena, values, count);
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

static Stance random_stance(Dice *dice) {
    return (Stance)MIN(g_rand_int_range(dice->random, 0, 2 * AT_RANDOM), AT_RANDOM);
}

Scenario scenario_numbered(Arena *arena, const Typing *typing, uint32_t number) {
    const Graph *graph = typing->graph;
    g_autoptr(GRand) random = g_rand_new_with_seed(number);
    Dice dice = {arena, random};
    bool is_boundary = number < BOUNDARY_SCENARIOS;
    Scenario scenario = {ARENA_NEW(arena, const char *, graph->inputs->len + 1),
                         ARENA_NEW(arena, Gesture, graph->controls->len)};
    for (size_t i = 0; i < graph->inputs->len; i++) {
        Stance stance = is_boundary ? BOUNDARIES[number].inputs : random_stance(&dice);
        scenario.inputs[i] = input_of(&dice, stance, input_range(typing, graph_input(graph, i)));
    }
    for (size_t i = 0; i < graph->controls->len; i++) {
        const Control *control = graph_control(graph, i);
        Stance stance = !is_boundary                       ? random_stance(&dice)
                        : control->widget == WIDGET_BUTTON ? BOUNDARIES[number].buttons
                                                           : BOUNDARIES[number].controls;
        scenario.gestures[i] = gesture_of(&dice, stance, control);
    }
    return scenario;
}

void scenario_hold(Arena *arena, Scenario *scenario, const Node *source, double value) {
    if (source->op == OP_INPUT) {
        scenario->inputs[source->size] = cycle_of(arena, &value, 1);
    } else {
        scenario->gestures[source->size] = (Gesture){value, NAN, 0};
    }
}

StimulusSpec scenario_spec(Arena *arena, const Graph *graph, const Scenario *scenario) {
    const char **settings = ARENA_NEW(arena, const char *, 2 * graph->controls->len + 1);
    size_t count = 0;
    for (size_t i = 0; i < graph->controls->len; i++) {
        const Control *control = graph_control(graph, i);
        const Gesture *gesture = &scenario->gestures[i];
        if (!isnan(gesture->first) && gesture->first != control->init) {
            settings[count++] =
                arena_printf(arena, "%s=%s", control->path, number_text(gesture->first).text);
        }
        if (!isnan(gesture->later)) {
            settings[count++] = arena_printf(arena, "%s=%s@%" PRId64, control->path,
                                             number_text(gesture->later).text, gesture->tick);
        }
    }
    return (StimulusSpec){.inputs = scenario->inputs, .settings = settings};
}
