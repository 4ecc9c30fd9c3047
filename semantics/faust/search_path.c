#include "semantics/faust/search_path.h"

static const char *const INSTALLED[] = {"/usr/local/share/faust", "/usr/share/faust", NULL};

static void add_folders(GPtrArray *folders, const char *const *paths) {
    for (; paths && *paths; paths++) {
        if (**paths) {
            g_ptr_array_add(folders, g_strdup(*paths));
        }
    }
}

static gboolean same_folder(const void *first, const void *second) {
    g_autofree char *a = g_canonicalize_filename(first, NULL);
    g_autofree char *b = g_canonicalize_filename(second, NULL);
    return g_str_equal(a, b);
}

static GPtrArray *folders_for(const Context *context, const Source *asker) {
    GPtrArray *folders = g_ptr_array_new_with_free_func(g_free);
    const char *variable = g_getenv("FAUST_LIB_PATH");
    g_auto(GStrv) listed = g_strsplit(variable ? variable : "", ":", -1);
    g_ptr_array_add(folders, g_path_get_dirname((context->source ? context->source : asker)->path));
    add_folders(folders, context->settings.include_folders);
    add_folders(folders, (const char *const *)listed);
    add_folders(folders, INSTALLED);
    g_autofree char *own = g_path_get_dirname(asker->path);
    if (!g_ptr_array_find_with_equal_func(folders, own, same_folder, NULL)) {
        g_ptr_array_insert(folders, 0, g_steal_pointer(&own));
    }
    g_ptr_array_add(folders, g_strdup("."));
    return folders;
}

char *search_path_find(const Context *context, const Source *asker, const char *name) {
    g_autoptr(GPtrArray) folders = folders_for(context, asker);
    for (guint i = 0; i < folders->len; i++) {
        const char *folder = folders->pdata[i];
        // A bare "-" would mean standard input.
        bool is_plain = g_str_equal(folder, ".") && !g_str_equal(name, "-");
        g_autofree char *path = is_plain || g_path_is_absolute(name)
                                    ? g_strdup(name)
                                    : g_build_filename(folder, name, NULL);
        if (g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
            return g_steal_pointer(&path);
        }
    }
    return NULL;
}
