// Program texts, and places in them.
#pragma once

#include "semantics/base/arena.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const char *path; // as text
    const char *file; // the same as the system has it, which need not be UTF-8
    const char *text; // valid UTF-8 with LF line ends, no NUL inside and one at the end
    uint32_t length;
    uint32_t line_count;
    const uint32_t *line_starts;
    bool is_library; // reached through an import: findings in it also point at the user's line
} Source;

// The bytes [start, end) of a source. `source` is NULL for a finding that has no place.
typedef struct {
    const Source *source;
    uint32_t start, end;
} Span;

// Where a signal was written, and the chain of definitions that led there.
typedef struct Origin {
    Span span;
    const char *definition;      // the definition that holds `span`, or NULL
    const struct Origin *caller; // where that definition was used, or NULL
} Origin;

// Both count from 1; a column is a character, not a byte.
typedef struct {
    uint32_t line, column;
} Position;

// `text` must already be in the form that Source promises.
Source *source_new(Arena *arena, const char *path, const char *text, size_t length);
static inline bool same_place(Span a, Span b) {
    return a.source == b.source && a.start == b.start;
}

Position span_position(Span span);
Span span_join(Span first, Span last);
// The innermost place of the chain that is not in a library; failing that, the outermost.
const Origin *origin_in_user_code(const Origin *origin);
