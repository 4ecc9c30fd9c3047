#include "tools/diff/sides/installation.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { QUESTION_SECONDS = 5 };

const char *absolute_path(Arena *arena, const char *path) {
    return arena_own(arena, g_canonicalize_filename(path, NULL), g_free);
}

const char *find_tool(const Site *site, const char *name, const char *advice) {
    g_autofree char *path = g_find_program_in_path(name);
    if (!path) {
        report_usage(site->context, "cannot find or run `%s`: %s", name, advice);
    }
    return path ? absolute_path(site->arena, path) : NULL;
}

static const char *faust_name(const DiffOptions *options) {
    return options->faust ? options->faust : "faust";
}

const char *find_faust(const Site *site, const DiffOptions *options) {
    return find_tool(
        site, faust_name(options),
        "install the Faust compiler (Debian: apt install faust), or name one with --faust");
}

const char *faust_version(const Site *site, const DiffOptions *options) {
    const char *faust = find_faust(site, options);
    Ending ending;
    return faust && child_run(site, (const char *[]){faust, "--version", NULL}, &ending)
               ? arena_strndup(site->arena, ending.log, strcspn(ending.log, "\n"))
               : "";
}

const char *installation_advice(Backend backend) {
    switch (backend) {
    case BACKEND_WASM:
        return "`make faustwasm` installs the package, or MRSEM_FAUSTWASM names a folder in which "
               "`npm install @grame/faustwasm` was run";
    case BACKEND_INTERP:
    case BACKEND_LLVM:
        return "this back end needs a libfaust of the compiler's version (Debian: apt install "
               "libfaust2)";
    default: return "the temporary folder, which TMPDIR names, must allow programs to run";
    }
}

const char *find_faustwasm(const Site *site) {
    const char *home = g_getenv("MRSEM_FAUSTWASM");
    home = home && *home ? home
                         : arena_printf(site->arena, "%s/mrsem/faustwasm", g_get_user_data_dir());
    const char *package = absolute_path(
        site->arena, arena_printf(site->arena, "%s/node_modules/@grame/faustwasm", home));
    if (!g_file_test(package, G_FILE_TEST_IS_DIR)) {
        report_usage(site->context, "faustwasm is not in %s: %s", home,
                     installation_advice(BACKEND_WASM));
        return NULL;
    }
    return package;
}

// A build of Faust keeps its library in ../lib; otherwise the system's is used.
const char *find_libfaust(const Site *site, const DiffOptions *options) {
    g_autofree char *faust = g_find_program_in_path(faust_name(options));
    const char *beside =
        faust ? absolute_path(site->arena,
                              arena_printf(site->arena, "%s/../../lib/libfaust.so", faust))
              : "";
    return access(beside, R_OK) == 0 ? beside : "libfaust.so.2";
}

static bool has_libraries(const char *folder) {
    g_autofree char *path = g_build_filename(folder, "stdfaust.lib", NULL);
    return g_path_is_absolute(path) && access(path, R_OK) == 0;
}

// The system's compiler goes with the libraries that the reference finds by itself.
static const char *ask_for_libraries(const Site *site, const DiffOptions *options) {
    g_autofree char *found = g_find_program_in_path(faust_name(options));
    if (!found || g_str_equal(found, "/usr/bin/faust")) {
        return NULL;
    }
    Site hasty = *site;
    hasty.timeout = MIN(site->timeout, QUESTION_SECONDS);
    Ending ending;
    bool has_run = child_run(
        &hasty, (const char *[]){absolute_path(site->arena, found), "--dspdir", NULL}, &ending);
    return has_run && ending_is_success(ending) && has_libraries(ending.log) ? ending.log : NULL;
}

static void unpack_file(const Site *site, const GMatchInfo *entry, const char *data, size_t size) {
    g_auto(GStrv) fields = g_match_info_fetch_all(entry);
    size_t start = strtoull(fields[2], NULL, 10);
    size_t end = strtoull(fields[3], NULL, 10);
    if (start <= end && end <= size) {
        g_autofree char *path = g_build_filename(site->folder, fields[1], NULL);
        g_file_set_contents_full(path, data + start, (gssize)(end - start),
                                 G_FILE_SET_CONTENTS_NONE, 0600, NULL);
    }
}

// The package keeps its files end to end in one, and lists their places in its script.
static const char *unpack_libraries(const Site *site) {
    const char *package = find_faustwasm(site);
    g_autofree char *script = NULL;
    g_autofree char *data = NULL;
    size_t size = 0;
    if (!package ||
        !g_file_get_contents(
            arena_printf(site->arena, "%s/libfaust-wasm/libfaust-wasm.js", package), &script, NULL,
            NULL) ||
        !g_file_get_contents(
            arena_printf(site->arena, "%s/libfaust-wasm/libfaust-wasm.data", package), &data, &size,
            NULL)) {
        return NULL;
    }
    g_autoptr(GRegex) listing = g_regex_new(
        "\"/usr/share/faust/(\\w[\\w.-]*)\",start:(\\d+),end:(\\d+)", G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) entry = NULL;
    for (g_regex_match(listing, script, 0, &entry); g_match_info_matches(entry);
         g_match_info_next(entry, NULL)) {
        unpack_file(site, entry, data, size);
    }
    return has_libraries(site->folder) ? site->folder : NULL;
}

static void add_folders(Arena *arena, GPtrArray *folders, const char *const *more) {
    for (; more && *more; more++) {
        g_ptr_array_add(folders, arena_strdup(arena, *more));
    }
}

// The folders that the user names still come first.
const char *const *include_folders_for(const Site *site, const DiffOptions *options,
                                       Backend backend) {
    const char *own =
        backend == BACKEND_WASM ? unpack_libraries(site) : ask_for_libraries(site, options);
    const char *variable = g_getenv("FAUST_LIB_PATH");
    g_auto(GStrv) listed = g_strsplit(variable ? variable : "", ":", -1);
    GPtrArray *folders = arena_pointers(site->arena);
    add_folders(site->arena, folders, options->request.settings.include_folders);
    add_folders(site->arena, folders, (const char *const *)listed);
    add_folders(site->arena, folders, (const char *[]){own, NULL});
    g_ptr_array_add(folders, NULL);
    return (const char *const *)folders->pdata;
}
