// The paths of widgets in the user interface.
#pragma once

#include "semantics/faust/byte_table.h"

// A group or a widget, within the groups around it. Equal paths are one pointer; NULL is the top.
typedef struct Path {
    const struct Path *parent;
    const char *name;  // its label without metadata or blanks at its ends
    const char *label; // as it is written
    char layout;       // 'h', 'v' or 't' for a group; '\0' for a widget
    uint32_t id;       // from 1
} Path;

const Path *path_enter(ByteTable *paths, const Path *parent, char layout, const char *label);
// The path of a widget, whose label may start with "/", "./", "../" and groups such as "h:name/".
const Path *path_of_widget(ByteTable *paths, const Path *group, const char *label);
// "/group/label". Groups with no name are left out.
char *path_text(const Path *path);

// The layout that a label starts with, as in "h:name", or '\0'.
char label_layout(const char *label);
char *label_without_metadata(const char *label);
// The value of "[key:value]" in a label, or NULL.
char *label_metadata(const char *label, const char *key);
