#include "tools/diff/reports/report.h"
#include "tools/draw/plot.h"

// Ticks shown on each side of a difference, and outputs shown beside the one that has it.
enum { REACH = 32, MOST_OTHER_OUTPUTS = 7 };

typedef struct {
    mpq_srcptr from, until;
} Stretch;

static void plot_side(Plot *plot, PlotSeries series, const double *values, size_t first_tick,
                      size_t count) {
    g_autoptr(Arena) arena = arena_new();
    mpq_ptr time = rational_new(arena);
    size_t index = plot_add_series(plot, series);
    for (size_t tick = first_tick; tick < count / series.width; tick++) {
        time_of_tick(time, (int64_t)tick, series.rate);
        plot_add_sample(plot, index, time, values + tick * series.width);
    }
}

// An output on a clock is drawn in its inner time. `sides` are as in a Result.
static void plot_output(Arena *arena, Plot *plot, const Graph *graph, const Finding *finding,
                        const char *const *sides, Stretch shown) {
    PlotSeries series = {
        .name = arena_printf(arena, "out%zu %s", finding->output, sides[0] ? sides[0] : "expected"),
        .rate = output_node(graph, finding->output)->rate,
        .width = output_width(graph, finding->output)};
    size_t first = (size_t)tick_floor(shown.from, series.rate);
    size_t end = MIN((size_t)tick_ceiling(shown.until, series.rate) * series.width, finding->count);
    plot_side(plot, series, finding->expected_values, first, end);
    series.name = arena_printf(arena, "out%zu %s", finding->output, sides[1] ? sides[1] : "actual");
    series.is_overlay = true;
    plot_side(plot, series, finding->actual_values, first, end);
    double *gaps = ARENA_NEW(arena, double, end);
    for (size_t i = first * series.width; i < end; i++) {
        bool is_same = same_number(finding->actual_values[i], finding->expected_values[i]);
        gaps[i] = is_same ? 0 : finding->actual_values[i] - finding->expected_values[i];
    }
    series.name = arena_printf(arena, "out%zu difference", finding->output);
    series.is_overlay = false;
    plot_side(plot, series, gaps, first, end);
}

static mpq_srcptr time_of_number(Arena *arena, const Graph *graph, size_t output, size_t index,
                                 int64_t shift) {
    mpq_ptr time = rational_new(arena);
    time_of_tick(time, MAX((int64_t)(index / output_width(graph, output)) + shift, 0),
                 output_node(graph, output)->rate);
    return time;
}

void report_overlay(const Program *program, const Outcome *outcome, const char *const *sides,
                    GString *out) {
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = program->graph;
    const Finding *focus = outcome->finding ? outcome->finding : &outcome->outputs[0];
    size_t output = focus->output;
    size_t end = outcome->finding
                     ? MIN(focus->index + REACH * output_width(graph, output), focus->count)
                     : focus->count;
    Stretch stretch = {time_of_number(arena, graph, output, focus->index, -REACH),
                       time_of_number(arena, graph, output, end, end == 0)};
    g_autoptr(Plot) plot = plot_new(arena_printf(arena, "%s: %s (%s)", program->source->path,
                                                 verdict_name(outcome->verdict), outcome->config),
                                    stretch.from, stretch.until);
    plot_output(arena, plot, graph, focus, sides, stretch);
    for (size_t i = 0, shown = 0; i < outcome->output_count && shown < MOST_OTHER_OUTPUTS; i++) {
        if (i != output && outcome->outputs[i].playback == focus->playback) {
            plot_output(arena, plot, graph, &outcome->outputs[i], sides, stretch);
            shown++;
        }
    }
    if (outcome->finding) {
        plot_mark(plot, time_of_number(arena, graph, output, focus->index, 0),
                  verdict_name(focus->verdict));
    }
    plot_render(plot, out);
}
