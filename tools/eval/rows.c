#include "tools/eval/rows.h"

#include "semantics/base/number_text.h"

struct RowCursor {
    int64_t tick; // the next of the signal's rate
    mpq_ptr tick_time;
    size_t sample; // the next in the stretch
};

Rows rows_new(const Sheet *sheet) {
    size_t count = sheet->signals->len;
    Rows rows = {sheet, NULL, rational_new(sheet->arena),
                 ARENA_NEW(sheet->arena, const double *, count),
                 ARENA_NEW(sheet->arena, struct RowCursor, count)};
    for (size_t i = 0; i < count; i++) {
        rows.cursors[i].tick_time = rational_new(sheet->arena);
    }
    return rows;
}

static void move_to_tick(Rows *rows, size_t i, int64_t tick) {
    rows->cursors[i].tick = tick;
    time_of_tick(rows->cursors[i].tick_time, tick, sheet_node(rows->sheet, i)->rate);
}

void rows_start(Rows *rows, const Window *window) {
    rows->window = window;
    for (size_t i = 0; i < rows->sheet->signals->len; i++) {
        rows->cursors[i].sample = 0;
        move_to_tick(rows, i, tick_ceiling(window->start, sheet_node(rows->sheet, i)->rate));
    }
}

// The time of a signal's next sample in the window, or NULL.
static mpq_srcptr sample_time(const Rows *rows, size_t i) {
    const Stretch *stretch = &rows->window->stretches[i];
    const struct RowCursor *cursor = &rows->cursors[i];
    return cursor->sample == stretch->count ? NULL
           : stretch->times                 ? stretch->times[cursor->sample]
                                            : cursor->tick_time;
}

static mpq_srcptr earlier(mpq_srcptr a, mpq_srcptr b) {
    return b && mpq_cmp(b, a) < 0 ? b : a;
}

bool rows_next(Rows *rows) {
    size_t count = rows->sheet->signals->len;
    mpq_srcptr next = rows->window->end;
    for (size_t i = 0; i < count; i++) {
        next = earlier(earlier(next, rows->cursors[i].tick_time), sample_time(rows, i));
    }
    if (next == rows->window->end) {
        return false;
    }
    mpq_set(rows->time, next);
    for (size_t i = 0; i < count; i++) {
        struct RowCursor *cursor = &rows->cursors[i];
        size_t width = (size_t)shape_width(sheet_node(rows->sheet, i)->shape);
        bool sampled = sample_time(rows, i) && mpq_equal(sample_time(rows, i), rows->time);
        rows->values[i] =
            sampled ? rows->window->stretches[i].values + cursor->sample++ * width : NULL;
        if (mpq_equal(cursor->tick_time, rows->time)) {
            move_to_tick(rows, i, cursor->tick + 1);
        }
    }
    return true;
}

void append_sample(GString *out, const Shape *shape, const double *values, const char *between,
                   const char *quote) {
    if (!shape) {
        g_string_append(out, isfinite(*values) ? "" : quote);
        g_string_append(out, number_text(*values).text);
        g_string_append(out, isfinite(*values) ? "" : quote);
        return;
    }
    for (int64_t i = 0; i < shape->length; i++) {
        g_string_append(out, i ? between : "[");
        append_sample(out, shape->element, values + i * shape_width(shape->element), between,
                      quote);
    }
    g_string_append_c(out, ']');
}
