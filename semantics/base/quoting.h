// Users' text, made fit to stand in a message.
#pragma once

#include "semantics/base/arena.h"

#include <stdint.h>

// Any bytes as one line of valid UTF-8 with no control character, cut to `longest` characters by
// an ellipsis in its middle.
const char *one_line(Arena *arena, const char *text, size_t longest);
// The words as a shell would need them, for a command that the user can paste.
const char *shell_words(Arena *arena, const char *const *words, size_t count);

// The ending of a noun that is counted.
static inline const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}
