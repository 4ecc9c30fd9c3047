#include "interp/stimuli/control_changes.h"

#include "semantics/base/number_text.h"
#include "semantics/base/suggestion.h"

#include <string.h>

enum { MOST_LISTED = 12 };

bool path_has_tail(const char *path, const char *name) {
    if (!g_str_has_suffix(path, name)) {
        return false;
    }
    const char *tail = path + strlen(path) - strlen(name);
    return tail == path || *tail == '/' || tail[-1] == '/';
}

// The distinct paths that end in `name`; all of them, for NULL.
static GPtrArray *paths_ending_in(Arena *arena, const Graph *graph, const char *name) {
    GPtrArray *paths = arena_pointers(arena);
    GHashTable *seen = arena_table(arena, g_str_hash, g_str_equal);
    for (size_t i = 0; i < graph->controls->len; i++) {
        char *path = (char *)graph_control(graph, i)->path;
        if ((!name || path_has_tail(path, name)) && g_hash_table_add(seen, path)) {
            g_ptr_array_add(paths, path);
        }
    }
    return paths;
}

static const char *list_of(Arena *arena, const GPtrArray *paths) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < MIN(paths->len, MOST_LISTED); i++) {
        g_string_append_printf(text, "%s%s", i ? ", " : "", (char *)g_ptr_array_index(paths, i));
    }
    return arena_printf(arena, "%s%s", text->str, paths->len > MOST_LISTED ? ", ..." : "");
}

static void refuse_unknown(Arena *arena, const Graph *graph, const char *name) {
    GPtrArray *all = paths_ending_in(arena, graph, NULL);
    Suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < all->len; i++) {
        const char *path = g_ptr_array_index(all, i);
        suggestion_offer(&suggestion, path);
        for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
            suggestion_offer(&suggestion, slash + 1);
        }
    }
    const char *help = suggestion.best ? suggestion_text(&suggestion, arena)
                       : all->len      ? arena_printf(arena, "; it has %s", list_of(arena, all))
                                       : "; it has none";
    report_usage(graph->context, "--set: the program has no control `%s`%s", name, help);
}

// A whole path wins over the longer ones that end in it.
static const char *find_path(const Graph *graph, const char *name) {
    g_autoptr(Arena) scratch = arena_new();
    GPtrArray *paths = paths_ending_in(scratch, graph, name);
    for (size_t i = 0; i < paths->len; i++) {
        const char *path = g_ptr_array_index(paths, i);
        if (paths->len == 1 || g_str_equal(path, name) || (*path && g_str_equal(path + 1, name))) {
            return path;
        }
    }
    if (paths->len) {
        report_usage(graph->context, "--set: `%s` is ambiguous: it ends %s", name,
                     list_of(scratch, paths));
    } else {
        refuse_unknown(scratch, graph, name);
    }
    return NULL;
}

static bool admits(const Control *control, double value) {
    bool in_range =
        fmin(control->min, control->max) <= value && value <= fmax(control->min, control->max);
    return control->widget == WIDGET_SLIDER ? in_range || value == control->init
                                            : value == 0 || value == 1;
}

// Faust allows two widgets of one path. Each that can take the value does.
static bool add_change(const Graph *graph, const char *path, ControlChange change,
                       GArray *changes) {
    const Control *refuser = NULL;
    size_t before = changes->len;
    for (change.control = 0; change.control < graph->controls->len; change.control++) {
        const Control *control = graph_control(graph, change.control);
        if (g_str_equal(control->path, path) && admits(control, change.value)) {
            g_array_append_val(changes, change);
        } else if (g_str_equal(control->path, path)) {
            refuser = control;
        }
    }
    if (changes->len > before || !refuser) {
        return true;
    }
    return report_usage(graph->context, "--set: %s is outside the range of %s, which is %s %s %s",
                        number_text(change.value).text, path, number_text(refuser->min).text,
                        refuser->widget == WIDGET_SLIDER ? "to" : "or",
                        number_text(refuser->max).text);
}

bool control_change_add(const Graph *graph, const char *name, ControlChange change,
                        GArray *changes) {
    const char *path = find_path(graph, name);
    return path && add_change(graph, path, change, changes);
}

static bool parse_setting(const Graph *graph, const char *setting, GArray *changes) {
    g_autofree char *name = g_strdup(setting);
    char *value = strrchr(name, '=');
    char *tick = value ? strchr(value, '@') : NULL;
    if (tick) {
        *tick++ = '\0';
    }
    ControlChange change = {0};
    if (!value || !parse_double(value + 1, &change.value) ||
        (tick && !parse_integer(tick, 0, INT64_MAX / 4, &change.tick))) {
        return report_usage(graph->context, "--set %s: expected NAME=VALUE or NAME=VALUE@TICK",
                            setting);
    }
    *value = '\0';
    return control_change_add(graph, name, change, changes);
}

static int by_tick(const void *first, const void *second) {
    const ControlChange *a = first;
    const ControlChange *b = second;
    return (a->tick > b->tick) - (a->tick < b->tick);
}

bool control_changes_parse(Arena *arena, const Graph *graph, const StimulusSpec *spec,
                           Stimulus *stimulus) {
    GArray *changes = arena_array(arena, sizeof(ControlChange));
    for (size_t i = 0; spec->press > 0 && i < graph->controls->len; i++) {
        ControlChange press[] = {{0, i, 1}, {spec->press, i, 0}};
        if (graph_control(graph, i)->widget == WIDGET_BUTTON) {
            g_array_append_vals(changes, press, 2);
        }
    }
    for (const char *const *setting = spec->settings; setting && *setting; setting++) {
        if (!parse_setting(graph, *setting, changes)) {
            return false;
        }
    }
    // The sort is stable, so of two changes at one tick the later option wins.
    g_array_sort(changes, by_tick);
    stimulus->changes = (const ControlChange *)changes->data;
    stimulus->change_count = changes->len;
    return true;
}
