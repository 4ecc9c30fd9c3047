// Lists of words, such as options and command lines. One grows in a GPtrArray, which does not own
// its words. A finished one ends with NULL, and NULL stands for an empty one.
#pragma once

#include "semantics/base/arena.h"

#include <stdbool.h>
#include <string.h>

// GLib takes lists and words that it only reads without const.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wcast-qual"
static inline size_t words_count(const char *const *words) {
    return words ? g_strv_length((char **)words) : 0;
}

static inline const char *const *words_copy(Arena *arena, const char *const *words) {
    return arena_own(arena, g_strdupv((char **)words), (GDestroyNotify)g_strfreev);
}

static inline void words_add(GPtrArray *list, const char *word) {
    g_ptr_array_add(list, (char *)word);
}
#pragma GCC diagnostic pop

static inline void words_add_pair(GPtrArray *list, const char *option, const char *value) {
    words_add(list, option);
    words_add(list, value);
}

static inline void words_add_all(GPtrArray *list, const char *const *words) {
    for (; words && *words; words++) {
        words_add(list, *words);
    }
}

// The option before each of the values.
static inline void words_add_each(GPtrArray *list, const char *option, const char *const *values) {
    for (; values && *values; values++) {
        words_add_pair(list, option, *values);
    }
}

// Unless the list has it already.
static inline void words_add_once(GPtrArray *list, const char *word) {
    if (!g_ptr_array_find_with_equal_func(list, word, g_str_equal, NULL)) {
        words_add(list, word);
    }
}

// A list of copies of the words, all in `arena`.
static inline GPtrArray *words_keep(Arena *arena, const GPtrArray *list) {
    GPtrArray *kept = arena_pointers(arena);
    for (size_t i = 0; i < list->len; i++) {
        words_add(kept, arena_strdup(arena, list->pdata[i]));
    }
    return kept;
}

static inline const char *const *words_finish(GPtrArray *list) {
    words_add(list, NULL);
    return (const char *const *)list->pdata;
}

// For sorting a list.
static inline int compare_words(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}
