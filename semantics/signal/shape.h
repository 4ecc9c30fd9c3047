// The dimensions of a sample. NULL is a scalar. A sample is stored flat, last index fastest, so
// repeating a smaller operand to fit is reading its number `i % width`.
#pragma once

#include "semantics/base/arena.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct Shape {
    int64_t length;
    const struct Shape *element;
    int64_t width; // numbers in all, saturating at INT32_MAX
} Shape;

static inline int64_t shape_width(const Shape *shape) {
    return shape ? shape->width : 1;
}

const Shape *shape_vector(Arena *arena, int64_t length, const Shape *element);
bool shape_equal(const Shape *a, const Shape *b);
// Whether `inner` is `outer`, or its inner dimensions, or a scalar.
bool shape_fits(const Shape *inner, const Shape *outer);
// "[2][3]", or "" for a scalar.
const char *shape_text(Arena *arena, const Shape *shape);
