#include "interp/mmm/heap.h"

enum { LEAST_GROWTH = 256 << 10 };

Object *mmm_heap_add(Heap *heap, size_t count) {
    Object *object = g_try_malloc0(object_bytes(count));
    if (object) {
        object->next = heap->objects;
        object->count = count;
        heap->objects = object;
        heap->bytes += object_bytes(count);
    }
    return object;
}

static void reach(GPtrArray *pending, Object *object) {
    if (object && !object->marked) {
        object->marked = true;
        g_ptr_array_add(pending, object);
    }
}

static void mark(Object *const *roots, size_t root_count) {
    g_autoptr(GPtrArray) pending = g_ptr_array_new();
    for (size_t i = 0; i < root_count; i++) {
        reach(pending, roots[i]);
    }
    while (pending->len > 0) {
        const Object *object = g_ptr_array_steal_index(pending, pending->len - 1);
        for (size_t i = 0; i < object->count; i++) {
            ValueKind kind = object->values[i].kind;
            if (kind == VALUE_TUPLE || kind == VALUE_CLOSURE || kind == VALUE_CELL ||
                kind == VALUE_STATE) {
                reach(pending, object->values[i].object);
            }
        }
    }
}

static void sweep(Heap *heap) {
    for (Object **link = &heap->objects; *link;) {
        Object *object = *link;
        if (object->marked) {
            object->marked = false;
            link = &object->next;
        } else {
            *link = object->next;
            heap->bytes -= object_bytes(object->count);
            g_free(object);
        }
    }
    heap->bytes_kept = heap->bytes;
}

void mmm_heap_collect(Heap *heap, Object *const *roots, size_t root_count) {
    if (heap->bytes > heap->bytes_kept + heap->bytes_kept / 2 + LEAST_GROWTH) {
        mark(roots, root_count);
        sweep(heap);
    }
}

void mmm_heap_clear(Heap *heap) {
    sweep(heap);
}
