#include "tools/fuzz/triage/syntax_cause.h"

#include "tools/diff/reducing/faust_tokens.h"

// NULL for what nearly every program has. A fault seldom tells one operator from another.
static const char *token_class(const Tokens *tokens, size_t index) {
    static const char *const WORDS[] = {
        "with", "letrec", "where",   "case",   "environment",    "par",
        "seq",  "hgroup", "declare", "import", "doubleprecision"};
    for (size_t i = 0; i < G_N_ELEMENTS(WORDS); i++) {
        if (token_is(tokens, index, WORDS[i])) {
            return WORDS[i];
        }
    }
    switch (tokens->items[index].kind) {
    case TOKEN_COMPOSITION: return "composition";
    case TOKEN_OPERATOR: return "operator";
    case TOKEN_STRING: return "string";
    case '\'': return "prime";
    case '.': return "dot";
    case '[': return "substitution";
    case '\\': return "lambda";
    default: return token_is(tokens, index, "xor") ? "operator" : NULL;
    }
}

static GPtrArray *token_classes(Arena *arena, const char *text) {
    Tokens tokens = faust_tokens(arena, text);
    GPtrArray *words = arena_pointers(arena);
    for (size_t i = 0; i < tokens.count; i++) {
        const char *word = token_class(&tokens, i);
        if (word) {
            words_add_once(words, word);
        }
    }
    g_ptr_array_sort(words, compare_words);
    return words;
}

GPtrArray *syntax_features(Arena *arena, const char *text, Verdict verdict) {
    GPtrArray *words = token_classes(arena, text);
    g_ptr_array_add(words, (char *)verdict_name(verdict));
    g_ptr_array_sort(words, compare_words);
    return words;
}

const char *syntax_cause_name(Arena *arena, const char *text, Verdict verdict) {
    const GPtrArray *words = token_classes(arena, text);
    const char *name = arena_printf(arena, "%s-syntax", verdict_name(verdict));
    for (size_t i = 0; i < words->len; i++) {
        name = arena_printf(arena, "%s-%s", name, (const char *)words->pdata[i]);
    }
    return name;
}
