#include "tools/fuzz/triage/folder.h"

#include "semantics/base/text_file.h"
#include "tools/io/output_file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char CAUSE_MARK[] = "// cause: ";
static const char CAUSE_LETTERS[] = "abcdefghijklmnopqrstuvwxyz0123456789-";

bool folder_prepare(Context *context, const char *folder) {
    bool is_ready = g_mkdir_with_parents(folder, ACCESSPERMS) == 0 && access(folder, W_OK) == 0;
    return is_ready ||
           report_usage(context, "cannot write in the folder `%s`: %s", folder, g_strerror(errno));
}

const char *folder_path(Arena *arena, const char *folder, const char *cause) {
    return arena_own(arena, g_build_filename(folder, arena_printf(arena, "%s.dsp", cause), NULL),
                     g_free);
}

const char *cause_comment(Arena *arena, const char *cause) {
    return arena_printf(arena, "%s%s\n", CAUSE_MARK, cause);
}

// NULL unless the text starts as cause_comment has it. A cause is never a path.
static const char *cause_in(Arena *arena, const char *text) {
    if (!g_str_has_prefix(text, CAUSE_MARK)) {
        return NULL;
    }
    const char *cause = text + strlen(CAUSE_MARK);
    size_t length = strspn(cause, CAUSE_LETTERS);
    return length > 0 && cause[length] == '\n' ? arena_strndup(arena, cause, length) : NULL;
}

static size_t program_length(const char *text) {
    while (g_str_has_prefix(text, "//") && strchr(text, '\n')) {
        text = strchr(text, '\n') + 1;
    }
    return strlen(text);
}

bool case_is_better(const char *text, const char *other) {
    size_t length = program_length(text);
    size_t other_length = program_length(other);
    return length != other_length ? length < other_length : strcmp(text, other) < 0;
}

typedef struct {
    Context *context;
    GTree *best; // the text of each cause's case
} Merger;

static void take_file(const Merger *merger, const char *path, bool must_be_finding) {
    Context *context = merger->context;
    const Source *source = source_read(context, path);
    // A merge may well replace what it has read.
    g_ptr_array_set_size(context->files, 0);
    const char *cause = source ? cause_in(context->arena, source->text) : NULL;
    const char *known = cause ? g_tree_lookup(merger->best, cause) : NULL;
    if (cause && (!known || case_is_better(source->text, known))) {
        g_tree_insert(merger->best, (char *)cause, (char *)source->text);
    } else if (source && !cause && must_be_finding) {
        report(context, SEVERITY_WARNING, "fuzz", (Span){0},
               "`%s` is left out: it does not start with `%sNAME`", path, CAUSE_MARK);
    }
}

// A shard that found nothing leaves an empty folder, which is no error.
static void take_source(const Merger *merger, const char *path, bool must_be_findings) {
    if (!g_file_test(path, G_FILE_TEST_IS_DIR)) {
        take_file(merger, path, true);
        return;
    }
    g_autoptr(GError) error = NULL;
    g_autoptr(GDir) folder = g_dir_open(path, 0, &error);
    if (!folder) {
        report_usage(merger->context, "%s", error->message);
    }
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autofree char *file = g_build_filename(path, name, NULL);
        if (g_str_has_suffix(name, ".dsp") && g_file_test(file, G_FILE_TEST_IS_REGULAR)) {
            take_file(merger, file, must_be_findings);
        }
    }
}

GPtrArray *folder_merge(Context *context, char *const *sources, const char *folder) {
    g_autoptr(GTree) best = g_tree_new((GCompareFunc)strcmp);
    Merger merger = {context, best};
    for (; *sources; sources++) {
        take_source(&merger, *sources, true);
    }
    if (!context_failed(context) && folder_prepare(context, folder)) {
        take_source(&merger, folder, false);
    }
    GPtrArray *paths = arena_pointers(context->arena);
    for (GTreeNode *node = g_tree_node_first(best); node && !context_failed(context);
         node = g_tree_node_next(node)) {
        const char *path = folder_path(context->arena, folder, g_tree_node_key(node));
        const char *text = g_tree_node_value(node);
        output_write(context, path, text, strlen(text));
        g_ptr_array_add(paths, (char *)path);
    }
    return context_failed(context) ? NULL : paths;
}
