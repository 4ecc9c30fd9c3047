#include "tools/io/program_paths.h"

#include "interp/program.h"
#include "semantics/base/words.h"

static bool is_program(const char *name) {
    // A library has no `process` to run.
    return language_of_path(name) && language_of_path(name) != LANGUAGE_C &&
           g_ascii_strcasecmp(strrchr(name, '.'), ".lib") != 0;
}

static bool add_folder(Context *context, const char *folder, GPtrArray *paths) {
    g_autoptr(GError) error = NULL;
    g_autoptr(GDir) entries = g_dir_open(folder, 0, &error);
    if (!entries) {
        return report_usage(context, "%s", error->message);
    }
    for (const char *name = g_dir_read_name(entries); name; name = g_dir_read_name(entries)) {
        char *path = arena_own(context->arena, g_build_filename(folder, name, NULL), g_free);
        bool is_folder = g_file_test(path, G_FILE_TEST_IS_DIR);
        if (name[0] == '.' || (is_folder && g_file_test(path, G_FILE_TEST_IS_SYMLINK))) {
            continue;
        }
        if (is_folder && !add_folder(context, path, paths)) {
            return false;
        }
        if (!is_folder && is_program(name)) {
            g_ptr_array_add(paths, path);
        }
    }
    return true;
}

static bool add_operand(Context *context, char *operand, GPtrArray *paths) {
    if (!g_file_test(operand, G_FILE_TEST_IS_DIR)) {
        g_ptr_array_add(paths, operand);
        return true;
    }
    guint first = paths->len;
    if (!add_folder(context, operand, paths)) {
        return false;
    }
    if (paths->len == first) {
        return report_usage(context, "the folder %s holds no .sig, .dsp or .mmm file", operand);
    }
    qsort(paths->pdata + first, paths->len - first, sizeof(char *), compare_words);
    return true;
}

GPtrArray *program_paths(Context *context, char *const *operands) {
    GPtrArray *paths = arena_pointers(context->arena);
    for (; *operands; operands++) {
        if (!add_operand(context, *operands, paths)) {
            return NULL;
        }
    }
    return paths;
}
