#include "interp/compare/planning/standard_stimuli.h"

#include "semantics/base/number_text.h"

enum {
    CYCLE_LENGTH = 31,
    MOVES = 8,         // times at which the moving controls change
    MOST_ENTRIES = 24, // a slider with no more whole steps than this is a menu
    MOST_THRESHOLDS = 6,
    EXACT_TICKS = 96,
    SEED = 1,
};

// Controls that share a path cannot be set apart, so they keep their defaults, unless they are
// alike.
static bool *settable_controls(Arena *arena, const Graph *graph) {
    GHashTable *firsts = arena_table(arena, g_str_hash, g_str_equal);
    bool *is_settable = ARENA_NEW(arena, bool, graph->controls->len);
    for (size_t i = 0; i < graph->controls->len; i++) {
        Control *control = graph_control(graph, i);
        const Control *first = g_hash_table_lookup(firsts, control->path);
        if (first) {
            is_settable[first - graph_control(graph, 0)] &= first->min == control->min &&
                                                            first->max == control->max &&
                                                            first->widget == control->widget;
        } else {
            g_hash_table_insert(firsts, (char *)control->path, control);
            is_settable[i] = control->min <= control->max && isfinite(control->max - control->min);
        }
    }
    return is_settable;
}

ScenarioMaker scenario_maker_new(Arena *arena, const Graph *graph, const Graph *other) {
    GRand *random = arena_own(arena, g_rand_new_with_seed(SEED), (GDestroyNotify)g_rand_free);
    bool *is_settable = settable_controls(arena, graph);
    return (ScenarioMaker){arena, graph, other, is_settable, graph_has_op(graph, OP_BLOCK_SIZE),
                           random};
}

// ---- Inputs

// The values that an input may take on both sides. With no type of its own it stays in
// --input-range, or else within full scale.
static Input range_of_input(const ScenarioMaker *maker, size_t index) {
    Input type = {.kind = KIND_FLOAT, .low = -INFINITY, .high = INFINITY};
    const Graph *sides[] = {maker->graph, maker->other};
    for (size_t side = 0; side < 2 && sides[side] && index < sides[side]->inputs->len; side++) {
        const Input *input = graph_input(sides[side], index);
        type.kind = input->kind == KIND_INT ? KIND_INT : type.kind;
        type.low = input->has_range ? MAX(type.low, input->low) : type.low;
        type.high = input->has_range ? MIN(type.high, input->high) : type.high;
        type.has_range |= input->has_range;
    }
    if (type.kind == KIND_FLOAT && !type.has_range) {
        type.low = maker->graph->context->settings.input_low;
        type.high = maker->graph->context->settings.input_high;
    }
    return type;
}

// Both ends of the range, then values between them. An open end lies a little past the other.
static const char *cycle_within(Arena *arena, Input type, size_t index) {
    static const double REACH = 16;
    double low = isfinite(type.low) ? type.low : MIN(type.high, REACH) - 2 * REACH;
    double high = isfinite(type.high) ? type.high : MAX(low, -REACH) + 2 * REACH;
    g_autoptr(GRand) random = g_rand_new_with_seed(SEED + (guint32)index);
    double values[CYCLE_LENGTH];
    for (int i = 0; i < CYCLE_LENGTH; i++) {
        double share = i < 2 ? 1 - i : g_rand_double(random);
        double value = CLAMP(low * (1 - share) + high * share, low, high);
        values[i] = type.kind == KIND_INT ? rint(value) : value;
    }
    return list_spec(arena, values, CYCLE_LENGTH, true);
}

// The constants that an input is itself compared with.
static void append_thresholds(GString *text, const Graph *graph, size_t index, double scale) {
    size_t count = 0;
    for (NodeId id = 0;
         graph && index < graph->inputs->len && id < graph->count && count < MOST_THRESHOLDS;
         id++) {
        const Node *node = graph_node(graph, id);
        for (size_t i = 0; op_is_comparison(node->op) && i < 2; i++) {
            const Node *signal = graph_operand(graph, node, i);
            const Node *bound = graph_operand(graph, node, 1 - i);
            signal = signal->op == OP_ABS ? graph_operand(graph, signal, 0) : signal;
            if (signal->op == OP_INPUT && signal->size == (int64_t)index &&
                bound->constancy == CONSTANCY_LITERAL && !bound->shape &&
                fabs(bound->value) < scale && bound->value != 0) {
                g_string_append_printf(text, ",%s", number_text(bound->value).text);
                count++;
            }
        }
    }
}

static void append_part(GString *text, const char *spec, double gain, double tick) {
    g_string_append_printf(text, "/%s", spec);
    if (gain != 1) {
        g_string_append_printf(text, "*%s", number_text(gain).text);
    }
    g_string_append_printf(text, "@%" G_GINT64_FORMAT, (int64_t)tick);
}

// The share of the run at which each later part starts.
static const double TONE_AT = 0.25, QUIET_AT = 0.35, FAINT_AT = 0.45, SILENT_AT = 0.8;
static const double QUIET = 0.05, FAINT = 0.001;

// Each input's cycle is a little longer than the one before, so that they meet in many ways.
static const char *audio_input(const ScenarioMaker *maker, size_t index, Sound sound, int64_t ticks,
                               double scale) {
    static const double EXACT[] = {1, -1, 0, 0.5, -0.5, 1, 1, 0, 0, -1, -1};
    Arena *arena = maker->arena;
    g_autoptr(GString) text = g_string_new("parts:cycle:");
    for (size_t i = 0; i < G_N_ELEMENTS(EXACT) - index % 4; i++) {
        g_string_append_printf(text, "%s%s", i ? "," : "", number_text(scale * EXACT[i]).text);
    }
    append_thresholds(text, maker->graph, index, scale);
    append_thresholds(text, maker->other, index, scale);
    const char *noise = arena_printf(arena, "noise:%zu", index + 1);
    append_part(text, noise, scale, CLAMP((double)ticks / 2, 1, EXACT_TICKS));
    if (sound == SOUND_DYNAMICS && TONE_AT * (double)ticks > 2 * EXACT_TICKS) {
        append_part(text, arena_printf(arena, "sine:%zu", 110 + 13 * index), scale,
                    TONE_AT * (double)ticks);
        append_part(text, noise, scale * QUIET, QUIET_AT * (double)ticks);
        append_part(text, noise, scale * FAINT, FAINT_AT * (double)ticks);
        append_part(text, "zero", 1, SILENT_AT * (double)ticks);
    }
    return arena_strdup(arena, text->str);
}

static const char *typed_input(Arena *arena, Input type, size_t index, Sound sound, int64_t ticks) {
    const char *cycle = cycle_within(arena, type, index);
    if (sound != SOUND_DYNAMICS || type.low > 0 || type.high < 0 || ticks / 4 < EXACT_TICKS) {
        return cycle;
    }
    g_autoptr(GString) text = g_string_new(arena_printf(arena, "parts:%s", cycle));
    if (type.kind == KIND_FLOAT) {
        append_part(text, cycle, FAINT, FAINT_AT * (double)ticks);
    }
    append_part(text, "zero", 1, SILENT_AT * (double)ticks);
    return arena_strdup(arena, text->str);
}

// The full level of an input that takes sound; else 0.
static double audio_scale(const ScenarioMaker *maker, size_t index) {
    Input type = range_of_input(maker, index);
    bool is_audio = type.kind == KIND_FLOAT && !type.has_range && type.low == -type.high;
    return !is_audio ? 0 : isfinite(type.high) ? type.high : 1;
}

bool has_audio_input(const ScenarioMaker *maker) {
    bool has_one = false;
    for (size_t i = 0; i < maker->graph->inputs->len; i++) {
        has_one |= audio_scale(maker, i) > 0;
    }
    return has_one;
}

static Scenario scenario_of(const ScenarioMaker *maker, Sound sound, int64_t ticks) {
    Scenario scenario = scenario_new(maker->arena, maker->graph);
    scenario.ticks = ticks;
    for (size_t i = 0; i < maker->graph->inputs->len; i++) {
        Input type = range_of_input(maker, i);
        double scale = audio_scale(maker, i);
        scenario.inputs[i] = sound == SOUND_IMPULSE && type.low <= 0 && type.high >= 1 ? "impulse"
                             : scale > 0 ? audio_input(maker, i, sound, ticks, scale)
                                         : typed_input(maker->arena, type, i, sound, ticks);
    }
    return scenario;
}

// ---- Controls

// How many values a checkbox or a menu has; 0 for any other control.
static size_t entry_count(const Control *control) {
    if (control->widget != WIDGET_SLIDER) {
        return control->widget == WIDGET_CHECKBOX ? 2 : 0;
    }
    bool is_whole = control->step >= 1 && control->step == rint(control->step) &&
                    control->min == rint(control->min);
    double steps = is_whole ? floor((control->max - control->min) / control->step) : INFINITY;
    return steps < MOST_ENTRIES && steps >= 0 ? (size_t)steps + 1 : 0;
}

static double entry_value(const Control *control, size_t entry) {
    return control->min + (double)entry * (control->widget == WIDGET_SLIDER ? control->step : 1);
}

// The step that is this share of the way up the range.
static double value_at(const Control *control, double share) {
    double offset = share * (control->max - control->min);
    offset = control->step > 0 ? ceil(offset / control->step) * control->step : offset;
    return MIN(control->min + offset, control->max);
}

// A default such as 0 dB or an end such as 0 hides whatever it is multiplied by.
double *position_new(const ScenarioMaker *maker, Sliders sliders) {
    double *position = ARENA_NEW(maker->arena, double, maker->graph->controls->len);
    for (size_t i = 0; i < maker->graph->controls->len; i++) {
        const Control *control = graph_control(maker->graph, i);
        bool stays = sliders == SLIDERS_AT_DEFAULT || entry_count(control) == 2;
        position[i] = control->widget == WIDGET_BUTTON ? 1
                      : stays                          ? NAN
                      : sliders == SLIDERS_BETWEEN
                          ? value_at(control, 0.57 + 0.013 * (double)(i % 7))
                      : sliders == SLIDERS_AT_LEAST ? control->min
                                                    : control->max;
    }
    return position;
}

double random_value(const ScenarioMaker *maker, const Control *control) {
    int choice = g_rand_int_range(maker->random, 0, control->widget == WIDGET_SLIDER ? 3 : 2);
    if (choice < 2 && entry_count(control) <= 2) {
        return choice ? control->max : control->min;
    }
    if (entry_count(control)) {
        return entry_value(control,
                           (size_t)g_rand_int_range(maker->random, 0, (int)entry_count(control)));
    }
    return value_at(control, g_rand_double(maker->random));
}

// A program that reads the block size gets whole blocks. Any other gets its changes inside them.
static int64_t change_time(const ScenarioMaker *maker, double tick) {
    int64_t size = maker->graph->context->settings.block_size;
    return maker->reads_block_size ? MAX((int64_t)tick / size, 1) * size : (int64_t)tick | 1;
}

static void add_change(const ScenarioMaker *maker, Scenario *scenario, size_t control, double value,
                       int64_t tick) {
    if (maker->is_settable[control]) {
        scenario_set(scenario, control, value, tick);
    }
}

static bool is_button(const ScenarioMaker *maker, size_t control) {
    return graph_control(maker->graph, control)->widget == WIDGET_BUTTON;
}

// Under SOUND_DYNAMICS a second, brief press interrupts whatever the release has started.
Scenario fixed_scenario(const ScenarioMaker *maker, Sound sound, const double *position,
                        int64_t ticks) {
    static const double AGAIN_AT = 0.85, BRIEFLY = 100;
    Scenario scenario = scenario_of(maker, sound, ticks);
    for (size_t i = 0; position && i < maker->graph->controls->len; i++) {
        bool is_pressed = is_button(maker, i) && position[i] == 1;
        scenario.press = is_pressed ? change_time(maker, FAINT_AT * (double)ticks) : scenario.press;
        if (!is_pressed && !isnan(position[i])) {
            add_change(maker, &scenario, i, position[i], 0);
        } else if (is_pressed && sound == SOUND_DYNAMICS) {
            add_change(maker, &scenario, i, 1, change_time(maker, AGAIN_AT * (double)ticks));
            add_change(maker, &scenario, i, 0,
                       change_time(maker, AGAIN_AT * (double)ticks + BRIEFLY));
        }
    }
    return scenario;
}

Scenario noise_scenario(const ScenarioMaker *maker, double gain, const double *position,
                        int64_t ticks) {
    Scenario scenario = fixed_scenario(maker, SOUND_STEADY, position, ticks);
    for (size_t i = 0; i < maker->graph->inputs->len; i++) {
        double scale = audio_scale(maker, i);
        if (scale > 0) {
            scenario.inputs[i] = arena_printf(maker->arena, "parts:noise:%zu*%s", i + 1,
                                              number_text(gain * scale).text);
        }
    }
    return scenario;
}

Scenario moving_scenario(const ScenarioMaker *maker, int64_t ticks, bool gently) {
    static const double GENTLE = 0.01;
    Scenario scenario = scenario_of(maker, SOUND_STEADY, ticks);
    int64_t period = change_time(maker, (double)ticks / MOVES);
    for (int64_t move = 0; move < MOVES; move++) {
        for (size_t i = 0; i < maker->graph->controls->len; i++) {
            const Control *control = graph_control(maker->graph, i);
            bool is_gentle = gently && !entry_count(control);
            double value = is_button(maker, i) ? move % 3 != 2
                           : is_gentle ? value_at(control, GENTLE * g_rand_double(maker->random))
                           : gently    ? CLAMP(control->init, control->min, control->max)
                                       : random_value(maker, control);
            add_change(maker, &scenario, i, value, move * period);
        }
    }
    return scenario;
}

static size_t turns_of(const ScenarioMaker *maker, size_t control) {
    return maker->is_settable[control] ? entry_count(graph_control(maker->graph, control)) : 0;
}

size_t menu_turns(const ScenarioMaker *maker) {
    size_t count = 0;
    for (size_t i = 0; i < maker->graph->controls->len; i++) {
        count += turns_of(maker, i);
    }
    return count;
}

Scenario menu_scenario(const ScenarioMaker *maker, int64_t ticks) {
    const Graph *graph = maker->graph;
    Scenario scenario = scenario_of(maker, SOUND_STEADY, ticks);
    int64_t period = change_time(maker, MAX((double)ticks / (double)menu_turns(maker) - 1, 0));
    int64_t tick = 0;
    for (size_t i = 0; i < graph->controls->len; i++) {
        const Control *control = graph_control(graph, i);
        scenario.press = is_button(maker, i) ? ticks : scenario.press;
        for (size_t entry = 0; entry < turns_of(maker, i); entry++, tick += period) {
            add_change(maker, &scenario, i, entry_value(control, entry), tick);
        }
        if (turns_of(maker, i)) {
            add_change(maker, &scenario, i, CLAMP(control->init, control->min, control->max), tick);
        }
    }
    return scenario;
}
