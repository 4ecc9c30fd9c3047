// The lines of a text file of any length, in any of the encodings that text_file.h takes.
#pragma once

#include "semantics/base/context.h"

typedef struct LineReader LineReader;

// The arena owns the reader. Returns NULL after reporting an error.
LineReader *line_reader_open(Arena *arena, Context *context, const char *path);
// The next line without its end, valid until the next call. NULL at the end, or after an error.
const char *line_reader_next(LineReader *reader);
