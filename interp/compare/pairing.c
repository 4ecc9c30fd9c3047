#include "interp/compare/pairing.h"

#include <string.h>

// From the closest likeness to the loosest. A compiler puts the program's name before the paths
// that have no common group, and two controls may differ in nothing but their ranges.
typedef enum { BY_PATH, BY_PATH_BELOW_ROOT, BY_LABEL, BY_RANGE_ALONE } Likeness;

static const char *part_of(const char *path, Likeness likeness, bool is_theirs) {
    const char *part = path;
    if (likeness == BY_PATH_BELOW_ROOT && is_theirs && *path) {
        part = strchr(path + 1, '/');
    } else if (likeness >= BY_LABEL) {
        part = likeness == BY_LABEL ? strrchr(path, '/') : "";
    }
    return part ? part : path;
}

// The compiler writes an empty label as 0x00, and has its own ways with blanks.
static char *key_of(Arena *arena, const Control *control, Likeness likeness, bool is_theirs,
                    bool with_range) {
    g_autoptr(GString) key = g_string_new(NULL);
    for (const char *at = part_of(control->path, likeness, is_theirs); *at; at++) {
        if (!g_ascii_isspace(*at)) {
            g_string_append_c(key, *at);
        }
    }
    g_string_replace(key, "/0x00", "", 0);
    g_string_truncate(key, key->len - g_str_has_suffix(key->str, "/"));
    if (with_range) {
        g_string_append_printf(key, " %a %a %a", (float)control->init + 0.0,
                               (float)control->min + 0.0, (float)control->max + 0.0);
    }
    return arena_strdup(arena, key->str);
}

typedef struct {
    const GArray *ours, *theirs;
    size_t *partners;
    bool *taken;
} Pairing;

static void pair_alike(const Pairing *pairing, Likeness likeness, bool with_range) {
    g_autoptr(Arena) arena = arena_new();
    GHashTable *queues = arena_table(arena, g_str_hash, g_str_equal);
    for (size_t i = pairing->theirs->len; i-- > 0;) {
        char *key =
            key_of(arena, &g_array_index(pairing->theirs, Control, i), likeness, true, with_range);
        if (!g_hash_table_contains(queues, key)) {
            g_hash_table_insert(queues, key, arena_pointers(arena));
        }
        if (!pairing->taken[i]) {
            g_ptr_array_add(g_hash_table_lookup(queues, key), &pairing->taken[i]);
        }
    }
    for (size_t i = 0; i < pairing->ours->len; i++) {
        GPtrArray *queue =
            g_hash_table_lookup(queues, key_of(arena, &g_array_index(pairing->ours, Control, i),
                                               likeness, false, with_range));
        if (pairing->partners[i] == NO_PARTNER && queue && queue->len) {
            bool *partner = g_ptr_array_steal_index(queue, queue->len - 1);
            *partner = true;
            pairing->partners[i] = (size_t)(partner - pairing->taken);
        }
    }
}

size_t *pair_controls(Arena *arena, const GArray *ours, const GArray *theirs) {
    Pairing pairing = {ours, theirs, ARENA_NEW(arena, size_t, ours->len),
                       ARENA_NEW(arena, bool, theirs->len)};
    for (size_t i = 0; i < ours->len; i++) {
        pairing.partners[i] = NO_PARTNER;
    }
    for (Likeness likeness = 0; likeness < BY_RANGE_ALONE; likeness++) {
        pair_alike(&pairing, likeness, true);
        pair_alike(&pairing, likeness, false);
    }
    pair_alike(&pairing, BY_RANGE_ALONE, true);
    return pairing.partners;
}
