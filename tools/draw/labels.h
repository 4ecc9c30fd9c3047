// What a drawing writes in its nodes, as Graphviz's HTML-like labels.
#pragma once

#include "tools/draw/view.h"

#define HAZARD_COLOUR "#dc2626"

static inline bool operand_is_clock(const Node *node, size_t index) {
    return index == 1 && node_crosses_clock(node);
}

// Any text, on one line of a label.
const char *label_text(Arena *arena, const char *text);
// The source's name, the operator, the type and the rate, and each hazard.
const char *node_label(Arena *arena, const View *view, NodeId id);
// The letter of this operand in the label, for its edge; '\0' where the edge needs none.
char edge_letter(const View *view, const Node *node, size_t index);
