// The cells of one line of a CSV file, and the numbers in them.
#pragma once

#include "semantics/base/arena.h"

#include <stdbool.h>

// Two delimiters that are not characters.
enum { CSV_BLANKS = ' ', CSV_ONE_COLUMN = '\n' };

typedef struct {
    const char *text; // unquoted and trimmed
    size_t column;    // where it starts in the line, from 1
} CsvCell;

typedef struct {
    GString *storage;
    GArray *cells; // of CsvCell
} CsvRow;

CsvRow csv_row_new(Arena *arena);
void csv_split(CsvRow *row, const char *line, char delimiter);

static inline const CsvCell *csv_cell(const CsvRow *row, size_t index) {
    return &g_array_index(row->cells, CsvCell, index);
}

// Appends a cell's numbers to `values` (which may be NULL): one, or those of a vector `[1 2]`.
// Returns false if it holds anything else. `*mark` is the file's decimal mark; while it is 0, the
// first that is met sets it.
bool csv_numbers(const char *text, char *mark, GArray *values);
// A number, or a fraction as in the time column of `eval`.
bool csv_time(const char *text, char *mark, double *time);
