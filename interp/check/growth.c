#include "interp/check/growth.h"

#include "semantics/base/number_text.h"
#include "semantics/signal/constancy.h"
#include "typing/intervals/rules.h"
#include "typing/invariants/weights.h"

enum { SWEEP_POINTS = 48, RANDOM_POINTS = 160, NUDGES = 200, MOST_NAMED = 4 };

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

static void add_control(Growth *growth, size_t index) {
    const Control *control = graph_control(growth->graph, index);
    Interval range = control_range(control);
    Coordinate coordinate = {index, range.low, range.high,
                             control->widget == WIDGET_SLIDER ? control->step : 1, control->init};
    if (interval_is_finite(range)) {
        g_array_append_val(growth->controls, coordinate);
    }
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
    growth->controls = arena_array(arena, sizeof(Coordinate));
    for (uint32_t rank = 0; rank < graph->count; rank++) {
        NodeId id = by_rank[rank];
        if (is_read[id] && steady_is_settled(loop->steady, id)) {
            g_array_append_val(growth->cone, id);
        }
        if (is_read[id] && graph_node(graph, id)->op == OP_CONTROL) {
            add_control(growth, (size_t)graph_node(graph, id)->size);
        }
    }
}

static double growth_at(void *data, const double *setting) {
    Growth *growth = data;
    const Steady *steady = growth->loop->steady;
    for (guint i = 0; i < growth->cone->len; i++) {
        NodeId id = g_array_index(growth->cone, NodeId, i);
        Interval range = steady->typing.intervals[id];
        bool is_control = graph_node(growth->graph, id)->op == OP_CONTROL;
        double value = interval_is_point(range) && !is_control ? range.low
                       : steady_is_held(steady, id)            ? CLAMP(0, range.low, range.high)
                       : steady->limits[id] != id
                           ? growth->values[steady->limits[id]]
                           : value_at_setting(growth->graph, id, growth->values, setting);
        growth->values[id] = value;
        growth->intervals[id] = isnan(value) ? range : interval_point(value);
    }
    growth->work += growth->cone->len;
    double rate = guess_growth(growth->loop, growth->intervals, &growth->work);
    return isfinite(rate) ? rate : -INFINITY;
}

static Coordinate control_at(const Growth *growth, size_t which) {
    return g_array_index(growth->controls, Coordinate, which);
}

// The fewer controls a setting moves, the more it tells.
static double return_to_defaults(Growth *growth, double *setting, double rate) {
    for (guint i = 0; i < growth->controls->len; i++) {
        size_t control = control_at(growth, i).index;
        double value = setting[control];
        setting[control] = NAN;
        double at_default = growth_at(growth, setting);
        bool is_enough = at_default >= MIN(rate / 2, 0.002);
        setting[control] = is_enough ? NAN : value;
        rate = is_enough ? at_default : rate;
    }
    return rate;
}

double growth_maximize(Growth *growth, const double *suspect, int64_t work, double *setting) {
    const GArray *box = growth->controls;
    BoxSearch search = {growth_at,
                        growth,
                        setting,
                        growth->graph->controls->len,
                        .work = &growth->work,
                        .deadline = growth->graph->context->settings.deadline};
    search.value = growth_at(growth, setting);
    search.budget = growth->work + work;
    search.enough = 0.01; // much faster growth shows no sooner
    if (box->len == 0) {
        return search.value;
    }
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    box_try_random(&search, box, random, RANDOM_POINTS, 4 << MIN(box->len, 4));
    if (suspect && search.value < LEAST_GROWTH) {
        box_try(&search, suspect);
    }
    for (guint i = 0; i < 2 * box->len; i++) {
        box_sweep(&search, control_at(growth, i % box->len), SWEEP_DOWN_MIXED, SWEEP_POINTS);
    }
    box_nudge(&search, box, random, NUDGES);
    return search.value < LEAST_GROWTH ? search.value
                                       : return_to_defaults(growth, setting, search.value);
}

static const char *conditions_text(Arena *arena, const Growth *growth, const double *setting,
                                   size_t except) {
    GString *text = arena_string(arena);
    for (guint i = 0, named = 0; i < growth->controls->len; i++) {
        size_t control = control_at(growth, i).index;
        if (control != except &&
            (growth->controls->len <= MOST_NAMED || !isnan(setting[control]))) {
            g_string_append_printf(
                text, " %s %s is %s", named++ ? "and" : "when",
                graph_control(growth->graph, control)->path,
                number_text(control_value(growth->graph, setting, control)).text);
        }
    }
    return text->str;
}

const char *growth_edge_text(Arena *arena, Growth *growth, const double *setting) {
    size_t size = growth->graph->controls->len * sizeof *setting;
    BoxSearch search = {growth_at, growth, .best = arena_copy(arena, setting, size)};
    const char *text = NULL;
    double widest = 0;
    bool grows = growth->loop->is_time_invariant && growth_at(growth, setting) > LEAST_GROWTH;
    // Of the controls that have been moved, the one with the most steps has the most telling edge.
    for (guint i = 0; grows && growth->loop->is_plain && i < 2 * growth->controls->len; i++) {
        size_t index = control_at(growth, i / 2).index;
        const Control *control = graph_control(growth->graph, index);
        Interval range = control_range(control);
        double steps = (control->step > 0 ? (range.high - range.low) / control->step : 1e3) *
                       (isnan(setting[index]) ? 1e-12 : 1);
        if (control->widget != WIDGET_SLIDER || steps <= widest) {
            continue;
        }
        double edge = box_bisect(&search, index, i % 2 ? range.high : range.low,
                                 control_value(growth->graph, setting, index), LEAST_GROWTH);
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
