#include "tools/draw/chart.h"

#include "tools/io/markup.h"

#include <math.h>

enum {
    LEFT = 64,
    WIDTH = 760,
    RIGHT = 190,
    HEADER = 30,
    ABOVE = 24,
    HEIGHT = 280,
    BELOW = 40,
    MOST_KEYS = 16,
    MOST_ABSENT = 2,
    SHADES = 20,
    SHADE_DB = 5
};

typedef enum { SILENT, BELOW_AXIS, NOT_FINITE, VISIBLE } Visibility;

static const char *const COLOURS[] = {"#1f63b0", "#e06c00", "#1b8a4c", "#b0208c",
                                      "#6d28d9", "#0e8a96", "#8a6d00", "#555555"};

Axis decibel_axis(const Curve *curves, size_t count, double depth) {
    double low = INFINITY;
    double high = -INFINITY;
    for (const Curve *curve = curves; curve < curves + count; curve++) {
        for (size_t i = 0; i < curve->count; i++) {
            low = isfinite(curve->y[i]) ? fmin(low, curve->y[i]) : low;
            high = isfinite(curve->y[i]) ? fmax(high, curve->y[i]) : high;
        }
    }
    high = isfinite(high) ? 10 * ceil((high + 1) / 10) : 0;
    return (Axis){"dB", CLAMP(10 * floor((low - 1) / 10), high - depth, high - 20), high, false};
}

static double share_of(const Axis *axis, double value) {
    return axis->is_logarithmic ? log(value / axis->low) / log(axis->high / axis->low)
                                : (value - axis->low) / (axis->high - axis->low);
}

// At 1, 2 and 5 times a power of ten, or at the multiples of one such; degrees go by 90.
static GArray *marks_of(Arena *arena, const Axis *axis) {
    static const double STEPS[] = {1, 2, 5};
    GArray *marks = arena_array(arena, sizeof(double));
    double span = axis->high - axis->low;
    double decade = pow(10, floor(log10(axis->is_logarithmic ? axis->low : span / 100)));
    double step = 0;
    for (int i = 0; i < 60 && !(step >= span / 9); i++) {
        double value = decade * STEPS[i % 3] * pow(10, floor(i / 3.0));
        if (axis->is_logarithmic && value >= axis->low && value <= axis->high) {
            g_array_append_val(marks, value);
        }
        step = axis->is_logarithmic ? 0 : value;
    }
    step = g_str_equal(axis->label, "degrees") ? 90 : step;
    for (int i = 0; step > 0 && i < 12; i++) {
        double value = (ceil(axis->low / step) + i) * step + 0.0;
        if (value <= axis->high + step * 1e-9) {
            g_array_append_val(marks, value);
        }
    }
    return marks;
}

static const char *mark_text(Arena *arena, const Axis *axis, double value) {
    bool is_kilo = axis->is_logarithmic && value >= 1000;
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    return arena_printf(arena, "%s%s",
                        g_ascii_formatd(text, sizeof text, "%.6g", is_kilo ? value / 1000 : value),
                        is_kilo ? "k" : "");
}

static void render_axes(Arena *arena, const Panel *panel, GString *out) {
    const GArray *marks = marks_of(arena, &panel->x);
    for (guint i = 0; i < marks->len; i++) {
        double value = g_array_index(marks, double, i);
        NumberText x = pixels(share_of(&panel->x, value) * WIDTH);
        g_string_append_printf(out,
                               "<path class=\"grid\" d=\"M%s 0V%d\"/><text x=\"%s\" y=\"%d\" "
                               "text-anchor=\"middle\">%s</text>\n",
                               x.text, HEIGHT + 4, x.text, HEIGHT + 17,
                               mark_text(arena, &panel->x, value));
    }
    marks = marks_of(arena, &panel->y);
    for (guint i = 0; i < marks->len; i++) {
        double value = g_array_index(marks, double, i);
        double y = (1 - share_of(&panel->y, value)) * HEIGHT;
        g_string_append_printf(out,
                               "<path class=\"grid\" d=\"M-4 %sH%d\"/><text x=\"-8\" y=\"%s\" "
                               "text-anchor=\"end\">%s</text>\n",
                               pixels(y).text, WIDTH, pixels(y + 4).text,
                               mark_text(arena, &panel->y, value));
    }
    g_string_append_printf(
        out,
        "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s</text><text x=\"-8\" y=\"-10\" "
        "text-anchor=\"end\">%s</text><text class=\"name\" x=\"4\" y=\"-10\">%s</text>\n",
        WIDTH / 2, HEIGHT + 34, panel->x.label, panel->y.label,
        markup_text(arena, panel->name ? panel->name : "", 60));
}

// The named curves differ in colour, and then in dashes. The others are all alike.
static const char *colour_of(size_t index) {
    return index < MOST_KEYS ? COLOURS[index % G_N_ELEMENTS(COLOURS)] : "#b4b9c0";
}

static const char *dashes_of(size_t index) {
    return index >= G_N_ELEMENTS(COLOURS) && index < MOST_KEYS ? " stroke-dasharray=\"5 4\"" : "";
}

// What leaves the axes is cut off, since a line along their edge would read as a level. A phase
// that wraps is not joined across the panel.
static void render_curve(const Panel *panel, size_t index, GString *out) {
    const Curve *curve = &panel->curves[index];
    g_string_append_printf(out, "<path class=\"curve\" stroke=\"%s\"%s d=\"", colour_of(index),
                           dashes_of(index));
    for (size_t i = 0; i < curve->count; i++) {
        bool is_joined =
            i && !isnan(curve->y[i - 1]) &&
            !(g_str_equal(panel->y.label, "degrees") && fabs(curve->y[i] - curve->y[i - 1]) > 180);
        if (!isnan(curve->y[i])) {
            g_string_append_printf(
                out, "%c%s %s%s", is_joined ? 'L' : 'M',
                pixels(share_of(&panel->x, curve->x[i]) * WIDTH).text,
                pixels((1 - CLAMP(share_of(&panel->y, curve->y[i]), -1, 2)) * HEIGHT).text,
                curve->count == 1 ? "h6" : "");
        }
    }
    g_string_append(out, "\"/>\n");
}

static void render_curves(Arena *arena, const Panel *panel, GString *out) {
    size_t named = MIN(panel->curve_count, MOST_KEYS);
    g_string_append(out, "<g clip-path=\"url(#panel)\">\n");
    for (size_t i = 0; i < panel->curve_count; i++) {
        render_curve(panel, (named + i) % panel->curve_count, out); // the named ones on top
    }
    g_string_append(out, "</g>\n");
    for (size_t i = 0; i < MIN(panel->curve_count, named + 1); i++) {
        g_string_append_printf(
            out,
            "<path d=\"M%d %zuh14\" stroke=\"%s\" stroke-width=\"2\"%s/>"
            "<text class=\"name\" x=\"%d\" y=\"%zu\" style=\"fill:%s\">%s</text>\n",
            WIDTH + 8, 8 + 17 * i, colour_of(i), dashes_of(i), WIDTH + 26, 12 + 17 * i,
            i < named ? colour_of(i) : "#555",
            i < named ? markup_text(arena, panel->curves[i].name, 22)
                      : arena_printf(arena, "and %zu more", panel->curve_count - named));
    }
}

static Visibility visibility_of(const double *levels, size_t count, double low) {
    double high = NAN;
    for (size_t i = 0; i < count; i++) {
        high = fmax(high, levels[i] < INFINITY ? levels[i] : NAN);
    }
    return isnan(high) ? NOT_FINITE : isinf(high) ? SILENT : high < low ? BELOW_AXIS : VISIBLE;
}

// Says above the panel which levels have nothing to show, and why.
static void render_absences(Arena *arena, const Panel *panel, GString *out) {
    static const char *const REASONS[] = {"silent", "below the axis", "not finite"};
    GString *text = arena_string(arena);
    for (Visibility reason = SILENT; reason < VISIBLE; reason++) {
        size_t count = 0;
        for (size_t i = 0; g_str_equal(panel->y.label, "dB") && i < panel->curve_count; i++) {
            const Curve *curve = &panel->curves[i];
            if (visibility_of(curve->y, curve->count, panel->y.low) == reason &&
                count++ < MOST_ABSENT) {
                g_string_append_printf(text, "%s%s%s%s",
                                       count > 1   ? ", "
                                       : text->len ? "; "
                                                   : "",
                                       count > 1 ? "" : REASONS[reason], count > 1 ? "" : ": ",
                                       markup_text(arena, curve->name, 22));
            }
        }
        if (count > MOST_ABSENT) {
            g_string_append_printf(text, " and %zu more", count - MOST_ABSENT);
        }
        if (panel->levels &&
            visibility_of(panel->levels, panel->columns * panel->rows, -INFINITY) == reason) {
            g_string_append(text, REASONS[reason]);
        }
    }
    if (text->len) {
        g_string_append_printf(out, "<text x=\"%d\" y=\"-10\" text-anchor=\"end\">%s</text>\n",
                               WIDTH + RIGHT - 12, text->str);
    }
}

// From white, through blue, to black.
static const char *shade_colour(Arena *arena, int shade) {
    double x = (double)shade / SHADES;
    return arena_printf(arena, "#%02x%02x%02x", (int)(247 * pow(1 - x, 1.6)),
                        (int)(248 * pow(1 - x, 0.95)), (int)(250 * pow(1 - x, 0.4)));
}

static void render_levels(Arena *arena, const Panel *panel, GString *out) {
    size_t count = panel->columns * panel->rows;
    double top = decibel_axis(&(Curve){.y = panel->levels, .count = count}, 1, 0).high;
    for (int shade = 1; shade <= SHADES; shade++) {
        const char *colour = shade_colour(arena, shade);
        double least = top - (SHADES + 1 - shade) * SHADE_DB;
        g_string_append_printf(out,
                               "<path fill=\"%s\" shape-rendering=\"crispEdges\" "
                               "transform=\"translate(0 %d) scale(%s %s)\" d=\"",
                               colour, HEIGHT,
                               number_text((double)WIDTH / (double)panel->columns).text,
                               number_text(-HEIGHT / (double)panel->rows).text);
        for (size_t i = 0, start = 0; i < count; i++) {
            bool is_in = panel->levels[i] >= least;
            start = is_in ? start : i + 1;
            if (is_in && ((i + 1) % panel->rows == 0 || !(panel->levels[i + 1] >= least))) {
                g_string_append_printf(out, "M%zu %zuh1v%zuh-1z", i / panel->rows,
                                       start % panel->rows, i + 1 - start);
                start = i + 1;
            }
        }
        int y = HEIGHT - shade * HEIGHT / SHADES;
        g_string_append_printf(
            out, "\"/>\n<rect x=\"%d\" y=\"%d\" width=\"14\" height=\"%d\" fill=\"%s\"/>",
            WIDTH + 12, y, HEIGHT / SHADES, colour);
        if (shade % 4 == 0) {
            g_string_append_printf(out, "<text x=\"%d\" y=\"%d\">%d dB</text>\n", WIDTH + 32, y + 5,
                                   (int)(least + SHADE_DB));
        }
    }
}

void chart_render(const char *title, const Panel *panels, size_t count, GString *out) {
    g_autoptr(Arena) arena = arena_new();
    size_t height = HEADER + count * (ABOVE + HEIGHT + BELOW);
    g_string_append_printf(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%zu\" viewBox=\"0 0 %d "
        "%zu\">\n"
        "<style>text{font:12px "
        "sans-serif;fill:#222}.name{font-weight:bold}.grid{stroke:#8a9099;stroke-opacity:0.3}"
        ".curve{fill:none;stroke-width:1.6;stroke-linejoin:round}</style>\n"
        "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/><text class=\"name\" x=\"12\" "
        "y=\"20\">%s</text>\n",
        LEFT + WIDTH + RIGHT, height, LEFT + WIDTH + RIGHT, height, markup_text(arena, title, 110));
    g_string_append_printf(
        out, "<clipPath id=\"panel\"><rect y=\"-1\" width=\"%d\" height=\"%d\"/></clipPath>\n",
        WIDTH, HEIGHT + 2);
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(out,
                               "<g transform=\"translate(%d %zu)\"><rect width=\"%d\" "
                               "height=\"%d\" fill=\"#f7f8fa\"/>\n",
                               LEFT, HEADER + ABOVE + i * (ABOVE + HEIGHT + BELOW), WIDTH, HEIGHT);
        if (panels[i].levels) {
            render_levels(arena, &panels[i], out);
        }
        render_axes(arena, &panels[i], out);
        render_curves(arena, &panels[i], out);
        render_absences(arena, &panels[i], out);
        g_string_append(out, "</g>\n");
    }
    g_string_append(out, "</svg>\n");
}
