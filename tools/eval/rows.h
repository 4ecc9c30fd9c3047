// A window as rows: one for each time at which some signal has a tick or a sample.
#pragma once

#include "tools/eval/writer.h"

typedef struct {
    const Sheet *sheet;
    const Window *window;
    mpq_ptr time;          // of the current row
    const double **values; // of each signal in the current row; NULL where it has no sample
    struct RowCursor *cursors;
} Rows;

Rows rows_new(const Sheet *sheet);
void rows_start(Rows *rows, const Window *window);
// Moves to the next row; false at the end of the window.
bool rows_next(Rows *rows);

// Appends a sample as "1", "[1 2]" or "[[1 2] [3 4]]", with `between` for the space. A number that
// is not finite has `quote` on each side.
void append_sample(GString *out, const Shape *shape, const double *values, const char *between,
                   const char *quote);
