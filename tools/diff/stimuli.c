#include "tools/diff/stimuli.h"

#include "semantics/base/number_text.h"
#include "typing/types.h"

enum {
    LEAST_TICKS = 1024,
    MOST_TICKS = 1 << 18,
    AFFORDABLE_WORK = 1 << 21, // nodes times ticks
    CYCLE_LENGTH = 31,
    MOVES = 8, // times at which the moving controls change
    SEED = 1,
};

bool reads_block_size(const Graph *graph) {
    for (NodeId id = 0; id < graph->count; id++) {
        if (graph_node(graph, id)->op == OP_BLOCK_SIZE) {
            return true;
        }
    }
    return false;
}

// In the node's own ticks.
static double own_latency(const Node *node, const Interval *intervals) {
    switch (node->op) {
    case OP_MEM:
    case OP_PREFIX: return 1;
    case OP_DELAY: return CLAMP(intervals[node->operands[1]].high, 0, MOST_TICKS);
    case OP_WAVEFORM:
    case OP_RWTABLE: return (double)node->size;
    default: return 0;
    }
}

// The longest path, going round no loop.
static double longest_latency(const Graph *graph) {
    g_autoptr(Arena) arena = arena_new();
    const Interval *intervals = infer_intervals(arena, graph, NULL, 0);
    double *latencies = ARENA_NEW(arena, double, graph->count);
    double tick_rate = mpq_get_d(graph_tick_rate(graph));
    double longest = 0;
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        for (size_t i = 0; i < node->arity; i++) {
            latencies[id] = MAX(latencies[id], latencies[node->operands[i]]);
        }
        if (!node->in_generator && node->rate) {
            latencies[id] += own_latency(node, intervals) * tick_rate / mpq_get_d(node->rate);
        }
        longest = MAX(longest, latencies[id]);
    }
    return longest;
}

int64_t default_ticks(const Program *program) {
    const Graph *graph = program->graph;
    int64_t affordable = MIN(AFFORDABLE_WORK / MAX(graph->count, 1), MOST_TICKS);
    if (affordable <= LEAST_TICKS || program->why_no_signals) {
        return LEAST_TICKS;
    }
    return (int64_t)MIN(LEAST_TICKS + 2 * floor(longest_latency(graph)), (double)affordable);
}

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

static const char *const *inputs_of(Arena *arena, const Graph *graph, const Graph *other,
                                    bool noisy) {
    const char **specs = ARENA_NEW(arena, const char *, graph->inputs->len + 1);
    for (size_t i = 0; i < graph->inputs->len; i++) {
        Input type = common_type(graph, other, i);
        if (!noisy && type.low <= 0 && type.high >= 1) {
            specs[i] = "impulse";
        } else if (type.kind == KIND_FLOAT && !type.has_range) {
            specs[i] = arena_printf(arena, "noise:%zu", i + 1);
        } else {
            specs[i] = cycle_within(arena, type, i);
        }
    }
    return specs;
}

// Controls that share a path cannot be set apart, so they keep their defaults.
static GPtrArray *settable_controls(Arena *arena, const Graph *graph) {
    GHashTable *uses = arena_table(arena, g_str_hash, g_str_equal);
    for (size_t i = 0; i < graph->controls->len; i++) {
        char *path = (char *)graph_control(graph, i)->path;
        g_hash_table_insert(uses, path, g_hash_table_contains(uses, path) ? NULL : path);
    }
    GPtrArray *controls = arena_pointers(arena);
    for (size_t i = 0; i < graph->controls->len; i++) {
        Control *control = graph_control(graph, i);
        if (control->widget != WIDGET_BUTTON && g_hash_table_lookup(uses, control->path) &&
            control->min <= control->max && isfinite(control->max - control->min)) {
            g_ptr_array_add(controls, control);
        }
    }
    return controls;
}

static const char *setting(Arena *arena, const Control *control, double value) {
    return arena_printf(arena, "%s=%s", control->path, number_text(value).text);
}

static const char *const *at_one_end(Arena *arena, const GPtrArray *controls, bool greatest) {
    const char **settings = ARENA_NEW(arena, const char *, controls->len + 1);
    for (size_t i = 0; i < controls->len; i++) {
        const Control *control = controls->pdata[i];
        settings[i] = setting(arena, control, greatest ? control->max : control->min);
    }
    return settings;
}

// An end of the range two times in three, else one of the steps between.
static double random_position(GRand *random, const Control *control) {
    int choice = g_rand_int_range(random, 0, control->widget == WIDGET_SLIDER ? 3 : 2);
    if (choice < 2) {
        return choice ? control->max : control->min;
    }
    double offset = g_rand_double(random) * (control->max - control->min);
    offset = control->step > 0 ? floor(offset / control->step) * control->step : offset;
    return MIN(control->min + offset, control->max);
}

// `period` ticks pass between moves.
static const char *const *moving(Arena *arena, const GPtrArray *controls, int64_t period) {
    const char **settings = ARENA_NEW(arena, const char *, MOVES *(size_t)controls->len + 1);
    g_autoptr(GRand) random = g_rand_new_with_seed(SEED);
    for (size_t i = 0; i < MOVES * (size_t)controls->len; i++) {
        const Control *control = controls->pdata[i % controls->len];
        settings[i] = arena_printf(arena, "%s@%" G_GINT64_FORMAT,
                                   setting(arena, control, random_position(random, control)),
                                   (int64_t)(i / controls->len) * period);
    }
    return settings;
}

static bool has_button(const Graph *graph) {
    for (size_t i = 0; i < graph->controls->len; i++) {
        if (graph_control(graph, i)->widget == WIDGET_BUTTON) {
            return true;
        }
    }
    return false;
}

// A change inside a block cuts it short, which tests the compiler's loop for odd lengths, but
// would show in the block size.
static int64_t change_time(const Graph *graph, int64_t ticks) {
    int block_size = graph->context->settings.block_size;
    return reads_block_size(graph) ? (ticks / block_size + 1) * block_size : ticks | 1;
}

static void add_stimulus(GArray *stimuli, StimulusSpec spec) {
    g_array_append_val(stimuli, spec);
}

GArray *default_stimuli(Arena *arena, const Graph *graph, const Graph *other, int64_t ticks) {
    GArray *stimuli = arena_array(arena, sizeof(StimulusSpec));
    const char *const *noise = inputs_of(arena, graph, other, true);
    int64_t press = has_button(graph) ? change_time(graph, ticks / 2) : 0;
    add_stimulus(stimuli, (StimulusSpec){inputs_of(arena, graph, other, false), NULL, 0});
    if (press || graph->inputs->len) {
        add_stimulus(stimuli, (StimulusSpec){noise, NULL, press});
    }
    const GPtrArray *controls = settable_controls(arena, graph);
    if (controls->len) {
        int64_t period = change_time(graph, ticks / MOVES);
        add_stimulus(stimuli, (StimulusSpec){noise, at_one_end(arena, controls, false), press});
        add_stimulus(stimuli, (StimulusSpec){noise, at_one_end(arena, controls, true), press});
        add_stimulus(stimuli, (StimulusSpec){noise, moving(arena, controls, period), press});
    }
    return stimuli;
}
