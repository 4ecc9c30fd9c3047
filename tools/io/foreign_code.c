#include "tools/io/foreign_code.h"

#include "semantics/base/words.h"
#include "semantics/faust/parse/search_path.h"
#include "tools/io/foreign_process.h"

#include <glib/gstdio.h>
#include <string.h>

enum { MOST_LOG = 2000 };

char **c_compiler_words(bool is_cpp) {
    const char *chosen = g_getenv(is_cpp ? "CXX" : "CC");
    char **words = NULL;
    return chosen && g_shell_parse_argv(chosen, NULL, &words, NULL)
               ? words
               : g_strsplit(is_cpp ? "c++" : "cc", " ", 1);
}

static void append_wrapper(GString *text, const Graph *graph, const Node *node) {
    const ForeignCode *code = graph_foreign(graph, node);
    g_string_append_printf(
        text, "EXPORTED double " FOREIGN_WRAPPER "(const double *mrsem_x) { return %s%s",
        (unsigned)node->size, code->name, code->arguments ? "(" : "");
    for (size_t i = 0; code->arguments && code->arguments[i]; i++) {
        g_string_append_printf(
            text, "%s(%s)mrsem_x[%zu]", i ? ", " : "",
            graph_operand(graph, node, i)->kind == KIND_INT ? "int" : "FAUSTFLOAT", i);
    }
    g_string_append_printf(text, "%s; }\n", code->arguments ? ")" : "");
}

// A wrapper for each function that is called and not built in; NULL if there is none. The headers
// go on the command line, so that their names stay text.
static const char *wrappers_of(Arena *arena, const Graph *graph, GPtrArray *headers,
                               bool *is_called) {
    GString *text = g_string_assign(
        arena_string(arena),
        "#ifdef __cplusplus\n#define EXPORTED extern \"C\"\n#else\n#define EXPORTED\n#endif\n");
    const char *wrappers = NULL;
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        const ForeignCode *code = node->op == OP_FOREIGN ? graph_foreign(graph, node) : NULL;
        if (code && !code->call && !is_called[node->size]) {
            is_called[node->size] = true;
            append_wrapper(text, graph, node);
            wrappers = text->str;
            char *found = search_path_find(graph->context, code->origin->span.source, code->header);
            char *header = found ? arena_own(arena, g_canonicalize_filename(found, NULL), g_free)
                                 : (char *)code->header;
            g_free(found);
            if (*header) {
                words_add_once(headers, header);
            }
        }
    }
    return wrappers;
}

// Returns what the compiler said if it failed, else NULL.
static const char *compile(Arena *arena, const Context *context, const GPtrArray *headers,
                           const char *const files[2], bool is_cpp) {
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_auto(GStrv) compiler = c_compiler_words(is_cpp);
    g_strv_builder_addv(words, (const char **)compiler);
    g_strv_builder_add_many(words, "-O1", "-fwrapv", "-ffp-contract=off", "-fPIC", "-shared",
                            "-Wl,--no-undefined", "-D_GNU_SOURCE",
                            is_cpp ? "-w" : "-Werror=implicit-function-declaration",
                            is_cpp ? "-w" : "-fgnu89-inline",
                            context->settings.precision == PRECISION_SINGLE ? "-DFAUSTFLOAT=float"
                                                                            : "-DFAUSTFLOAT=double",
                            "-include", "math.h", "-include", "stdlib.h", NULL);
    const GPtrArray *folders = faust_search_path(arena, &context->settings, context->source->file);
    for (guint i = 0; i < folders->len; i++) {
        g_strv_builder_add_many(words, "-idirafter", folders->pdata[i], NULL);
    }
    for (guint i = 0; i < headers->len; i++) {
        g_strv_builder_add_many(words, "-include", headers->pdata[i], NULL);
    }
    g_strv_builder_add_many(words, "-x", is_cpp ? "c++" : "c", files[0], "-o", files[1], "-lm",
                            NULL);
    g_auto(GStrv) argv = g_strv_builder_end(words);
    g_autoptr(GError) error = NULL;
    g_autofree char *log = NULL;
    int status = 0;
    if (!g_spawn_sync(NULL, argv, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL, NULL,
                      NULL, NULL, &log, &status, &error)) {
        return arena_strdup(arena, error->message);
    }
    const char *first = strstr(log, "error") ? strstr(log, "error") : log;
    return status ? arena_strndup(arena, first, MIN(strcspn(first, "\n"), MOST_LOG)) : NULL;
}

static bool load(Graph *graph, const char *library, const Origin *origin, const bool *is_called,
                 bool is_cpp) {
    ForeignHost *host = foreign_process_start(graph, library, origin);
    for (guint i = 0; host && i < graph->foreigns->len; i++) {
        ForeignCode *code = &g_array_index(graph->foreigns, ForeignCode, i);
        if (is_called[i]) {
            code->host = host;
            code->is_cpp = is_cpp;
        }
    }
    return host != NULL;
}

bool load_foreign_code(Graph *graph) {
    g_autoptr(Arena) arena = arena_new();
    GPtrArray *headers = arena_pointers(arena);
    bool *is_called = ARENA_NEW(arena, bool, graph->foreigns->len);
    const char *wrappers = wrappers_of(arena, graph, headers, is_called);
    if (!wrappers) {
        return true;
    }
    g_autoptr(GError) error = NULL;
    g_autofree char *folder = g_dir_make_tmp("mrsem-XXXXXX", &error);
    if (!folder) {
        return report_usage(graph->context, "%s", error->message);
    }
    const char *files[] = {arena_printf(arena, "%s/wrappers", folder),
                           arena_printf(arena, "%s/foreign.so", folder)};
    const char *failure = g_file_set_contents(files[0], wrappers, -1, &error)
                              ? compile(arena, graph->context, headers, files, false)
                              : error->message;
    bool is_cpp = failure && !error;
    failure = is_cpp ? compile(arena, graph->context, headers, files, true) : failure;
    const Origin *first =
        g_array_index(graph->foreigns, ForeignCode,
                      (const bool *)memchr(is_called, true, graph->foreigns->len) - is_called)
            .origin;
    if (failure) {
        report_error_at(graph->context, ERROR_UNSUPPORTED, first,
                        "the foreign code builds neither as C nor as C++: %s", failure);
    }
    bool is_loaded = !failure && load(graph, files[1], first, is_called, is_cpp);
    g_remove(files[0]);
    g_remove(files[1]);
    g_rmdir(folder);
    return is_loaded;
}
