#include "tools/draw/plot.h"

#include "tools/draw/trace.h"
#include "tools/io/markup.h"

#include <math.h>
#include <string.h>

enum {
    MOST_SERIES = 64,
    LABEL_WIDTH = 190,
    PLOT_WIDTH = LABEL_WIDTH + TRACE_COLUMNS + 30,
    HEADER_HEIGHT = 44,
    LEAST_PANEL = 104,
    TALL_PANELS = 600,
    PANEL_PADDING = 14,
    FOOTER_HEIGHT = 44,
    DIGIT_WIDTH = 7,
};

static const char STYLE[] =
    "text{font:12px sans-serif;fill:#222}"
    ".name{font-weight:bold}.scale{font-size:10px;text-anchor:end;fill:#555}"
    ".detail{font-size:11px;fill:#555}.time{text-anchor:middle}"
    ".panel{fill:#f7f8fa}.grid{stroke:#dde1e6}.zero{stroke:#8a9099}.idle{stroke:#8a9099}"
    ".vector{stroke:none;fill-opacity:0.12}"
    ".envelope{stroke-width:1.2;stroke-linejoin:round;stroke-linecap:round}"
    ".non-finite{fill:#d00;stroke:#d00;stroke-width:1.5}.mark{stroke:#d00;stroke-dasharray:4 3}";

struct Plot {
    Arena *arena;
    const char *title;
    mpq_srcptr from, until, span;
    mpq_srcptr second; // NULL to label the times themselves
    mpq_ptr offset;    // scratch
    GPtrArray *traces; // of Trace
    size_t series_count;
    const char *mark_label; // NULL without a mark
    double mark_position;
};

Plot *plot_new(const char *title, mpq_srcptr from, mpq_srcptr until) {
    Arena *arena = arena_new();
    Plot *plot = ARENA_NEW(arena, Plot, 1);
    mpq_ptr span = rational_of(arena, 1, 1);
    if (mpq_cmp(from, until) < 0) {
        mpq_sub(span, until, from);
    }
    *plot = (Plot){.arena = arena,
                   .title = markup_text(arena, title ? title : "", 110),
                   .from = rational_copy(arena, from),
                   .until = rational_copy(arena, until),
                   .span = span,
                   .offset = rational_new(arena),
                   .traces = arena_pointers(arena)};
    return plot;
}

void plot_free(Plot *plot) {
    arena_free(plot->arena);
}

size_t plot_add_series(Plot *plot, PlotSeries series) {
    if (plot->series_count < MOST_SERIES) {
        mpq_mul(plot->offset, series.rate, plot->span);
        double period = 1 / fmax(mpq_get_d(plot->offset), 1);
        series.is_overlay &= plot->series_count > 0;
        g_ptr_array_add(plot->traces, trace_new(plot->arena, series, period));
    }
    return plot->series_count++;
}

// Exact up to the last step, so that a short span late in a run keeps its detail.
static double position_of(const Plot *plot, mpq_srcptr time) {
    mpq_sub(plot->offset, time, plot->from);
    mpq_div(plot->offset, plot->offset, plot->span);
    return mpq_get_d(plot->offset);
}

static bool spans(const Plot *plot, mpq_srcptr time) {
    return mpq_cmp(plot->from, time) <= 0 && mpq_cmp(time, plot->until) < 0;
}

void plot_add_sample(Plot *plot, size_t series, mpq_srcptr time, const double *values) {
    if (series < plot->traces->len && spans(plot, time)) {
        trace_add(plot->traces->pdata[series], position_of(plot, time), values);
    }
}

void plot_mark(Plot *plot, mpq_srcptr time, const char *label) {
    plot->mark_label = spans(plot, time) ? markup_text(plot->arena, label, 60) : NULL;
    plot->mark_position = position_of(plot, time);
}

void plot_count_seconds(Plot *plot, mpq_srcptr second) {
    plot->second = rational_copy(plot->arena, second);
}

static const Trace *trace_at(const Plot *plot, size_t index) {
    return plot->traces->pdata[index];
}

// A few envelopes share the height of a screen; stems need little.
static int panel_height(const Plot *plot) {
    bool has_envelope = false;
    int count = 0;
    for (size_t i = 0; i < plot->traces->len; i++) {
        has_envelope |= !trace_has_stems(trace_at(plot, i));
        count += !trace_at(plot, i)->series.is_overlay;
    }
    return has_envelope ? CLAMP(TALL_PANELS / MAX(count, 2), LEAST_PANEL, TALL_PANELS)
                        : LEAST_PANEL;
}

// The unit of time, or over a short span the tick of the fastest series.
static mpq_ptr axis_unit(const Plot *plot, Arena *arena) {
    mpq_ptr unit = rational_of(arena, 1, plot->second ? 1000000 : 1);
    if (plot->second) {
        mpq_mul(unit, unit, plot->second);
        return unit;
    }
    for (size_t i = 0; i < plot->traces->len && mpq_cmp_ui(plot->span, 5, 1) < 0; i++) {
        mpq_inv(plot->offset, trace_at(plot, i)->series.rate);
        if (mpq_cmp(plot->offset, unit) < 0) {
            mpq_set(unit, plot->offset);
        }
    }
    return unit;
}

// The least of 1, 2, 5, 10... units that leaves room for the labels.
static mpq_srcptr axis_step(const Plot *plot, Arena *arena) {
    mpq_ptr step = axis_unit(plot, arena);
    size_t digits =
        MAX(strlen(rational_text(arena, plot->from)), strlen(rational_text(arena, plot->until))) +
        2 * (strlen(rational_text(arena, step)) - 1);
    digits = plot->second ? 8 : digits;
    double most_labels = fmax(1, TRACE_COLUMNS / (DIGIT_WIDTH * ((double)digits + 3)));
    for (int i = 0;; i++) {
        mpq_div(plot->offset, plot->span, step);
        if (mpq_get_d(plot->offset) <= most_labels) {
            return step;
        }
        mpq_set_ui(plot->offset, i % 3 == 1 ? 5 : 2, i % 3 == 1 ? 2 : 1);
        mpq_mul(step, step, plot->offset);
    }
}

static const char *time_label(const Plot *plot, Arena *arena, mpq_srcptr time) {
    return plot->second
               ? arena_strdup(
                     arena,
                     number_text(round(1e6 * mpq_get_d(time) / mpq_get_d(plot->second)) / 1e6).text)
               : rational_text(arena, time);
}

static void render_axis(const Plot *plot, Arena *arena, int bottom, GString *out) {
    mpq_srcptr step = axis_step(plot, arena);
    mpq_ptr time = rational_new(arena);
    mpq_div(time, plot->from, step);
    mpz_cdiv_q(mpq_numref(time), mpq_numref(time), mpq_denref(time));
    mpz_set_ui(mpq_denref(time), 1);
    for (mpq_mul(time, time, step); mpq_cmp(time, plot->until) <= 0; mpq_add(time, time, step)) {
        NumberText x = pixels(LABEL_WIDTH + position_of(plot, time) * TRACE_COLUMNS);
        g_string_append_printf(out,
                               "<path class=\"grid\" d=\"M%s %dV%d\"/>"
                               "<text class=\"time\" x=\"%s\" y=\"%d\">%s</text>\n",
                               x.text, HEADER_HEIGHT, bottom + 2, x.text, bottom + 16,
                               time_label(plot, arena, time));
    }
    g_string_append_printf(out, "<text class=\"detail\" x=\"12\" y=\"%d\">%s</text>\n", bottom + 16,
                           plot->second ? "seconds" : "time");
}

// Stems need 0 in view. An envelope is shown in the most detail that its values allow.
static Frame frame_of(const Plot *plot, size_t first, size_t end, int top) {
    Frame frame = {LABEL_WIDTH, top + PANEL_PADDING - 3, panel_height(plot) - 2 * PANEL_PADDING,
                   INFINITY, -INFINITY};
    bool shows_zero = false;
    for (size_t i = first; i < end; i++) {
        frame.low = fmin(frame.low, trace_at(plot, i)->low);
        frame.high = fmax(frame.high, trace_at(plot, i)->high);
        shows_zero |= trace_has_stems(trace_at(plot, i));
    }
    if (shows_zero || !strcmp(rounded_text(frame.low).text, rounded_text(frame.high).text) ||
        frame.low >= frame.high) {
        frame.low = fmin(frame.low, 0);
        frame.high = fmax(frame.high, 0);
    }
    if (frame.low == frame.high) {
        frame.low = -1;
        frame.high = 1;
    }
    return frame;
}

static void render_level(const Frame *frame, double value, GString *out) {
    g_string_append_printf(out, "<text class=\"scale\" x=\"%d\" y=\"%s\">%s</text>\n",
                           LABEL_WIDTH - 12, pixels(frame_y(frame, value) + 3.5).text,
                           rounded_text(value).text);
}

static void render_scale(const Frame *frame, GString *out) {
    render_level(frame, frame->low, out);
    render_level(frame, frame->high, out);
    if (frame->low > 0 || frame->high < 0) {
        return;
    }
    double zero = frame_y(frame, 0);
    g_string_append_printf(out, "<path class=\"zero\" d=\"M%d %sh%d\"/>\n", LABEL_WIDTH - 8,
                           pixels(zero).text, TRACE_COLUMNS + 16);
    if (zero > frame->top + 11 && zero < frame->top + frame->height - 11) {
        render_level(frame, 0, out);
    }
}

static void render_label(const PlotSeries *series, Arena *arena, double y, const char *colour,
                         GString *out) {
    g_string_append_printf(out,
                           "<text class=\"name\" x=\"12\" y=\"%s\" style=\"fill:%s\">%s</text>\n",
                           pixels(y).text, colour, markup_text(arena, series->name, 17));
    if (series->detail) {
        g_string_append_printf(out, "<text class=\"detail\" x=\"12\" y=\"%s\">%s</text>\n",
                               pixels(y + 14).text, markup_text(arena, series->detail, 24));
    }
}

// Draws the series `first` and those laid over it, and returns the index of the next.
static size_t render_panel(const Plot *plot, Arena *arena, size_t first, int top, GString *out) {
    static const char *const COLOURS[] = {"#1f63b0", "#e06c00", "#1b8a4c"};
    size_t end = first + 1;
    while (end < plot->traces->len && trace_at(plot, end)->series.is_overlay) {
        end++;
    }
    Frame frame = frame_of(plot, first, end, top);
    render_scale(&frame, out);
    for (size_t i = first; i < end; i++) {
        const char *colour = COLOURS[(i - first) % G_N_ELEMENTS(COLOURS)];
        double share = (double)(i - first + 1) / (double)(end - first + 1);
        render_label(&trace_at(plot, i)->series, arena, top + share * panel_height(plot) - 6,
                     colour, out);
        trace_render(trace_at(plot, i), &frame, colour, out);
    }
    return end;
}

static void render_mark(const Plot *plot, int bottom, GString *out) {
    NumberText x = pixels(LABEL_WIDTH + plot->mark_position * TRACE_COLUMNS);
    g_string_append_printf(out,
                           "<path class=\"mark\" d=\"M%s %dV%d\"/>"
                           "<text x=\"%s\" y=\"%d\" style=\"fill:#d00;text-anchor:%s\">%s</text>\n",
                           x.text, HEADER_HEIGHT - 2, bottom, x.text, HEADER_HEIGHT - 6,
                           plot->mark_position < 0.5 ? "start" : "end", plot->mark_label);
}

static void render_background(const Plot *plot, int bottom, GString *out) {
    int height = bottom + FOOTER_HEIGHT;
    g_string_append_printf(out,
                           "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                           "viewBox=\"0 0 %d %d\">\n<style>%s</style>\n"
                           "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n"
                           "<text class=\"name\" x=\"12\" y=\"22\">%s</text>\n",
                           PLOT_WIDTH, height, PLOT_WIDTH, height, STYLE, plot->title);
    for (int top = HEADER_HEIGHT; top < bottom; top += panel_height(plot)) {
        g_string_append_printf(
            out, "<rect class=\"panel\" x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"/>\n",
            LABEL_WIDTH - 8, top, TRACE_COLUMNS + 16, panel_height(plot) - 6);
    }
    if (plot->series_count > plot->traces->len) {
        g_string_append_printf(out,
                               "<text x=\"12\" y=\"%d\">%zu more signals are not shown</text>\n",
                               height - 10, plot->series_count - plot->traces->len);
    }
}

void plot_render(const Plot *plot, GString *out) {
    g_autoptr(Arena) arena = arena_new();
    int bottom = HEADER_HEIGHT;
    for (size_t i = 0; i < plot->traces->len; i++) {
        bottom += trace_at(plot, i)->series.is_overlay ? 0 : panel_height(plot);
    }
    render_background(plot, bottom, out);
    render_axis(plot, arena, bottom, out);
    size_t next = 0;
    for (int top = HEADER_HEIGHT; top < bottom; top += panel_height(plot)) {
        next = render_panel(plot, arena, next, top, out);
    }
    if (plot->mark_label) {
        render_mark(plot, bottom, out);
    }
    g_string_append(out, "</svg>\n");
}
