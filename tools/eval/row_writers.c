// The formats that have a row for each time: table, CSV and JSON.
#include "tools/eval/rows.h"

#include <jansson.h>
#include <string.h>

// A table's columns grow to fit this much; a wider vector just pushes the rest along.
enum { WIDEST_COLUMN = 60 };

typedef struct {
    const Sheet *sheet;
    Rows rows;
    GString *line;
    size_t *widths; // of a table's columns, time first
    char **keys;    // of a JSON row
    bool started;
} RowWriter;

static RowWriter *open_rows(const Sheet *sheet) {
    return ARENA_COPY(
        sheet->arena,
        (RowWriter){.sheet = sheet, .rows = rows_new(sheet), .line = arena_string(sheet->arena)});
}

static void flush_line(RowWriter *writer) {
    fwrite(writer->line->str, 1, writer->line->len, writer->sheet->output->stream);
    g_string_truncate(writer->line, 0);
}

// Column 0 is the time.
static void append_cell(RowWriter *writer, size_t column, bool heading) {
    const Sheet *sheet = writer->sheet;
    if (heading) {
        const char *name = column ? sheet_name(sheet, column - 1) : "time";
        append_printable(writer->line, name, strlen(name));
    } else if (column == 0) {
        rational_append(writer->line, writer->rows.time);
    } else if (writer->rows.values[column - 1]) {
        append_sample(writer->line, sheet_node(sheet, column - 1)->shape,
                      writer->rows.values[column - 1], " ", "");
    }
}

// ---- Table ----

static void *open_table(const Sheet *sheet) {
    RowWriter *writer = open_rows(sheet);
    writer->widths = ARENA_NEW(sheet->arena, size_t, sheet->signals->len + 1);
    return writer;
}

// Builds a line with its cells to the right of their columns, which it widens where it must.
static void lay_out(RowWriter *writer, bool heading) {
    GString *line = writer->line;
    g_string_truncate(line, 0);
    for (size_t column = 0; column <= writer->sheet->signals->len; column++) {
        size_t start = line->len;
        append_cell(writer, column, heading);
        size_t length = (size_t)g_utf8_strlen(line->str + start, -1);
        size_t *width = &writer->widths[column];
        *width = MAX(*width, MIN(length, WIDEST_COLUMN));
        for (size_t pad = (*width > length ? *width - length : 0) + (column ? 2 : 0); pad; pad--) {
            g_string_insert_c(line, (gssize)start, ' ');
        }
    }
    g_string_truncate(line, strlen(g_strchomp(line->str)));
    g_string_append_c(line, '\n');
}

static void write_heading(RowWriter *writer) {
    lay_out(writer, true);
    flush_line(writer);
    writer->started = true;
}

static void write_table(void *state, const Window *window) {
    RowWriter *writer = state;
    if (mpq_equal(window->start, window->end)) {
        return;
    }
    // The first window is measured before anything is printed.
    for (rows_start(&writer->rows, window); !writer->started && rows_next(&writer->rows);) {
        lay_out(writer, false);
    }
    if (!writer->started) {
        write_heading(writer);
    }
    for (rows_start(&writer->rows, window); rows_next(&writer->rows);) {
        lay_out(writer, false);
        flush_line(writer);
    }
}

static void close_table(void *state) {
    if (!((RowWriter *)state)->started) {
        write_heading(state);
    }
}

const Writer TABLE_WRITER = {open_table, write_table, close_table};

// ---- CSV. A signal's name is an identifier or a path of them, so nothing needs quotes. ----

static void write_csv_line(RowWriter *writer, bool heading) {
    for (size_t column = 0; column <= writer->sheet->signals->len; column++) {
        g_string_append(writer->line, column ? "," : "");
        append_cell(writer, column, heading);
    }
    g_string_append_c(writer->line, '\n');
    flush_line(writer);
}

static void *open_csv(const Sheet *sheet) {
    RowWriter *writer = open_rows(sheet);
    write_csv_line(writer, true);
    return writer;
}

static void write_csv(void *state, const Window *window) {
    RowWriter *writer = state;
    for (rows_start(&writer->rows, window); rows_next(&writer->rows);) {
        write_csv_line(writer, false);
    }
}

const Writer CSV_WRITER = {open_csv, write_csv, NULL};

// ---- JSON. The rows are streamed, since a run may not fit in memory. ----

static char *json_text(Arena *arena, json_t *value) {
    char *text = arena_own(arena, json_dumps(value, JSON_ENCODE_ANY), free);
    json_decref(value);
    return text;
}

static void *open_json(const Sheet *sheet) {
    RowWriter *writer = open_rows(sheet);
    writer->keys = ARENA_NEW(sheet->arena, char *, sheet->signals->len);
    json_t *outputs = json_array();
    for (size_t i = 0; i < sheet->signals->len; i++) {
        const Node *node = sheet_node(sheet, i);
        writer->keys[i] = json_text(sheet->arena, json_string(sheet_name(sheet, i)));
        json_array_append_new(outputs, json_pack("{ss ss ss sb}", "name", sheet_name(sheet, i),
                                                 "type", sheet_type(sheet, i), "rate",
                                                 rational_text(sheet->arena, node->rate), "clocked",
                                                 node->clock != BASE_CLOCK));
    }
    fprintf(sheet->output->stream, "{\"outputs\": %s,\n \"rows\": [",
            json_text(sheet->arena, outputs));
    return writer;
}

static void write_json(void *state, const Window *window) {
    RowWriter *writer = state;
    for (rows_start(&writer->rows, window); rows_next(&writer->rows); writer->started = true) {
        g_string_append(writer->line, writer->started ? ",\n  {\"time\": \"" : "\n  {\"time\": \"");
        rational_append(writer->line, writer->rows.time);
        g_string_append_c(writer->line, '"');
        for (size_t i = 0; i < writer->sheet->signals->len; i++) {
            if (writer->rows.values[i]) {
                g_string_append_printf(writer->line, ", %s: ", writer->keys[i]);
                append_sample(writer->line, sheet_node(writer->sheet, i)->shape,
                              writer->rows.values[i], ", ", "\"");
            }
        }
        g_string_append_c(writer->line, '}');
        flush_line(writer);
    }
}

static void close_json(void *state) {
    fputs("]}\n", ((RowWriter *)state)->sheet->output->stream);
}

const Writer JSON_WRITER = {open_json, write_json, close_json};
