// Makes a Faust text stand alone. Each library becomes an environment at the top level, and only
// the definitions whose names the program leads to are kept.
#include "semantics/base/text_file.h"
#include "semantics/faust/parse/search_path.h"
#include "tools/diff/reducing/faust_tokens.h"
#include "tools/diff/reducing/shrinker.h"

typedef struct {
    Context *context;
    const GPtrArray *folders;
    GHashTable *files;    // name to Tokens
    GHashTable *wanted;   // the names that kept text mentions
    GPtrArray *libraries; // the names of the files that serve as environments
    GString *out;
} Inliner;

static const Tokens *tokens_of_file(Inliner *inliner, const char *name) {
    Arena *arena = inliner->context->arena;
    for (size_t i = 0; !g_hash_table_contains(inliner->files, name) && i < inliner->folders->len;
         i++) {
        g_autofree char *path = g_path_is_absolute(name)
                                    ? g_strdup(name)
                                    : g_build_filename(inliner->folders->pdata[i], name, NULL);
        const Source *source =
            g_file_test(path, G_FILE_TEST_IS_REGULAR) ? source_read(inliner->context, path) : NULL;
        if (source) {
            Tokens tokens = faust_tokens(arena, source->text);
            g_hash_table_insert(inliner->files, (char *)name, ARENA_COPY(arena, tokens));
        }
    }
    return g_hash_table_lookup(inliner->files, name);
}

// The name in `import("name")`, `library("name")` or `component("name")`.
static char *file_named(Inliner *inliner, const Tokens *tokens, size_t keyword) {
    PairedToken quoted = tokens->items[keyword + 2];
    return arena_strndup(inliner->context->arena, tokens->text + quoted.start + 1,
                         quoted.end - quoted.start - 2);
}

static void append_library(Inliner *inliner, const Tokens *tokens, size_t keyword) {
    char *name = file_named(inliner, tokens, keyword);
    guint index = inliner->libraries->len;
    if (!g_ptr_array_find_with_equal_func(inliner->libraries, name, g_str_equal, &index)) {
        g_ptr_array_add(inliner->libraries, name);
    }
    g_string_append_printf(inliner->out, "library%u%s", index,
                           token_is(tokens, keyword, "component") ? ".process" : "");
}

static void append_statement(Inliner *inliner, const Tokens *tokens, size_t first, size_t end) {
    for (size_t i = first; i < end; i++) {
        g_string_append(inliner->out,
                        i > first && tokens->items[i - 1].end < tokens->items[i].start ? " " : "");
        if (token_names_file(tokens, i) && !token_is(tokens, i, "import")) {
            append_library(inliner, tokens, i);
            i += 3;
        } else {
            char *word = token_text(inliner->context->arena, tokens, i);
            g_hash_table_add(inliner->wanted, word);
            g_string_append(inliner->out, word);
        }
    }
    g_string_append_c(inliner->out, '\n');
}

// A definition may be marked as being for one precision. Returns the index of its name, or `end`.
static size_t definition_name(const Inliner *inliner, const Tokens *tokens, size_t first,
                              size_t end) {
    bool is_single = inliner->context->settings.precision == PRECISION_SINGLE;
    bool applies = false;
    size_t name = first;
    for (; name + 1 < end && tokens->items[name + 1].kind == TOKEN_NAME; name++) {
        applies |= token_is(tokens, name, is_single ? "singleprecision" : "doubleprecision");
    }
    return (name == first || applies) && !token_is(tokens, first, "declare") ? name : end;
}

// The wanted definitions of a file and of those that it imports, each file once.
static void append_scope(Inliner *inliner, const Tokens *file) {
    g_autoptr(GPtrArray) files = g_ptr_array_new();
    g_ptr_array_add(files, (Tokens *)file);
    for (size_t next = 0; next < files->len; next++) {
        const Tokens *tokens = files->pdata[next];
        for (size_t first = 0, end; tokens && (end = statement_end(tokens, first)) > first;
             first = end) {
            size_t name = definition_name(inliner, tokens, first, end);
            if (token_names_file(tokens, first)) {
                const Tokens *imported =
                    tokens_of_file(inliner, file_named(inliner, tokens, first));
                if (!g_ptr_array_find(files, imported, NULL)) {
                    g_ptr_array_add(files, (Tokens *)imported);
                }
            } else if (name < end &&
                       g_hash_table_contains(inliner->wanted,
                                             token_text(inliner->context->arena, tokens, name))) {
                append_statement(inliner, tokens, name, end);
            }
        }
    }
}

static void append_program(Inliner *inliner, const Tokens *program) {
    append_scope(inliner, program);
    for (guint i = 0; i < inliner->libraries->len; i++) {
        g_string_append_printf(inliner->out, "library%u = environment {\n", i);
        append_scope(inliner, tokens_of_file(inliner, inliner->libraries->pdata[i]));
        g_string_append(inliner->out, "};\n");
    }
}

bool inline_libraries(Shrinker *shrinker) {
    g_autoptr(Context) context = context_new(&shrinker->settings);
    g_autoptr(GString) out = g_string_new(NULL);
    Arena *arena = context->arena;
    context->settings.precision = shrinker->best.config.precision;
    Inliner inliner = {context,
                       faust_search_path(arena, &context->settings, shrinker->path),
                       arena_table(arena, g_str_hash, g_str_equal),
                       arena_table(arena, g_str_hash, g_str_equal),
                       arena_pointers(arena),
                       out};
    Tokens program = faust_tokens(arena, shrinker->best.text);
    g_hash_table_add(inliner.wanted, "process");
    g_hash_table_add(inliner.wanted, (char *)context->settings.process);
    for (guint known = 0; known < g_hash_table_size(inliner.wanted);) {
        known = g_hash_table_size(inliner.wanted);
        g_string_truncate(out, 0);
        append_program(&inliner, &program);
    }
    return shrinker_try(shrinker, without_comments(arena, out->str), shrinker->best.process,
                        &shrinker->script);
}
