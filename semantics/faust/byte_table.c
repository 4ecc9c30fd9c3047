#include "semantics/faust/byte_table.h"

#include <string.h>

static uint64_t stir(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * UINT64_C(0xD6E8FEB86659FD93);
    return hash ^ hash >> 29;
}

uint32_t hash_bytes(const void *bytes, size_t size) {
    const unsigned char *next = bytes;
    uint64_t hash = size;
    uint64_t word = 0;
    for (; size >= sizeof word; size -= sizeof word, next += sizeof word) {
        memcpy(&word, next, sizeof word);
        hash = stir(hash, word);
    }
    for (word = 0; size > 0; size--) {
        word = word << 8 | *next++;
    }
    return (uint32_t)(stir(hash, word) >> 16);
}

static guint hash_entry(const void *entry) {
    return ((const ByteEntry *)entry)->hash;
}

static gboolean equal_entries(const void *first, const void *second) {
    const ByteEntry *a = first;
    const ByteEntry *b = second;
    return a->size == b->size && memcmp(a->bytes, b->bytes, a->size) == 0;
}

ByteTable byte_table_new(Arena *arena) {
    return (ByteTable){arena, arena_table(arena, hash_entry, equal_entries)};
}

ByteEntry *byte_table_enter(ByteTable *table, const void *bytes, size_t size) {
    ByteEntry key = {bytes, (uint32_t)size, hash_bytes(bytes, size), NULL};
    ByteEntry *entry = g_hash_table_lookup(table->entries, &key);
    if (!entry) {
        key.bytes = arena_strndup(table->arena, bytes, size);
        entry = ARENA_COPY(table->arena, key);
        g_hash_table_add(table->entries, entry);
    }
    return entry;
}

const char *byte_table_intern(ByteTable *table, const char *text) {
    return byte_table_enter(table, text, strlen(text))->bytes;
}
