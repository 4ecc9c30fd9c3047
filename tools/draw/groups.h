// The uses of Faust definitions, as groups of the nodes that they have made.
#pragma once

#include "tools/draw/view.h"

typedef struct Group {
    struct Group *outer;
    const char *name;
    size_t number, size; // `size` counts the nodes that are shown, in inner groups too
    bool is_folded;
} Group;

// Sets the view's `groups`, and its `node_count` to what is drawn. A group with hardly any nodes,
// or with all those of the group round it, is left out.
void find_groups(Arena *arena, View *view, int64_t fold);
