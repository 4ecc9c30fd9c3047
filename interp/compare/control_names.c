#include "interp/compare/control_names.h"

#include "interp/stimuli/control_changes.h"
#include "semantics/base/number_text.h"

#include <string.h>

enum { MOST_LISTED = 12 };

static const char *path_at(const GArray *controls, size_t index) {
    return g_array_index(controls, Control, index).path;
}

const char *control_name(Arena *arena, const GArray *controls, size_t index) {
    const char *path = path_at(controls, index);
    size_t count = 0;
    size_t number = 0;
    for (size_t i = 0; i < controls->len; i++) {
        count += g_str_equal(path_at(controls, i), path);
        number = i == index ? count : number;
    }
    return count > 1 ? arena_printf(arena, "%s#%zu", path, number) : path;
}

// An array of indexes. As for --set, a whole path wins over the longer ones that end in it.
static GArray *controls_ending_in(Arena *arena, const GArray *controls, const char *name) {
    GArray *whole = arena_array(arena, sizeof(size_t));
    GArray *tails = arena_array(arena, sizeof(size_t));
    for (size_t i = 0; i < controls->len; i++) {
        const char *path = path_at(controls, i);
        if (path_has_tail(path, name)) {
            g_array_append_val(tails, i);
        }
        if (g_str_equal(path, name) || (*path && g_str_equal(path + 1, name))) {
            g_array_append_val(whole, i);
        }
    }
    return whole->len ? whole : tails;
}

static GArray *controls_named(Arena *arena, const GArray *controls, const char *name) {
    GArray *found = controls_ending_in(arena, controls, name);
    const char *mark = strrchr(name, '#');
    int64_t number = 0;
    if (found->len || !mark || !parse_integer(mark + 1, 1, INT32_MAX, &number)) {
        return found;
    }
    g_autofree char *stem = g_strndup(name, (size_t)(mark - name));
    const GArray *sharing = controls_ending_in(arena, controls, stem);
    for (guint i = 0; i < sharing->len; i++) {
        size_t index = g_array_index(sharing, size_t, i);
        const char *numbered =
            arena_printf(arena, "%s#%" G_GINT64_FORMAT, path_at(controls, index), number);
        if (g_str_equal(control_name(arena, controls, index), numbered)) {
            g_array_append_val(found, index);
        }
    }
    return found;
}

// Returns why the name is not that of one control, or NULL.
static const char *find_control(Arena *arena, const ControlSide *side, const char *name,
                                size_t *index) {
    const GArray *found = *name ? controls_named(arena, side->controls, name) : NULL;
    *index = found && found->len ? g_array_index(found, size_t, 0) : NO_PARTNER;
    if (!found || found->len == 1) {
        return NULL;
    }
    size_t count = found->len ? found->len : side->controls->len;
    GString *list = arena_string(arena);
    for (size_t i = 0; i < MIN(count, MOST_LISTED); i++) {
        g_string_append_printf(
            list, "%s%s", i ? ", " : "",
            control_name(arena, side->controls, found->len ? g_array_index(found, size_t, i) : i));
    }
    g_string_append(list, count > MOST_LISTED ? ", ..." : count ? "" : "none");
    return found->len ? arena_printf(arena, "`%s` is ambiguous in %s: it ends %s", name, side->name,
                                     list->str)
                      : arena_printf(arena, "%s has no control `%s`; it has %s", side->name, name,
                                     list->str);
}

// A label may hold `=`, so each is tried.
bool read_control_pair(Context *context, const ControlSide sides[2], const char *text,
                       size_t indexes[2]) {
    g_autoptr(Arena) arena = arena_new();
    const char *fault = "expected NAME=OTHER";
    for (const char *sign = strchr(text, '='); sign && text[1]; sign = strchr(sign + 1, '=')) {
        g_autofree char *name = g_strndup(text, (size_t)(sign - text));
        fault = find_control(arena, &sides[0], name, &indexes[0]);
        fault = fault ? fault : find_control(arena, &sides[1], sign + 1, &indexes[1]);
        if (!fault) {
            return true;
        }
    }
    return report_usage(context, "--pair %s: %s", text, fault);
}

// An address, or a numbered bargraph.
static bool may_be_made_up(const char *label) {
    return (g_str_has_prefix(label, "0x") || strstr(label, "bargraph")) &&
           g_regex_match_simple("^(0x[0-9a-f]{6,}|[hv]bargraph[0-9]+)$", label, G_REGEX_RAW, 0);
}

void note_written_labels(Arena *arena, const char *path, GHashTable *written) {
    g_auto(GStrv) labels = g_strsplit(path, "/", -1);
    for (char **next = labels; *next; next++) {
        if (may_be_made_up(g_strstrip(*next))) {
            g_hash_table_add(written, (char *)arena_strdup(arena, *next));
        }
    }
}

const char *plain_path(Arena *arena, const char *path, GHashTable *written) {
    g_auto(GStrv) labels = g_strsplit(path, "/", -1);
    GString *plain = arena_string(arena);
    for (char **next = labels; *next; next++) {
        const char *label = g_strstrip(g_strdelimit(*next, "\t\r\n", ' '));
        bool is_made_up = g_str_equal(label, "0x00") ||
                          (may_be_made_up(label) && !g_hash_table_contains(written, label));
        label = is_made_up ? "" : label;
        if (*label || !next[1]) {
            g_string_append_c(plain, '/');
        }
        for (; *label; label++) {
            if (label[0] != ' ' || label[1] != ' ') {
                g_string_append_c(plain, *label);
            }
        }
    }
    return plain->str;
}
