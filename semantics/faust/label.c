#include "semantics/faust/label.h"

#include <stdbool.h>
#include <string.h>

// Appends text from `label`, without its escapes, up to the first `stop` outside brackets, and
// returns where it stopped.
static const char *read_until(const char *label, char stop, GString *text) {
    for (int depth = 0; *label && (*label != stop || depth > 0); label++) {
        if (*label == '\\' && label[1]) {
            label++;
        } else if (stop == ']') {
            depth += (*label == '[') - (*label == ']');
        }
        g_string_append_c(text, *label);
    }
    return label;
}

// Appends the next plain text and the metadata after it, and returns the rest of the label.
static const char *read_section(const char *label, GString *plain, GString *metadata) {
    label = read_until(label, '[', plain);
    label = *label ? read_until(label + 1, ']', metadata) : label;
    return *label ? label + 1 : label;
}

char *label_without_metadata(const char *label) {
    GString *plain = g_string_new(NULL);
    g_autoptr(GString) metadata = g_string_new(NULL);
    while (*label) {
        label = read_section(label, plain, metadata);
    }
    return g_strstrip(g_string_free(plain, FALSE));
}

char *label_metadata(const char *label, const char *key) {
    g_autoptr(GString) plain = g_string_new(NULL);
    while (*label) {
        g_autoptr(GString) metadata = g_string_new(NULL);
        label = read_section(label, plain, metadata);
        g_auto(GStrv) halves = g_strsplit(metadata->str, ":", 2);
        if (halves[0] && halves[1] && g_str_equal(g_strstrip(halves[0]), key)) {
            return g_strdup(g_strstrip(halves[1]));
        }
    }
    return NULL;
}

char label_layout(const char *label) {
    char layout = g_ascii_tolower(label[0]);
    bool is_layout = layout == 'h' || layout == 'v' || layout == 't';
    return (char)(is_layout && label[1] == ':' ? layout : '\0');
}

const Path *path_enter(ByteTable *paths, const Path *parent, char layout, const char *label) {
    g_autofree char *key =
        g_strdup_printf("%u%c%s", parent ? parent->id : 0, layout ? layout : ' ', label);
    ByteEntry *entry = byte_table_enter(paths, key, strlen(key));
    if (!entry->value) {
        const char *name = arena_own(paths->arena, label_without_metadata(label), g_free);
        Path path = {parent, name, arena_strdup(paths->arena, label), layout,
                     g_hash_table_size(paths->entries)};
        entry->value = ARENA_COPY(paths->arena, path);
    }
    return entry->value;
}

const Path *path_of_widget(ByteTable *paths, const Path *group, const char *label) {
    for (;;) {
        const char *slash = strchrnul(label, '/');
        if (label_layout(label)) {
            g_autofree char *name = g_strndup(label + 2, (gsize)(slash - label - 2));
            group = path_enter(paths, group, label_layout(label), name);
        } else if (g_str_has_prefix(label, "../")) {
            group = group ? group->parent : NULL;
        } else if (*label == '/') {
            group = NULL;
        } else if (!g_str_has_prefix(label, "./")) {
            return path_enter(paths, group, '\0', label);
        }
        label = *slash ? slash + 1 : slash;
    }
}

char *path_text(const Path *path) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (; path; path = path->parent) {
        if (*path->name || !path->layout) {
            g_ptr_array_add(names, (char *)path->name);
        }
    }
    GString *text = g_string_new(NULL);
    for (guint i = names->len; i-- > 0;) {
        g_string_append_c(text, '/');
        g_string_append(text, names->pdata[i]);
    }
    return g_string_free(text, FALSE);
}
