#include "interp/check/growth.h"

#include "semantics/base/number_text.h"
#include "semantics/signal/constancy.h"
#include "typing/intervals/rules.h"
#include "typing/invariants/weights.h"

#include <string.h>

enum {
    SWEEP_POINTS = 48,
    RANDOM_POINTS = 160,
    CLIMBS = 200,
    EDGE_POINTS = 256,
    BISECTIONS = 30,
    MOST_NAMED = 4
};

Growth growth_new(Arena *arena, const Graph *graph, const Steady *steady) {
    return (Growth){
        .graph = graph,
        .values = ARENA_NEW(arena, double, graph->count),
        .intervals = arena_copy(arena, steady->typing.intervals, graph->count * sizeof(Interval))};
}

static bool leads_to_value(const Graph *graph, NodeId user, size_t operand, const void *data) {
    const Steady *steady = data;
    return steady_is_settled(steady, user) && edge_is_sampled(graph, user, operand, NULL);
}

void growth_look_at(Arena *arena, Growth *growth, const LinearLoop *loop) {
    const Graph *graph = growth->graph;
    g_autoptr(Arena) scratch = arena_new();
    const bool *is_read = graph_cone(scratch, graph, loop->coefficients, loop->coefficient_count,
                                     leads_to_value, loop->steady);
    NodeId *by_rank = ARENA_NEW(scratch, NodeId, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        by_rank[loop->steady->ranks[id]] = id;
    }
    growth->loop = loop;
    growth->cone = arena_array(arena, sizeof(NodeId));
    growth->controls = arena_array(arena, sizeof(size_t));
    for (uint32_t rank = 0; rank < graph->count; rank++) {
        NodeId id = by_rank[rank];
        size_t control = (size_t)graph_node(graph, id)->size;
        g_array_append_vals(growth->cone, &id, is_read[id] && steady_is_settled(loop->steady, id));
        g_array_append_vals(growth->controls, &control,
                            is_read[id] && graph_node(graph, id)->op == OP_CONTROL &&
                                interval_is_finite(control_range(graph_control(graph, control))));
    }
}

static double value_in(const Growth *growth, const double *setting, size_t control) {
    return isnan(setting[control]) ? graph_control(growth->graph, control)->init : setting[control];
}

double growth_at(Growth *growth, const double *setting) {
    const Steady *steady = growth->loop->steady;
    for (guint i = 0; i < growth->cone->len; i++) {
        NodeId id = g_array_index(growth->cone, NodeId, i);
        const Node *node = graph_node(growth->graph, id);
        Interval range = steady->typing.intervals[id];
        double value =
            node->op == OP_CONTROL       ? round_to(growth->graph->context->settings.precision,
                                                    value_in(growth, setting, (size_t)node->size))
            : interval_is_point(range)   ? range.low
            : steady_is_held(steady, id) ? CLAMP(0, range.low, range.high)
            : steady->limits[id] != id   ? growth->values[steady->limits[id]]
                                         : pointwise_value(growth->graph, id, growth->values);
        growth->values[id] = value;
        growth->intervals[id] = isnan(value) ? range : interval_point(value);
    }
    growth->work += growth->cone->len;
    double rate = guess_growth(growth->loop, growth->intervals, &growth->work);
    return isfinite(rate) ? rate : -INFINITY;
}

// A share of the way through the range, which may count in orders of magnitude; on a step if the
// control has steps.
static double position(const Control *control, double share, bool by_magnitude) {
    Interval range = control_range(control);
    share = by_magnitude ? expm1(8 * share) / expm1(8) : share;
    double step = control->widget == WIDGET_SLIDER ? control->step : 1;
    double offset = share * (range.high - range.low);
    if (!(step > 0) || share >= 1) {
        return share >= 1 ? range.high : range.low + offset;
    }
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    double value = g_ascii_strtod(
        g_ascii_formatd(text, sizeof text, "%.12g", range.low + rint(offset / step) * step), NULL);
    return CLAMP(value, range.low, range.high);
}

typedef struct {
    Growth *growth;
    double *best, *trial;
    size_t size;
    double rate;
    int64_t deadline;
} Climb;

// Much faster growth than this shows no sooner.
static bool goes_on(const Climb *climb) {
    return climb->rate < 0.01 && climb->growth->work < climb->deadline;
}

static void try_trial(Climb *climb) {
    double rate = growth_at(climb->growth, climb->trial);
    if (rate > climb->rate) {
        climb->rate = rate;
        memcpy(climb->best, climb->trial, climb->size);
    }
    memcpy(climb->trial, climb->best, climb->size);
}

static size_t control_at(const Growth *growth, size_t which) {
    return g_array_index(growth->controls, size_t, which);
}

static void try_at_random(Climb *climb, GRand *random, bool at_ends) {
    for (guint i = 0; i < climb->growth->controls->len; i++) {
        size_t control = control_at(climb->growth, i);
        double share = at_ends ? g_rand_boolean(random) : g_rand_double(random);
        climb->trial[control] =
            position(graph_control(climb->growth->graph, control), share, g_rand_boolean(random));
    }
    try_trial(climb);
}

static void sweep(Climb *climb, size_t control) {
    for (int point = 0; point <= SWEEP_POINTS && goes_on(climb); point++) {
        climb->trial[control] = position(graph_control(climb->growth->graph, control),
                                         1 - (double)point / SWEEP_POINTS, point % 2);
        try_trial(climb);
    }
}

static void nudge(Climb *climb, GRand *random) {
    size_t control = control_at(
        climb->growth, (size_t)g_rand_int_range(random, 0, (int)climb->growth->controls->len));
    const Control *knob = graph_control(climb->growth->graph, control);
    Interval range = control_range(knob);
    double share =
        (value_in(climb->growth, climb->best, control) - range.low) / (range.high - range.low);
    share += ldexp(g_rand_double_range(random, -1, 1), -g_rand_int_range(random, 2, 14));
    climb->trial[control] = position(knob, isnan(share) ? 0 : CLAMP(share, 0, 1), false);
    try_trial(climb);
}

// The fewer controls a setting moves, the more it tells.
static void return_to_defaults(Climb *climb) {
    for (guint i = 0; i < climb->growth->controls->len; i++) {
        size_t control = control_at(climb->growth, i);
        double value = climb->best[control];
        climb->best[control] = NAN;
        double rate = growth_at(climb->growth, climb->best);
        bool is_enough = rate >= MIN(climb->rate / 2, 0.002);
        climb->best[control] = is_enough ? NAN : value;
        climb->rate = is_enough ? rate : climb->rate;
    }
}

double growth_maximize(Growth *growth, const double *suspect, int64_t work, double *setting) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    size_t count = growth->graph->controls->len;
    g_autofree double *trial = SCRATCH_NEW(double, count + 1);
    for (size_t i = 0; i < count; i++) {
        setting[i] = trial[i] = NAN;
    }
    Climb climb = {growth,
                   setting,
                   trial,
                   count * sizeof *setting,
                   growth_at(growth, setting),
                   growth->work + work};
    guint own = growth->controls->len;
    for (int point = 0; own && point < RANDOM_POINTS && goes_on(&climb); point++) {
        try_at_random(&climb, random, point < MIN(4 << MIN(own, 4), RANDOM_POINTS / 2));
    }
    if (suspect && own && climb.rate < LEAST_GROWTH) {
        memcpy(trial, suspect, climb.size);
        try_trial(&climb);
    }
    for (guint i = 0; i < 2 * own; i++) {
        sweep(&climb, control_at(growth, i % own));
    }
    for (int step = 0; own && step < CLIMBS && goes_on(&climb); step++) {
        nudge(&climb, random);
    }
    if (climb.rate >= LEAST_GROWTH) {
        return_to_defaults(&climb);
    }
    return climb.rate;
}

// The first value at which the loop grows, on the way from `from` to `to`; NaN if it does at
// `from`.
static double first_unstable(Growth *growth, double *setting, size_t control, double from,
                             double to) {
    double stable = NAN;
    double unstable = to;
    for (int point = 0; point < EDGE_POINTS + BISECTIONS; point++) {
        setting[control] = point < EDGE_POINTS ? from + (to - from) * point / EDGE_POINTS
                                               : stable / 2 + unstable / 2;
        bool grows = growth_at(growth, setting) > LEAST_GROWTH;
        if (grows && point == 0) {
            return NAN;
        }
        *(grows ? &unstable : &stable) = setting[control];
        point = grows ? MAX(point, EDGE_POINTS - 1) : point;
    }
    return unstable;
}

static const char *conditions_text(Arena *arena, const Growth *growth, const double *setting,
                                   size_t except) {
    GString *text = arena_string(arena);
    for (guint i = 0, named = 0; i < growth->controls->len; i++) {
        size_t control = control_at(growth, i);
        if (control != except &&
            (growth->controls->len <= MOST_NAMED || !isnan(setting[control]))) {
            g_string_append_printf(text, " %s %s is %s", named++ ? "and" : "when",
                                   graph_control(growth->graph, control)->path,
                                   number_text(value_in(growth, setting, control)).text);
        }
    }
    return text->str;
}

const char *growth_edge_text(Arena *arena, Growth *growth, const double *setting) {
    size_t size = growth->graph->controls->len * sizeof *setting;
    const char *text = NULL;
    double widest = 0;
    // Of the controls that have been moved, the one with the most steps has the most telling edge.
    for (guint i = 0; i < 2 * growth->controls->len && growth->loop->is_plain; i++) {
        size_t index = control_at(growth, i / 2);
        const Control *control = graph_control(growth->graph, index);
        Interval range = control_range(control);
        double steps = (control->step > 0 ? (range.high - range.low) / control->step : 1e3) *
                       (isnan(setting[index]) ? 1e-12 : 1);
        if (control->widget != WIDGET_SLIDER || steps <= widest) {
            continue;
        }
        double edge =
            first_unstable(growth, arena_copy(arena, setting, size), index,
                           i % 2 ? range.high : range.low, value_in(growth, setting, index));
        if (!isnan(edge)) {
            widest = steps;
            char digits[G_ASCII_DTOSTR_BUF_SIZE];
            text = arena_printf(
                arena, "stable for %s %s to about %s%s", control->path, i % 2 ? "down" : "up",
                number_text(
                    g_ascii_strtod(g_ascii_formatd(digits, sizeof digits, "%.4g", edge), NULL))
                    .text,
                conditions_text(arena, growth, setting, index));
        }
    }
    return text;
}
