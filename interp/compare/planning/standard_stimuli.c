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

Instrument instrument_new(Arena *arena, const Graph *graph, const Graph *other) {
    return (Instrument){arena,
                        graph,
                        other,
                        settable_controls(arena, graph),
                        graph_has_op(graph, OP_BLOCK_SIZE),
                        arena_own(arena, g_rand_new_with_seed(SEED), (GDestroyNotify)g_rand_free)};
}

// ---- Inputs

// The values that an input may take on both sides.
static Input common_type(const Graph *graph, const Graph *other, size_t index) {
    Input type = {.kind = KIND_FLOAT, .low = -INFINITY, .high = INFINITY};
    const Graph *sides[] = {graph, other};
    for (size_t side = 0; side < 2 && sides[side] && index < sides[side]->inputs->len; side++) {
        const Input *input = graph_input(sides[side], index);
        type.kind = input->kind == KIND_INT ? KIND_INT : type.kind;
        type.low = input->has_range ? MAX(type.low, input->low) : type.low;
        type.high = input->has_range ? MIN(type.high, input->high) : type.high;
        type.has_range |= input->has_range;
    }
    return type;
}

// Both ends of the range, then values between them. An open end lies a little past the other.
static const char *cycle_within(Arena *arena, Input type, size_t index) {
    static const double REACH = 16;
    double low = isfinite(type.low) ? type.low : MIN(type.high, REACH) - 2 * REACH;
    double high = isfinite(type.high) ? type.high : MAX(low, -REACH) + 2 * REACH;
    g_autoptr(GRand) random = g_rand_new_with_seed(SEED + (guint32)index);
    g_autoptr(GString) text = g_string_new("cycle:");
    for (int i = 0; i < CYCLE_LENGTH; i++) {
        double share = i < 2 ? 1 - i : g_rand_double(random);
        double value = CLAMP(low * (1 - share) + high * share, low, high);
        g_string_append_printf(text, "%s%s", i ? "," : "",
                               number_text(type.kind == KIND_INT ? rint(value) : value).text);
    }
    return arena_strdup(arena, text->str);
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

static void append_part(GString *text, const char *spec, double gain, int64_t tick) {
    g_string_append_printf(text, "/%s", spec);
    if (gain != 1) {
        g_string_append_printf(text, "*%s", number_text(gain).text);
    }
    g_string_append_printf(text, "@%" G_GINT64_FORMAT, tick);
}

// The share of the run at which each later part starts.
static const double TONE_AT = 0.25, QUIET_AT = 0.35, FAINT_AT = 0.45, SILENT_AT = 0.8;
static const double QUIET = 0.05, FAINT = 0.001;

// Each input's cycle is a little longer than the one before, so that they meet in many ways.
static const char *audio_input(const Instrument *instrument, size_t index, Sound sound,
                               int64_t ticks, double scale) {
    static const double EXACT[] = {1, -1, 0, 0.5, -0.5, 1, 1, 0, 0, -1, -1};
    Arena *arena = instrument->arena;
    g_autoptr(GString) text = g_string_new("parts:cycle:");
    for (size_t i = 0; i < G_N_ELEMENTS(EXACT) - index % 4; i++) {
        g_string_append_printf(text, "%s%s", i ? "," : "", number_text(scale * EXACT[i]).text);
    }
    append_thresholds(text, instrument->graph, index, scale);
    append_thresholds(text, instrument->other, index, scale);
    const char *noise = arena_printf(arena, "noise:%zu", index + 1);
    append_part(text, noise, scale, CLAMP(ticks / 2, 1, EXACT_TICKS));
    if (sound == SOUND_DYNAMICS && TONE_AT * (double)ticks > 2 * EXACT_TICKS) {
        append_part(text, arena_printf(arena, "sine:%zu", 110 + 13 * index), scale,
                    (int64_t)(TONE_AT * (double)ticks));
        append_part(text, noise, scale * QUIET, (int64_t)(QUIET_AT * (double)ticks));
        append_part(text, noise, scale * FAINT, (int64_t)(FAINT_AT * (double)ticks));
        append_part(text, "zero", 1, (int64_t)(SILENT_AT * (double)ticks));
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
        append_part(text, cycle, FAINT, (int64_t)(FAINT_AT * (double)ticks));
    }
    append_part(text, "zero", 1, (int64_t)(SILENT_AT * (double)ticks));
    return arena_strdup(arena, text->str);
}

// An input with no type of its own stays in --input-range, or else within full scale.
static Input range_of_input(const Instrument *instrument, size_t index) {
    const Settings *settings = &instrument->graph->context->settings;
    Input type = common_type(instrument->graph, instrument->other, index);
    if (type.kind == KIND_FLOAT && !type.has_range) {
        type.low = settings->input_low;
        type.high = settings->input_high;
    }
    return type;
}

// The full level of an input that takes sound; else 0.
static double audio_scale(const Instrument *instrument, size_t index) {
    Input type = range_of_input(instrument, index);
    bool is_audio = type.kind == KIND_FLOAT && !type.has_range && type.low == -type.high;
    return !is_audio ? 0 : isfinite(type.high) ? type.high : 1;
}

bool has_audio_input(const Instrument *instrument) {
    bool has_one = false;
    for (size_t i = 0; i < instrument->graph->inputs->len; i++) {
        has_one |= audio_scale(instrument, i) > 0;
    }
    return has_one;
}

static const char *input_of(const Instrument *instrument, size_t index, Sound sound,
                            int64_t ticks) {
    Input type = range_of_input(instrument, index);
    if (sound == SOUND_IMPULSE && type.low <= 0 && type.high >= 1) {
        return "impulse";
    }
    double scale = audio_scale(instrument, index);
    return scale > 0 ? audio_input(instrument, index, sound, ticks, scale)
                     : typed_input(instrument->arena, type, index, sound, ticks);
}

static const char *const *inputs_of(const Instrument *instrument, Sound sound, int64_t ticks) {
    size_t count = instrument->graph->inputs->len;
    const char **specs = ARENA_NEW(instrument->arena, const char *, count + 1);
    for (size_t i = 0; i < count; i++) {
        specs[i] = input_of(instrument, i, sound, ticks);
    }
    return specs;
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
double *position_new(const Instrument *instrument, Sliders sliders) {
    double *position = ARENA_NEW(instrument->arena, double, instrument->graph->controls->len);
    for (size_t i = 0; i < instrument->graph->controls->len; i++) {
        const Control *control = graph_control(instrument->graph, i);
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

double random_value(const Instrument *instrument, const Control *control) {
    int choice = g_rand_int_range(instrument->random, 0, control->widget == WIDGET_SLIDER ? 3 : 2);
    if (choice < 2 && entry_count(control) <= 2) {
        return choice ? control->max : control->min;
    }
    if (entry_count(control)) {
        return entry_value(
            control, (size_t)g_rand_int_range(instrument->random, 0, (int)entry_count(control)));
    }
    return value_at(control, g_rand_double(instrument->random));
}

// A program that reads the block size gets whole blocks. Any other gets its changes inside them.
static int64_t change_time(const Instrument *instrument, double tick) {
    int64_t size = instrument->graph->context->settings.block_size;
    return instrument->reads_block_size ? MAX((int64_t)tick / size, 1) * size : (int64_t)tick | 1;
}

static void add_setting(const Instrument *instrument, GPtrArray *settings, size_t control,
                        double value, int64_t tick) {
    const char *path = graph_control(instrument->graph, control)->path;
    const char *text = arena_printf(instrument->arena, "%s=%s", path, number_text(value).text);
    if (instrument->is_settable[control]) {
        g_ptr_array_add(settings,
                        tick ? arena_printf(instrument->arena, "%s@%" G_GINT64_FORMAT, text, tick)
                             : (char *)text);
    }
}

static StimulusSpec spec_of(const Instrument *instrument, Sound sound, GPtrArray *settings,
                            int64_t ticks, int64_t press) {
    g_ptr_array_add(settings, NULL);
    return (StimulusSpec){inputs_of(instrument, sound, ticks), (const char *const *)settings->pdata,
                          press};
}

static bool is_button(const Instrument *instrument, size_t control) {
    return graph_control(instrument->graph, control)->widget == WIDGET_BUTTON;
}

// Under SOUND_DYNAMICS a second, brief press interrupts whatever the release has started.
StimulusSpec held_at(const Instrument *instrument, Sound sound, const double *position,
                     int64_t ticks) {
    static const double AGAIN_AT = 0.85, BRIEFLY = 100;
    GPtrArray *settings = arena_pointers(instrument->arena);
    bool has_press = false;
    for (size_t i = 0; position && i < instrument->graph->controls->len; i++) {
        bool is_pressed = is_button(instrument, i) && position[i] == 1;
        has_press |= is_pressed;
        if (!is_pressed && !isnan(position[i])) {
            add_setting(instrument, settings, i, position[i], 0);
        } else if (is_pressed && sound == SOUND_DYNAMICS) {
            add_setting(instrument, settings, i, 1,
                        change_time(instrument, AGAIN_AT * (double)ticks));
            add_setting(instrument, settings, i, 0,
                        change_time(instrument, AGAIN_AT * (double)ticks + BRIEFLY));
        }
    }
    return spec_of(instrument, sound, settings, ticks,
                   has_press ? change_time(instrument, FAINT_AT * (double)ticks) : 0);
}

StimulusSpec held_at_level(const Instrument *instrument, double gain, const double *position,
                           int64_t ticks) {
    StimulusSpec spec = held_at(instrument, SOUND_STEADY, position, ticks);
    size_t count = instrument->graph->inputs->len;
    const char **inputs = ARENA_NEW(instrument->arena, const char *, count + 1);
    for (size_t i = 0; i < count; i++) {
        double scale = audio_scale(instrument, i);
        inputs[i] = scale > 0 ? arena_printf(instrument->arena, "parts:noise:%zu*%s", i + 1,
                                             number_text(gain * scale).text)
                              : spec.inputs[i];
    }
    spec.inputs = inputs;
    return spec;
}

StimulusSpec moving(const Instrument *instrument, int64_t ticks, bool gently) {
    static const double GENTLE = 0.01;
    GPtrArray *settings = arena_pointers(instrument->arena);
    int64_t period = change_time(instrument, (double)ticks / MOVES);
    for (int64_t move = 0; move < MOVES; move++) {
        for (size_t i = 0; i < instrument->graph->controls->len; i++) {
            const Control *control = graph_control(instrument->graph, i);
            bool is_gentle = gently && !entry_count(control);
            double value = is_button(instrument, i) ? move % 3 != 2
                           : is_gentle
                               ? value_at(control, GENTLE * g_rand_double(instrument->random))
                           : gently ? CLAMP(control->init, control->min, control->max)
                                    : random_value(instrument, control);
            add_setting(instrument, settings, i, value, move * period);
        }
    }
    return spec_of(instrument, SOUND_STEADY, settings, ticks, 0);
}

static size_t stops_of(const Instrument *instrument, size_t control) {
    return instrument->is_settable[control] ? entry_count(graph_control(instrument->graph, control))
                                            : 0;
}

size_t tour_stops(const Instrument *instrument) {
    size_t count = 0;
    for (size_t i = 0; i < instrument->graph->controls->len; i++) {
        count += stops_of(instrument, i);
    }
    return count;
}

StimulusSpec touring(const Instrument *instrument, int64_t ticks) {
    const Graph *graph = instrument->graph;
    GPtrArray *settings = arena_pointers(instrument->arena);
    int64_t period =
        change_time(instrument, MAX((double)ticks / (double)tour_stops(instrument) - 1, 0));
    int64_t tick = 0;
    bool has_button = false;
    for (size_t i = 0; i < graph->controls->len; i++) {
        const Control *control = graph_control(graph, i);
        has_button |= is_button(instrument, i);
        for (size_t entry = 0; entry < stops_of(instrument, i); entry++, tick += period) {
            add_setting(instrument, settings, i, entry_value(control, entry), tick);
        }
        if (stops_of(instrument, i)) {
            add_setting(instrument, settings, i, CLAMP(control->init, control->min, control->max),
                        tick);
        }
    }
    return spec_of(instrument, SOUND_STEADY, settings, ticks, has_button ? ticks : 0);
}
