#include "interp/compare/judging/hashes.h"

#include "interp/stream/running/cell_bits.h"

uint64_t scrambled(uint64_t state, uint64_t word) {
    uint64_t x = (state ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    x = (x ^ x >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    return x ^ x >> 32;
}

uint64_t hash_with(uint64_t hash, double value) {
    return scrambled(hash + 1, bits_of(value));
}

GHashTable *hash_set_new(Arena *arena) {
    return arena_own(arena, g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
                     (GDestroyNotify)g_hash_table_unref);
}

bool hash_set_add(GHashTable *set, uint64_t hash) {
    return g_hash_table_add(set, g_memdup2(&hash, sizeof hash));
}
