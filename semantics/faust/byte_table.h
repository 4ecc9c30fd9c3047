// A hash table whose keys are runs of bytes: names, and the keys of memos.
#pragma once

#include "semantics/base/arena.h"

#include <stdint.h>

typedef struct {
    const void *bytes; // a copy, aligned and followed by a NUL
    uint32_t size;
    uint32_t hash;
    void *value; // NULL in a new entry
} ByteEntry;

typedef struct {
    Arena *arena;
    GHashTable *entries;
} ByteTable;

ByteTable byte_table_new(Arena *arena);
// The entry for a key, added if there is none.
ByteEntry *byte_table_enter(ByteTable *table, const void *bytes, size_t size);
// One pointer for all equal strings.
const char *byte_table_intern(ByteTable *table, const char *text);

uint32_t hash_bytes(const void *bytes, size_t size);
