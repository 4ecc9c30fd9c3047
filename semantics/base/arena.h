// Memory that is freed all at once.
#pragma once

#include <glib.h>
#include <stddef.h>

typedef struct Arena Arena;

Arena *arena_new(void);
// Runs the cleanups, latest first, then frees the memory.
void arena_free(Arena *arena);

// Zeroed, and aligned for any pointer, integer or double.
void *arena_alloc(Arena *arena, size_t size) G_GNUC_MALLOC __attribute__((returns_nonnull));
void *arena_copy(Arena *arena, const void *bytes, size_t size);
char *arena_strndup(Arena *arena, const char *text, size_t length);
char *arena_strdup(Arena *arena, const char *text);
char *arena_printf(Arena *arena, const char *format, ...) G_GNUC_PRINTF(2, 3);
size_t arena_size(const Arena *arena);

// Makes the arena own `object`, and returns it.
void *arena_own(Arena *arena, void *object, GDestroyNotify cleanup);
GArray *arena_array(Arena *arena, size_t element_size);
GPtrArray *arena_pointers(Arena *arena);
GString *arena_string(Arena *arena);
GHashTable *arena_table(Arena *arena, GHashFunc hash, GEqualFunc equal);

#define ARENA_NEW(arena, Type, count) ((Type *)arena_alloc((arena), sizeof(Type) * (size_t)(count)))

// A copy of a variable or of a compound literal.
#define ARENA_COPY(arena, ...)                                                                     \
    ((__typeof__(__VA_ARGS__) *)arena_copy((arena), &(__VA_ARGS__), sizeof(__VA_ARGS__)))

// Zeroed memory for a `g_autofree` variable, where an arena would cost too much. It is not g_new0
// because clang-tidy 14 does not know `g_autofree`, and takes that for a leak.
void *scratch_alloc(size_t count, size_t size);
#define SCRATCH_NEW(Type, count) ((Type *)scratch_alloc((count), sizeof(Type)))

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Arena, arena_free)
