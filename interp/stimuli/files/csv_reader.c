#include "interp/stimuli/files/csv_layout.h"
#include "interp/stimuli/files/line_reader.h"
#include "interp/stimuli/files/sample_readers.h"

#include <string.h>

// The layout is judged on this much of the file.
enum { LINES_SNIFFED = 200, BYTES_SNIFFED = 1 << 20 };

typedef struct {
    LineReader *lines;
    GPtrArray *sniffed;
    size_t line; // the index of the next
    CsvLayout layout;
    CsvRow row;
    GArray *numbers;
    size_t *gap_line; // by channel: the first line that left it empty, or 0
    bool warned_of_gap;
} CsvReader;

static bool refuse(const SampleFile *file, size_t line, size_t column, const char *cause) {
    return report_usage(file->context, "%s:%zu:%zu: %s", file->path, line, column, cause);
}

static bool refuse_cell(const SampleFile *file, const CsvCell *cell) {
    const CsvReader *reader = file->reader;
    char any_mark = 0;
    const char *cause = csv_numbers(cell->text, &any_mark, NULL)
                            ? "has another decimal mark than the numbers before it"
                            : "is not a number";
    return refuse(file, reader->line, cell->column,
                  arena_printf(file->arena, "`%.40s` %s", cell->text, cause));
}

// Beside a time column, an empty cell is a time at which the signal has no sample. Without one, it
// can only be the end of a column: to skip it would shift the rest.
static bool pass_gap(SampleFile *file, size_t line, size_t column) {
    CsvReader *reader = file->reader;
    if (reader->layout.time_column == SIZE_MAX) {
        return refuse(
            file, line, column,
            "this column has an empty cell here, but more numbers below; write 0 for silence");
    }
    if (!reader->layout.is_trace && !reader->warned_of_gap) {
        report(file->context, SEVERITY_WARNING, "input", (Span){0},
               "%s:%zu: an empty cell is no sample, so the next in its column takes its place; "
               "write 0 for silence",
               file->path, line);
    }
    reader->warned_of_gap = true;
    return true;
}

static bool read_cell(SampleFile *file, size_t channel, const CsvCell *cell) {
    CsvReader *reader = file->reader;
    size_t *gap = &reader->gap_line[channel];
    if (!cell || !*cell->text) {
        *gap = *gap ? *gap : reader->line;
        return true;
    }
    if (*gap && !pass_gap(file, *gap, cell->column)) {
        return false;
    }
    reader->numbers->len = 0;
    if (!csv_numbers(cell->text, &reader->layout.mark, reader->numbers)) {
        return refuse_cell(file, cell);
    }
    fifo_push(&file->queues[channel], reader->numbers->data, reader->numbers->len);
    return true;
}

static bool read_row(SampleFile *file, const char *line) {
    CsvReader *reader = file->reader;
    CsvLayout *layout = &reader->layout;
    csv_split(&reader->row, line, layout->delimiter);
    size_t count = reader->row.cells->len;
    for (size_t c = layout->cell_count; c < count; c++) {
        if (*csv_cell(&reader->row, c)->text) {
            return refuse(file, reader->line, csv_cell(&reader->row, c)->column,
                          "this row has more cells than those before it");
        }
    }
    double time = 0;
    const CsvCell *when =
        layout->time_column < count ? csv_cell(&reader->row, layout->time_column) : NULL;
    if (when && !csv_time(when->text, &layout->mark, &time)) {
        return refuse_cell(file, when);
    }
    // A signal starts at time 0.
    for (size_t c = 0, channel = 0; time >= 0 && c < layout->cell_count; c++) {
        if (c != layout->time_column &&
            !read_cell(file, channel++, c < count ? csv_cell(&reader->row, c) : NULL)) {
            return false;
        }
    }
    return true;
}

static bool read_line(SampleFile *file) {
    CsvReader *reader = file->reader;
    const char *line = reader->line < reader->sniffed->len
                           ? g_ptr_array_index(reader->sniffed, reader->line)
                           : line_reader_next(reader->lines);
    reader->line++;
    return line && (csv_line_is_empty(line) || read_row(file, line));
}

// A fault in the lines at hand is reported now, even if the run would not reach it.
static bool read_more(SampleFile *file) {
    const CsvReader *reader = file->reader;
    bool more = read_line(file);
    while (more && reader->line < reader->sniffed->len) {
        more = read_line(file);
    }
    return more;
}

bool csv_reader_open(SampleFile *file, size_t wanted) {
    Arena *arena = file->arena;
    size_t errors = file->context->error_count;
    CsvReader *reader = ARENA_NEW(arena, CsvReader, 1);
    *reader = (CsvReader){.lines = line_reader_open(arena, file->context, file->path),
                          .sniffed = arena_pointers(arena),
                          .row = csv_row_new(arena),
                          .numbers = arena_array(arena, sizeof(double))};
    const char *line = NULL;
    for (size_t bytes = 0; reader->lines && reader->sniffed->len < LINES_SNIFFED &&
                           bytes < BYTES_SNIFFED && (line = line_reader_next(reader->lines));
         bytes += strlen(line)) {
        g_ptr_array_add(reader->sniffed, arena_strdup(arena, line));
    }
    if (file->context->error_count > errors ||
        !csv_find_layout(file->context, file->path, reader->sniffed, wanted, &reader->layout)) {
        return false;
    }
    reader->line = reader->layout.first_line;
    file->channels = reader->layout.cell_count - (reader->layout.time_column != SIZE_MAX);
    reader->gap_line = ARENA_NEW(arena, size_t, file->channels);
    file->read_more = read_more;
    file->reader = reader;
    return true;
}
