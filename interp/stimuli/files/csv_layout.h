// What the first lines of a CSV file say of its layout.
#pragma once

#include "interp/stimuli/files/csv_cells.h"
#include "semantics/base/context.h"

typedef struct {
    char delimiter;
    char mark;          // the decimal mark, or 0 while none was seen
    size_t first_line;  // the index of the first that holds samples
    size_t cell_count;  // in a row
    size_t time_column; // SIZE_MAX if there is none
    bool is_trace;      // has the header that `eval` writes
} CsvLayout;

// `wanted` is the number of signals that the file can feed. Returns false after reporting a file
// that holds no numbers, or that could be read in two ways.
bool csv_find_layout(Context *context, const char *path, const GPtrArray *lines, size_t wanted,
                     CsvLayout *layout);

// Blank, only delimiters, or a comment.
bool csv_line_is_empty(const char *line);
