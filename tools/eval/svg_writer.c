#include "tools/draw/plot.h"
#include "tools/draw/png.h"
#include "tools/eval/writer.h"

typedef struct {
    const Sheet *sheet;
    Plot *plot;
    mpq_ptr time;
} Drawing;

static PlotSeries series_of(const Sheet *sheet, size_t i) {
    const Node *node = sheet_node(sheet, i);
    const Node *outermost = node;
    while (outermost->clock != BASE_CLOCK) {
        outermost = graph_node(sheet->program->graph, outermost->clock);
    }
    return (PlotSeries){.name = sheet_name(sheet, i),
                        .detail = arena_printf(sheet->arena, "%s, rate %s", sheet_type(sheet, i),
                                               rational_text(sheet->arena, node->rate)),
                        .rate = outermost->rate,
                        .width = (size_t)shape_width(node->shape),
                        .is_clocked = outermost != node};
}

static void *open_svg(const Sheet *sheet) {
    g_autofree char *title = g_path_get_basename(sheet->program->source->path);
    Drawing drawing = {sheet, plot_new(title, sheet->from, sheet->until),
                       rational_new(sheet->arena)};
    arena_own(sheet->arena, drawing.plot, (GDestroyNotify)plot_free);
    if (sheet->is_in_seconds) {
        mpq_ptr second =
            rational_of(sheet->arena, sheet->program->context->settings.sample_rate, 1);
        mpq_div(second, second, sheet->audio_rate);
        plot_count_seconds(drawing.plot, second);
    }
    for (size_t i = 0; i < sheet->signals->len; i++) {
        plot_add_series(drawing.plot, series_of(sheet, i));
    }
    return ARENA_COPY(sheet->arena, drawing);
}

static void write_svg(void *state, const Window *window) {
    Drawing *drawing = state;
    for (size_t i = 0; i < drawing->sheet->signals->len; i++) {
        const Node *node = sheet_node(drawing->sheet, i);
        const Stretch *stretch = &window->stretches[i];
        for (size_t k = 0; k < stretch->count; k++) {
            stretch_time(stretch, node, k, drawing->time);
            plot_add_sample(drawing->plot, i, drawing->time,
                            stretch->values + k * (size_t)shape_width(node->shape));
        }
    }
}

void sheet_write_picture(const Sheet *sheet, GString *svg) {
    if (!sheet->is_png || svg_to_png(sheet->program->context, svg)) {
        fwrite(svg->str, 1, svg->len, sheet->output->stream);
    }
}

static void close_svg(void *state) {
    const Drawing *drawing = state;
    g_autoptr(GString) text = g_string_new(NULL);
    plot_render(drawing->plot, text);
    sheet_write_picture(drawing->sheet, text);
}

const Writer SVG_WRITER = {open_svg, write_svg, close_svg};
