#include "tools/response/response_report.h"

#include "tools/draw/chart.h"
#include "tools/draw/png.h"
#include "tools/io/json.h"
#include "tools/io/markup.h"

#include <string.h>

enum { DEPTH_DB = 100 };

static const char *name_of(Arena *arena, const NamedResponse *named, const char *unit) {
    return one_line(arena,
                    arena_printf(arena, "%s%s%s%s", named->output, unit, *named->setting ? " " : "",
                                 named->setting),
                    SIZE_MAX);
}

// Column 0 has the frequencies, and then come two for each response.
static const double *column_of(Arena *arena, const ResponseRequest *request,
                               const GArray *responses, size_t index, const char **name) {
    const NamedResponse *named =
        index ? &g_array_index(responses, NamedResponse, (index - 1) / 2) : NULL;
    *name = named ? name_of(arena, named, index % 2 ? "_db" : "_degrees") : "hz";
    return !named ? request->hertz : index % 2 ? named->response.decibels : named->response.degrees;
}

static void append_cell(GString *line, const char *text, int width, bool is_table) {
    g_autoptr(GString) quoted = g_string_new(text);
    if (is_table) {
        g_string_append_printf(line, "%s%*s", line->len ? "  " : "", width, text);
    } else if (g_string_replace(quoted, "\"", "\"\"", 0) || strchr(text, ',')) {
        g_string_append_printf(line, ",\"%s\"", quoted->str);
    } else {
        g_string_append_printf(line, "%s%s", line->len ? "," : "", text);
    }
}

static void write_rows(Arena *arena, const ResponseRequest *request, const GArray *responses,
                       bool is_table, GString *out) {
    GString *line = arena_string(arena);
    for (size_t row = 0; row <= request->count; row++) {
        g_autoptr(Arena) scratch = arena_new();
        for (size_t i = 0; i <= 2 * (size_t)responses->len; i++) {
            const char *name = NULL;
            const double *column = column_of(scratch, request, responses, i, &name);
            double value = row ? column[row - 1] : 0;
            append_cell(line,
                        !row ? name
                        : is_table && isfinite(value)
                            ? arena_printf(scratch, "%.2f", round(value * 100) / 100 + 0.0)
                            : number_text(value).text,
                        MAX((int)strlen(name), 8), is_table);
        }
        g_string_append_printf(out, "%s\n", line->str);
        g_string_truncate(line, 0);
    }
}

static void write_json(Arena *arena, const ResponseRequest *request, const GArray *responses,
                       GString *out) {
    json_t *report = json_object();
    for (size_t i = 0; i <= 2 * (size_t)responses->len; i++) {
        const char *name = NULL;
        const double *column = column_of(arena, request, responses, i, &name);
        json_t *numbers = json_array();
        for (size_t row = 0; row < request->count; row++) {
            json_array_append_new(numbers, isfinite(column[row])
                                               ? json_real(column[row])
                                               : json_string(number_text(column[row]).text));
        }
        json_object_set_new(report, name, numbers);
    }
    append_json(out, report, 0);
}

static void write_chart(Arena *arena, const ResponseRequest *request, const GArray *responses,
                        GString *out) {
    size_t count = responses->len;
    Curve *curves = ARENA_NEW(arena, Curve, 2 * count);
    for (size_t i = 0; i < count; i++) {
        const NamedResponse *named = &g_array_index(responses, NamedResponse, i);
        curves[i] = (Curve){name_of(arena, named, ""), request->hertz, named->response.decibels,
                            request->count};
        double *degrees = ARENA_NEW(arena, double, request->count);
        for (size_t k = 0; k < request->count; k++) { // silence has no phase
            degrees[k] = isfinite(curves[i].y[k]) ? named->response.degrees[k] : NAN;
        }
        curves[count + i] = (Curve){curves[i].name, request->hertz, degrees, request->count};
    }
    Axis hertz = {"Hz", request->hertz[0],
                  fmax(request->hertz[request->count - 1], 2 * request->hertz[0]), true};
    Panel panels[] = {{"magnitude", hertz, decibel_axis(curves, count, DEPTH_DB), .curves = curves,
                       .curve_count = count},
                      {"phase",
                       hertz,
                       {"degrees", -180, 180, false},
                       .curves = curves + count,
                       .curve_count = count}};
    g_autofree char *name = g_path_get_basename(request->program->source->path);
    chart_render(arena_printf(arena, "%s: response to input %zu at %d Hz", name, request->input,
                              request->program->context->settings.sample_rate),
                 panels, G_N_ELEMENTS(panels), out);
}

bool write_responses(const ResponseRequest *request, const GArray *responses, const char *format,
                     GString *out) {
    g_autoptr(Arena) arena = arena_new();
    if (g_str_equal(format, "json")) {
        write_json(arena, request, responses, out);
    } else if (g_str_equal(format, "csv") || g_str_equal(format, "table")) {
        write_rows(arena, request, responses, g_str_equal(format, "table"), out);
    } else {
        write_chart(arena, request, responses, out);
    }
    return !g_str_equal(format, "png") || svg_to_png(request->program->context, out);
}
