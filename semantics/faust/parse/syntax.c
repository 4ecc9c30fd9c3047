#include "semantics/faust/parse/syntax.h"

enum { SEARCHED_IN_ORDER = 16 };

static const char *const CLOCK_NAMES[] = {[CLOCK_ONDEMAND] = "ondemand",
                                          [CLOCK_UPSAMPLING] = "upsampling",
                                          [CLOCK_DOWNSAMPLING] = "downsampling"};

int clock_named(const char *name) {
    int kind = CLOCK_DOWNSAMPLING;
    while (kind >= 0 && !g_str_equal(CLOCK_NAMES[kind], name)) {
        kind--;
    }
    return kind;
}

const char *clock_keyword(ClockKind kind) {
    return CLOCK_NAMES[kind];
}

Block *block_new(Arena *arena, const Definition *definitions, size_t count) {
    Block *block = ARENA_NEW(arena, Block, 1);
    block->count = (uint32_t)count;
    block->definitions = arena_copy(arena, definitions, count * sizeof *definitions);
    if (count > SEARCHED_IN_ORDER) {
        block->index = arena_table(arena, NULL, NULL);
        for (size_t i = 0; i < count; i++) {
            g_hash_table_insert(block->index, (char *)definitions[i].name, GSIZE_TO_POINTER(i + 1));
        }
    }
    return block;
}

int64_t block_find(const Block *block, const char *name) {
    if (block->index) {
        return (int64_t)GPOINTER_TO_SIZE(g_hash_table_lookup(block->index, name)) - 1;
    }
    int64_t position = (int64_t)block->count - 1;
    while (position >= 0 && block->definitions[position].name != name) {
        position--;
    }
    return position;
}
