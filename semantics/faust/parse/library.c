#include "semantics/faust/parse/library.h"

#include "semantics/base/text_file.h"
#include "semantics/faust/parse/parser.h"
#include "semantics/faust/parse/search_path.h"

#include <stdlib.h>

Libraries libraries_new(Budget *budget, Lexicon *lexicon) {
    Arena *arena = budget->arena;
    return (Libraries){budget, lexicon, arena_table(arena, g_str_hash, g_str_equal),
                       arena_table(arena, NULL, NULL), arena_table(arena, NULL, NULL)};
}

static char *real_path(Libraries *libraries, const char *path) {
    char *real = realpath(path, NULL);
    Arena *arena = libraries->budget->arena;
    return real ? arena_own(arena, real, free)
                : arena_own(arena, g_canonicalize_filename(path, NULL), g_free);
}

const Block *libraries_add_program(Libraries *libraries, const Source *source) {
    const Block *block = parse_file(libraries->budget, libraries->lexicon, source);
    g_hash_table_insert(libraries->files, real_path(libraries, source->file), (Block *)block);
    return block;
}

static const Block *load_path(Libraries *libraries, const char *path) {
    char *real = real_path(libraries, path);
    const Block *block = g_hash_table_lookup(libraries->files, real);
    Source *source = block ? NULL : source_read(libraries->budget->context, path);
    if (source) {
        source->is_library = true;
        block = parse_file(libraries->budget, libraries->lexicon, source);
        g_hash_table_insert(libraries->files, real, (Block *)block);
    }
    return block;
}

const Block *libraries_load(Libraries *libraries, const Expr *request) {
    Budget *budget = libraries->budget;
    const Block *block = g_hash_table_lookup(libraries->requests, request);
    if (block) {
        return block;
    }
    const Place *place = &request->place;
    g_autofree char *path = search_path_find(budget->context, place->span.source, request->text);
    if (!path) {
        report_error_at(budget->context, ERROR_UNDEFINED_NAME,
                        &(Origin){place->span, place->definition, budget->caller},
                        "cannot find the file \"%s\"; -I DIR adds a folder to search",
                        request->text);
        return NULL;
    }
    block = load_path(libraries, path);
    g_hash_table_insert(libraries->requests, (Expr *)request, (Block *)block);
    return block;
}

// The block, then the files that it imports, directly or not.
static bool gather_blocks(Libraries *libraries, const Block *block, GPtrArray *blocks) {
    g_ptr_array_add(blocks, (Block *)block);
    for (guint i = 0; i < blocks->len; i++) {
        const Block *importer = blocks->pdata[i];
        for (uint32_t j = 0; j < importer->import_count; j++) {
            const Block *imported = libraries_load(libraries, importer->imports[j]);
            if (!imported) {
                return false;
            }
            if (!g_ptr_array_find(blocks, imported, NULL)) {
                g_ptr_array_add(blocks, (Block *)imported);
            }
        }
    }
    return true;
}

// Two files may both define a name only if they say the same.
static bool agree(Libraries *libraries, const Definition *own, const Definition *imported) {
    Context *context = libraries->budget->context;
    bool same = same_tokens(libraries->lexicon, own->text, imported->text);
    if (!same) {
        Diagnostic *error =
            report_error(context, ERROR_SYNTAX, own->span, "`%s` is defined twice", own->name);
        add_note(context, error, imported->span, "an imported file defines it here");
    }
    return same;
}

static const Block *merge_blocks(Libraries *libraries, const GPtrArray *blocks) {
    g_autoptr(GArray) definitions = g_array_new(FALSE, FALSE, sizeof(Definition));
    g_autoptr(GHashTable) by_name = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < blocks->len; i++) {
        const Block *block = blocks->pdata[i];
        for (uint32_t j = 0; j < block->count; j++) {
            const Definition *definition = &block->definitions[j];
            const Definition *earlier = g_hash_table_lookup(by_name, definition->name);
            if (!earlier) {
                g_hash_table_insert(by_name, (char *)definition->name, (Definition *)definition);
                g_array_append_vals(definitions, definition, 1);
            } else if (!agree(libraries, earlier, definition)) {
                return NULL;
            }
        }
    }
    return block_new(libraries->budget->arena, (Definition *)definitions->data, definitions->len);
}

const Block *libraries_resolve(Libraries *libraries, const Block *block) {
    if (!block || !block->import_count) {
        return block;
    }
    const Block *merged = g_hash_table_lookup(libraries->merged, block);
    g_autoptr(GPtrArray) blocks = g_ptr_array_new();
    if (!merged && gather_blocks(libraries, block, blocks)) {
        merged = merge_blocks(libraries, blocks);
        g_hash_table_insert(libraries->merged, (Block *)block, (Block *)merged);
    }
    return merged;
}
