// A queue of equal-sized elements, whose contents are always contiguous.
#pragma once

#include "semantics/base/arena.h"

typedef struct {
    GArray *array;
    size_t element_size;
    size_t head;
} Fifo;

static inline Fifo fifo_new(Arena *arena, size_t element_size) {
    return (Fifo){arena_array(arena, element_size), element_size, 0};
}

static inline size_t fifo_length(const Fifo *fifo) {
    return fifo->array->len - fifo->head;
}

// Valid until the next push, also across a drop.
static inline void *fifo_front(const Fifo *fifo) {
    return fifo->array->data ? fifo->array->data + fifo->head * fifo->element_size : NULL;
}

static inline void fifo_drop(Fifo *fifo, size_t count) {
    fifo->head += count;
}

static inline void fifo_push(Fifo *fifo, const void *elements, size_t count) {
    if (fifo->head > fifo_length(fifo)) {
        g_array_remove_range(fifo->array, 0, (guint)fifo->head);
        fifo->head = 0;
    }
    g_array_append_vals(fifo->array, elements, (guint)count);
}
