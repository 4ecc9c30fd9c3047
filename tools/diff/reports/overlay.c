#include "tools/diff/playback.h"
#include "tools/diff/reports/report.h"
#include "tools/draw/plot.h"

// Ticks shown on each side of a difference, and outputs shown beside the one that has it.
enum { REACH = 32, MOST_OTHER_OUTPUTS = 7 };

static const Node *output_node(const Graph *graph, size_t output) {
    return graph_node(graph, graph_output(graph, output)->node);
}

static void plot_side(Plot *plot, PlotSeries series, const double *values, size_t count) {
    g_autoptr(Arena) arena = arena_new();
    mpq_ptr time = rational_new(arena);
    size_t index = plot_add_series(plot, series);
    for (size_t tick = 0; tick < count / series.width; tick++) {
        time_of_tick(time, (int64_t)tick, series.rate);
        plot_add_sample(plot, index, time, values + tick * series.width);
    }
}

// An output on a clock is drawn in its inner time.
static void plot_output(Arena *arena, Plot *plot, const Graph *graph, const Finding *finding) {
    PlotSeries series = {.name = arena_printf(arena, "out%zu expected", finding->output),
                         .rate = output_node(graph, finding->output)->rate,
                         .width = output_width(graph, finding->output)};
    plot_side(plot, series, finding->expected_values, finding->count);
    series.name = arena_printf(arena, "out%zu actual", finding->output);
    series.is_overlay = true;
    plot_side(plot, series, finding->actual_values, finding->count);
}

static mpq_srcptr time_of_number(Arena *arena, const Graph *graph, size_t output, size_t index,
                                 int64_t shift) {
    mpq_ptr time = rational_new(arena);
    time_of_tick(time, MAX((int64_t)(index / output_width(graph, output)) + shift, 0),
                 output_node(graph, output)->rate);
    return time;
}

void report_overlay(const Program *program, const Outcome *outcome, GString *out) {
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = program->graph;
    const Finding *focus = outcome->finding ? outcome->finding : &outcome->outputs[0];
    size_t output = focus->output;
    size_t end = outcome->finding
                     ? MIN(focus->index + REACH * output_width(graph, output), focus->count)
                     : focus->count;
    g_autoptr(Plot) plot = plot_new(arena_printf(arena, "%s: %s (%s)", program->source->path,
                                                 verdict_name(outcome->verdict), outcome->config),
                                    time_of_number(arena, graph, output, focus->index, -REACH),
                                    time_of_number(arena, graph, output, end, end == 0));
    plot_output(arena, plot, graph, focus);
    for (size_t i = 0, shown = 0; i < outcome->output_count && shown < MOST_OTHER_OUTPUTS; i++) {
        if (i != output && outcome->outputs[i].stimulus == focus->stimulus) {
            plot_output(arena, plot, graph, &outcome->outputs[i]);
            shown++;
        }
    }
    if (outcome->finding) {
        plot_mark(plot, time_of_number(arena, graph, output, focus->index, 0),
                  verdict_name(focus->verdict));
    }
    plot_render(plot, out);
}
