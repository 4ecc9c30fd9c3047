// How the numbers of a stored type are nested. Equal layouts are the same pointer.
//
// A `fn` may be generic in what it stores. Each use of it has an instance: the tuple of the layouts
// that its stored generic variables have there.
#pragma once

#include "typing/mmm/types.h"

typedef struct Layout {
    bool is_tuple;
    uint32_t count;
    const struct Layout **parts;
    int64_t width; // numbers in all
    int64_t size;  // numbers and tuples in all
    int depth;
} Layout;

typedef struct Layouts Layouts;

// The context owns them.
Layouts *mmm_layouts_new(Context *context);

// The layout of `type` within `instance`, which is NULL outside any generic `fn`. A type that
// nothing determines is a number. Returns NULL after reporting a limit at `span`.
const Layout *mmm_layout(Layouts *layouts, Type *type, const Layout *instance, Span span);

// Sets `instance` to that of the `fn` that `name` refers to, from within `instance`. Returns false
// after reporting a limit.
bool mmm_enter_instance(Layouts *layouts, const Term *name, const Layout **instance);
