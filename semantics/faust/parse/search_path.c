#include "semantics/faust/parse/search_path.h"

#include "semantics/base/text_file.h"

static const char *const INSTALLED[] = {"/usr/local/share/faust", "/usr/share/faust", NULL};

static void add_folders(Arena *arena, GPtrArray *folders, const char *const *paths) {
    for (; paths && *paths; paths++) {
        if (**paths) {
            g_ptr_array_add(folders, arena_strdup(arena, *paths));
        }
    }
}

GPtrArray *faust_search_path(Arena *arena, const Settings *settings, const char *program_path) {
    GPtrArray *folders = arena_pointers(arena);
    const char *variable = g_getenv("FAUST_LIB_PATH");
    g_auto(GStrv) listed = g_strsplit(variable ? variable : "", ":", -1);
    g_ptr_array_add(folders, arena_own(arena, g_path_get_dirname(program_path), g_free));
    add_folders(arena, folders, settings->include_folders);
    add_folders(arena, folders, (const char *const *)listed);
    add_folders(arena, folders, INSTALLED);
    return folders;
}

static gboolean same_folder(const void *first, const void *second) {
    g_autofree char *a = g_canonicalize_filename(first, NULL);
    g_autofree char *b = g_canonicalize_filename(second, NULL);
    return g_str_equal(a, b);
}

char *search_path_find(const Context *context, const Source *asker, const char *name) {
    g_autoptr(Arena) arena = arena_new();
    const Source *program = context->source ? context->source : asker;
    GPtrArray *folders = faust_search_path(arena, &context->settings, program->file);
    g_autofree char *own = g_path_get_dirname(asker->file);
    if (!g_ptr_array_find_with_equal_func(folders, own, same_folder, NULL)) {
        g_ptr_array_insert(folders, 0, own);
    }
    g_ptr_array_add(folders, ".");
    for (guint i = 0; i < folders->len; i++) {
        const char *folder = folders->pdata[i];
        // A bare "-" would mean standard input.
        bool is_plain = g_str_equal(folder, ".") && !g_str_equal(name, "-");
        g_autofree char *path = is_plain || g_path_is_absolute(name)
                                    ? g_strdup(name)
                                    : g_build_filename(folder, name, NULL);
        if (source_exists(&context->settings, path)) {
            return g_steal_pointer(&path);
        }
    }
    return NULL;
}
