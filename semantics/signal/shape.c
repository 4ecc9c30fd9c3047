#include "semantics/signal/shape.h"

#include <inttypes.h>

const Shape *shape_vector(Arena *arena, int64_t length, const Shape *element) {
    Shape *shape = ARENA_NEW(arena, Shape, 1);
    length = MIN(length, INT32_MAX);
    *shape = (Shape){length, element, MIN(length * shape_width(element), INT32_MAX)};
    return shape;
}

bool shape_equal(const Shape *a, const Shape *b) {
    while (a != b && a && b && a->length == b->length) {
        a = a->element;
        b = b->element;
    }
    return a == b;
}

bool shape_fits(const Shape *inner, const Shape *outer) {
    while (inner && outer && !shape_equal(inner, outer)) {
        outer = outer->element;
    }
    return !inner || outer;
}

const char *shape_text(Arena *arena, const Shape *shape) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (; shape; shape = shape->element) {
        g_string_append_printf(text, "[%" PRId64 "]", shape->length);
    }
    return arena_strdup(arena, text->str);
}
