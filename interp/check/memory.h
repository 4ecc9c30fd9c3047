// The memory that a program's delay lines and tables need, by its intervals.
#pragma once

#include "typing/intervals/typing.h"

typedef struct {
    size_t delay_lines;     // signals that `@` or `mem` reads: each needs one line
    size_t variable_lines;  // those whose delay is not a constant
    size_t unbounded_lines; // those of them with no usable bound; they count no bytes
    size_t tables;
    double delay_bytes, table_bytes;
} MemoryNeed;

MemoryNeed memory_need(const Typing *typing);
