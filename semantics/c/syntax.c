#include "semantics/c/syntax.h"

#include <string.h>

GPtrArray *syntax_trees(Arena *arena, const Syntax *syntax) {
    GPtrArray *trees = arena_pointers(arena);
    g_ptr_array_add(trees, (Syntax *)syntax);
    for (guint i = 0; i < trees->len; i++) {
        const Syntax *tree = trees->pdata[i];
        for (size_t j = 0; j < tree->count; j++) {
            g_ptr_array_add(trees, (Syntax *)tree->parts[j]);
        }
    }
    return trees;
}

static bool same_root(const Syntax *a, const Syntax *b) {
    return a->count == b->count && g_str_equal(a->text, b->text) &&
           g_strcmp0(a->type.base, b->type.base) == 0 && a->type.stars == b->type.stars &&
           a->type.length == b->type.length;
}

bool syntax_equal(const Syntax *a, const Syntax *b) {
    if (!same_root(a, b) || a->count == 0) {
        return same_root(a, b);
    }
    g_autoptr(Arena) arena = arena_new();
    const GPtrArray *ours = syntax_trees(arena, a);
    const GPtrArray *theirs = syntax_trees(arena, b);
    bool is_equal = ours->len == theirs->len;
    for (guint i = 0; is_equal && i < ours->len; i++) {
        is_equal = same_root(ours->pdata[i], theirs->pdata[i]);
    }
    return is_equal;
}

static bool match_next(const Syntax *syntax, const char **pattern, Captures *captures) {
    const char *word = *pattern;
    size_t length = strcspn(word, " ");
    *pattern += length + (word[length] == ' ');
    if (*word == '$') {
        const Syntax **known = &captures->parts[word[1] - '0'];
        *known = *known ? *known : syntax;
        return *known == syntax || syntax_equal(*known, syntax);
    }
    bool fits = length == strlen(syntax->text) && strncmp(word, syntax->text, length) == 0 &&
                (syntax->form != FORM_BLOCK || syntax->count == 1);
    for (size_t i = 0; fits && i < syntax->count; i++) {
        fits = match_next(syntax->parts[i], pattern, captures);
    }
    return fits;
}

bool syntax_matches(const Syntax *syntax, const char *pattern, Captures *captures) {
    Captures found = *captures;
    bool fits = match_next(syntax, &pattern, &found) && !*pattern;
    *captures = fits ? found : *captures;
    return fits;
}
