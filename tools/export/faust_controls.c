#include "tools/export/faust_controls.h"

#include "tools/export/expression.h"

#include <string.h>

// A label has no escapes: a quote ends it, `[` opens metadata, `%i` is replaced by the value of i,
// and "h:" at its start makes it a group.
static bool is_special(const char *label, const char *c) {
    return *c == '"' || *c == '[' || g_ascii_iscntrl(*c) ||
           (*c == '%' && (g_ascii_isalnum(c[1]) || c[1] == '_' || c[1] == '{')) ||
           (*c == ':' && c == label + 1 && strchr("hvtHVT", label[0]));
}

static void append_label(char *label, GString *out) {
    g_strstrip(label);
    g_string_append(out, strspn(label, ".") == strlen(label) ? "/_" : "/");
    for (const char *c = label; *c; c++) {
        g_string_append_c(out, is_special(label, c) ? '_' : *c);
    }
}

static char *legal_path(Arena *arena, const char *path) {
    g_auto(GStrv) labels = g_strsplit(path + (*path == '/'), "/", -1);
    g_autoptr(GString) legal = g_string_new(*labels ? "" : "/_");
    for (char **label = labels; *label; label++) {
        append_label(*label, legal);
    }
    return arena_strdup(arena, legal->str);
}

// The compiler compares paths after replacing what a network address cannot hold.
static char *address_of(Arena *arena, const char *path) {
    return g_strdelimit(arena_strdup(arena, path), " #*,?[]{}()", '_');
}

const char **faust_control_paths(Arena *arena, const Graph *graph) {
    const char **paths = ARENA_NEW(arena, const char *, graph->controls->len);
    GHashTable *taken = arena_table(arena, g_str_hash, g_str_equal);
    for (size_t i = 0; i < graph->controls->len; i++) {
        paths[i] = legal_path(arena, graph_control(graph, i)->path);
        while (!g_hash_table_add(taken, address_of(arena, paths[i]))) {
            paths[i] = arena_printf(arena, "%s_%zu", paths[i], i);
        }
    }
    return paths;
}

static void append_path(const char *path, GString *out) {
    const char *label = path + 1;
    for (const char *slash = strchr(label, '/'); slash; slash = strchr(label, '/')) {
        g_string_append(out, "v:");
        g_string_append_len(out, label, slash + 1 - label);
        label = slash + 1;
    }
    g_string_append(out, label);
}

void append_widget(const Control *control, const char *path, GString *out) {
    static const char *const WIDGETS[] = {
        [WIDGET_SLIDER] = "hslider", [WIDGET_BUTTON] = "button", [WIDGET_CHECKBOX] = "checkbox"};
    g_string_append_printf(out, "%s(\"", WIDGETS[control->widget]);
    append_path(path, out);
    g_string_append_c(out, '"');
    // The compiler refuses a range that lacks the initial value.
    const double numbers[] = {control->init, fmin(control->min, control->init),
                              fmax(control->max, control->init), control->step};
    for (size_t i = 0; control->widget == WIDGET_SLIDER && i < G_N_ELEMENTS(numbers); i++) {
        Kind spelling = fits_int(numbers[i]) ? KIND_INT : KIND_FLOAT;
        g_string_append_printf(out, ", %s", faust_number_text(spelling, numbers[i]).text);
    }
    g_string_append_c(out, ')');
}
