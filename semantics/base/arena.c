#include "semantics/base/arena.h"

#include <string.h>

enum { CHUNK_SIZE = 64 * 1024, ALIGNMENT = _Alignof(max_align_t) };

typedef struct {
    void *object;
    GDestroyNotify cleanup;
} Owned;

struct Arena {
    GPtrArray *chunks;
    GArray *owned;
    char *next;
    size_t room;
    size_t size;
};

Arena *arena_new(void) {
    Arena *arena = g_new0(Arena, 1);
    arena->chunks = g_ptr_array_new_with_free_func(g_free);
    arena->owned = g_array_new(FALSE, FALSE, sizeof(Owned));
    return arena;
}

void arena_free(Arena *arena) {
    if (!arena) {
        return;
    }
    for (guint i = arena->owned->len; i-- > 0;) {
        Owned owned = g_array_index(arena->owned, Owned, i);
        owned.cleanup(owned.object);
    }
    g_array_unref(arena->owned);
    g_ptr_array_unref(arena->chunks);
    g_free(arena);
}

static char *add_chunk(Arena *arena, size_t size) {
    char *chunk = g_malloc0(size);
    g_ptr_array_add(arena->chunks, chunk);
    arena->size += size;
    return chunk;
}

void *arena_alloc(Arena *arena, size_t size) {
    size = (MAX(size, 1) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (size > CHUNK_SIZE / 4) {
        return add_chunk(arena, size);
    }
    if (size > arena->room) {
        arena->next = add_chunk(arena, CHUNK_SIZE);
        arena->room = CHUNK_SIZE;
    }
    void *memory = arena->next;
    arena->next += size;
    arena->room -= size;
    return memory;
}

void *arena_copy(Arena *arena, const void *bytes, size_t size) {
    void *copy = arena_alloc(arena, size);
    return size ? memcpy(copy, bytes, size) : copy;
}

char *arena_strndup(Arena *arena, const char *text, size_t length) {
    return memcpy(arena_alloc(arena, length + 1), text, length);
}

char *arena_strdup(Arena *arena, const char *text) {
    return arena_strndup(arena, text, strlen(text));
}

char *arena_printf(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return arena_strdup(arena, text);
}

size_t arena_size(const Arena *arena) {
    return arena->size;
}

void *arena_own(Arena *arena, void *object, GDestroyNotify cleanup) {
    Owned owned = {object, cleanup};
    g_array_append_val(arena->owned, owned);
    return object;
}

GArray *arena_array(Arena *arena, size_t element_size) {
    GArray *array = g_array_new(FALSE, TRUE, (guint)element_size);
    return arena_own(arena, array, (GDestroyNotify)g_array_unref);
}

GPtrArray *arena_pointers(Arena *arena) {
    return arena_own(arena, g_ptr_array_new(), (GDestroyNotify)g_ptr_array_unref);
}

static void free_string(void *string) {
    g_string_free(string, TRUE);
}

GString *arena_string(Arena *arena) {
    return arena_own(arena, g_string_new(NULL), free_string);
}

GHashTable *arena_table(Arena *arena, GHashFunc hash, GEqualFunc equal) {
    return arena_own(arena, g_hash_table_new(hash, equal), (GDestroyNotify)g_hash_table_unref);
}

void *scratch_alloc(size_t count, size_t size) {
    return g_malloc0_n(count, size);
}
