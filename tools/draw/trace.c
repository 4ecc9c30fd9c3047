#include "tools/draw/trace.h"

#include "tools/io/markup.h"

#include <math.h>
#include <string.h>

Trace *trace_new(Arena *arena, PlotSeries series, double period) {
    Trace *trace = ARENA_NEW(arena, Trace, 1);
    series.name = arena_strdup(arena, series.name);
    series.detail = series.detail ? arena_strdup(arena, series.detail) : NULL;
    series.rate = rational_copy(arena, series.rate);
    trace->series = series;
    trace->period = period;
    trace->low = INFINITY;
    trace->high = -INFINITY;
    return trace;
}

static void add_to_column(Column *column, double value) {
    if (isfinite(value)) {
        column->low = MIN(column->low, value);
        column->high = MAX(column->high, value);
    } else {
        column->seen |= isnan(value) ? SEEN_NAN : value > 0 ? SEEN_INFINITY : SEEN_MINUS_INFINITY;
    }
}

void trace_add(Trace *trace, double position, const double *values) {
    size_t width = trace->series.width;
    uint64_t index = trace->sample_count++;
    if (trace_has_stems(trace)) {
        trace->positions[index] = position;
        memcpy(&trace->values[index * width], values, width * sizeof *values);
    }
    Column *column = &trace->columns[MIN((int)(position * TRACE_COLUMNS), TRACE_COLUMNS - 1)];
    if (!column->is_used) {
        *column = (Column){position, INFINITY, -INFINITY, 0, true};
    }
    for (size_t i = 0; i < width; i++) {
        add_to_column(column, values[i]);
    }
    trace->low = MIN(trace->low, column->low);
    trace->high = MAX(trace->high, column->high);
}

static double frame_x(const Frame *frame, double position) {
    return frame->left + position * TRACE_COLUMNS;
}

double frame_y(const Frame *frame, double value) {
    // Scaled first, since high - low may overflow.
    double scale = fmax(fabs(frame->low), fabs(frame->high));
    double share =
        (value / scale - frame->low / scale) / (frame->high / scale - frame->low / scale);
    return frame->top + (1 - share) * frame->height;
}

static void render_baseline_ticks(const Trace *trace, const Frame *frame, GString *out) {
    g_string_append(out, "<path class=\"idle\" d=\"");
    double first = fmod(trace->positions[0] + trace->period / 1024, trace->period);
    for (int tick = 0; first + tick * trace->period < 1; tick++) {
        g_string_append_printf(out, "M%s %sv6",
                               pixels(frame_x(frame, first + tick * trace->period)).text,
                               pixels(frame_y(frame, 0) - 3).text);
    }
    g_string_append(out, "\"/>\n");
}

// An overlay is a ring, so that what is under it still shows.
static void render_stem(const Trace *trace, const Frame *frame, double x, double value,
                        GString *out) {
    double room = trace->period * TRACE_COLUMNS / (double)trace->series.width;
    double radius = CLAMP(room / 3, 1.5, 3) + (trace->series.is_overlay ? 1.75 : 0);
    NumberText across = pixels(x);
    NumberText down = pixels(frame_y(frame, value));
    if (!trace->series.is_overlay) {
        g_string_append_printf(out, "<path d=\"M%s %sV%s\"/>", across.text,
                               pixels(frame_y(frame, 0)).text, down.text);
    }
    g_string_append_printf(
        out, "<circle cx=\"%s\" cy=\"%s\" r=\"%s\"%s><title>%s</title></circle>\n", across.text,
        down.text, pixels(radius).text, trace->series.is_overlay ? " fill=\"none\"" : "",
        number_text(value).text);
}

// The numbers of a vector stand side by side after its time, on one band.
static void render_sample(const Trace *trace, const Frame *frame, size_t index, GString *out) {
    size_t width = trace->series.width;
    double x = frame_x(frame, trace->positions[index]);
    double room = fmin(trace->period, 1 - trace->positions[index]) * TRACE_COLUMNS;
    double spacing = fmin(10, 0.7 * room / (double)width);
    if (width > 1 && !trace->series.is_overlay) {
        g_string_append_printf(
            out, "<rect class=\"vector\" x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\"/>\n",
            pixels(x - spacing / 2).text, pixels(frame->top - 4).text,
            pixels(spacing * (double)width).text, pixels(frame->height + 8).text);
    }
    for (size_t i = 0; i < width; i++) {
        double value = trace->values[index * width + i];
        if (isfinite(value)) {
            render_stem(trace, frame, x + spacing * (double)i, value, out);
        }
    }
}

static void render_stems(const Trace *trace, const Frame *frame, GString *out) {
    if (trace->series.is_clocked && trace->period * TRACE_STEMS >= 1) {
        render_baseline_ticks(trace, frame, out);
    }
    for (size_t i = 0; i < trace->sample_count; i++) {
        render_sample(trace, frame, i, out);
    }
}

static bool has_finite(const Column *column) {
    return column->is_used && column->low <= column->high;
}

static void append_point(const Frame *frame, const Column *column, double value, GString *out) {
    if (has_finite(column)) {
        g_string_append_printf(out, " %s %s", pixels(frame_x(frame, column->position)).text,
                               pixels(frame_y(frame, value)).text);
    }
}

// Out along the maxima and back along the minima: with one sample a column, that is a line.
static void render_stretch(const Trace *trace, const Frame *frame, int first, int last,
                           GString *out) {
    g_string_append(out, "<path class=\"envelope\" d=\"M");
    for (int i = first; i <= last; i++) {
        append_point(frame, &trace->columns[i], trace->columns[i].high, out);
    }
    for (int i = last; i >= first; i--) {
        append_point(frame, &trace->columns[i], trace->columns[i].low, out);
    }
    g_string_append(out, "Z\"/>\n");
}

// Whether ticks without a finite sample lie between two columns that have one.
static bool has_gap(const Trace *trace, int before, int after) {
    double distance = trace->columns[after].position - trace->columns[before].position;
    return after > before + 1 && distance > 1.5 * trace->period;
}

static void render_envelope(const Trace *trace, const Frame *frame, GString *out) {
    int first = -1;
    int last = -1;
    for (int i = 0; i < TRACE_COLUMNS; i++) {
        if (!has_finite(&trace->columns[i])) {
            continue;
        }
        if (first >= 0 && has_gap(trace, last, i)) {
            render_stretch(trace, frame, first, last, out);
            first = -1;
        }
        first = first < 0 ? i : first;
        last = i;
    }
    if (first >= 0) {
        render_stretch(trace, frame, first, last, out);
    }
}

static void render_non_finite(const Trace *trace, const Frame *frame, GString *out) {
    static const struct {
        NonFinite flag;
        const char *name, *outline;
        double depth;
    } MARKS[] = {{SEEN_INFINITY, "inf", "m0-6l4 7h-8z", 0},
                 {SEEN_NAN, "nan", "m-3.5-3.5l7 7m0-7l-7 7", 0.5},
                 {SEEN_MINUS_INFINITY, "-inf", "m0 6l4-7h-8z", 1}};
    for (int i = 0; i < TRACE_COLUMNS; i++) {
        for (size_t m = 0; m < G_N_ELEMENTS(MARKS); m++) {
            if (trace->columns[i].seen & MARKS[m].flag) {
                g_string_append_printf(
                    out, "<path class=\"non-finite\" d=\"M%s %s%s\"><title>%s</title></path>\n",
                    pixels(frame_x(frame, trace->columns[i].position)).text,
                    pixels(frame->top + MARKS[m].depth * frame->height).text, MARKS[m].outline,
                    MARKS[m].name);
            }
        }
    }
}

void trace_render(const Trace *trace, const Frame *frame, const char *colour, GString *out) {
    bool is_veil = trace->series.is_overlay && !trace_has_stems(trace);
    g_string_append_printf(out, "<g fill=\"%s\" stroke=\"%s\"%s>\n", colour, colour,
                           is_veil ? " opacity=\"0.65\"" : "");
    if (trace_has_stems(trace)) {
        render_stems(trace, frame, out);
    } else {
        render_envelope(trace, frame, out);
    }
    render_non_finite(trace, frame, out);
    g_string_append(out, "</g>\n");
}
