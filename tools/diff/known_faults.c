#include "tools/diff/known_faults.h"

#include "interp/program.h"
#include "semantics/base/text_file.h"
#include "tools/io/program_paths.h"

#include <stdlib.h>
#include <string.h>

struct KnownFaults {
    GHashTable *names; // as written
    GHashTable *paths; // resolved
};

char *resolved_path(Arena *arena, const char *path) {
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    char *real = realpath(folder, NULL);
    char *resolved =
        real ? g_build_filename(real, name, NULL) : g_canonicalize_filename(path, NULL);
    free(real);
    return arena_own(arena, resolved, g_free);
}

// With its dot; "" if there is none.
static const char *extension_of(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot : "";
}

// As it stands, or as the name of a neighbour of one of the programs.
static bool names_a_file(const char *name, const GPtrArray *programs) {
    bool exists = g_file_test(name, G_FILE_TEST_EXISTS);
    for (guint i = 0; programs && i < programs->len && !exists; i++) {
        g_autofree char *folder = g_path_get_dirname(programs->pdata[i]);
        g_autofree char *whole = g_build_filename(folder, name, NULL);
        g_autofree char *extended = g_strconcat(whole, extension_of(programs->pdata[i]), NULL);
        exists =
            g_file_test(whole, G_FILE_TEST_EXISTS) || g_file_test(extended, G_FILE_TEST_EXISTS);
    }
    return exists;
}

// The line without its comment. A `#` at the start or after a blank begins one, unless it is part
// of a file's name: of one that exists, or of one such as `take #2.dsp`.
static const char *without_comment(Arena *arena, const char *line, const GPtrArray *programs) {
    const char *name = line;
    for (size_t i = strlen(line); i-- > 0;) {
        if (line[i] != '#' || (i > 0 && !g_ascii_isspace(line[i - 1]))) {
            continue;
        }
        const char *before = g_strchomp(arena_strndup(arena, line, i));
        bool is_inside_name = *before && !g_ascii_isspace(line[i + 1]) && language_of_path(name) &&
                              !language_of_path(before);
        if (names_a_file(name, programs)) {
            break;
        }
        name = is_inside_name ? name : before;
    }
    return name;
}

const KnownFaults *known_faults_read(Context *context, const char *path, char *const *operands) {
    const Source *source = source_read(context, path);
    if (!source) {
        return NULL;
    }
    Arena *arena = context->arena;
    // The run itself reports what is wrong with its operands.
    g_autoptr(Context) quiet = context_new(NULL);
    const GPtrArray *programs = program_paths(quiet, operands);
    KnownFaults known = {arena_table(arena, g_str_hash, g_str_equal),
                         arena_table(arena, g_str_hash, g_str_equal)};
    g_auto(GStrv) lines = g_strsplit(source->text, "\n", -1);
    for (char **line = lines; *line; line++) {
        char *whole = arena_strdup(arena, g_strstrip(*line));
        const char *name = without_comment(arena, whole, programs);
        g_hash_table_add(known.names, whole);
        if (*name) {
            g_hash_table_add(known.names, (char *)name);
            g_hash_table_add(known.paths, resolved_path(arena, name));
        }
    }
    return ARENA_COPY(arena, known);
}

bool known_faults_has(const KnownFaults *known, const char *path) {
    if (!known) {
        return false;
    }
    g_autoptr(Arena) arena = arena_new();
    g_autofree char *name = g_path_get_basename(path);
    const char *stem = arena_strndup(arena, name, strlen(name) - strlen(extension_of(name)));
    return g_hash_table_contains(known->names, path) || g_hash_table_contains(known->names, name) ||
           (*stem && g_hash_table_contains(known->names, stem)) ||
           g_hash_table_contains(known->paths, resolved_path(arena, path));
}
