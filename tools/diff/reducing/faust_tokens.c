#include "tools/diff/reducing/faust_tokens.h"

#include <string.h>

// The `<math.h>` of a foreign function is one word, not two comparisons.
static Token next_token(const char *text, uint32_t offset) {
    const char *fault = NULL;
    Token token = lex_anything(text, offset, &fault);
    if (g_str_has_prefix(text + token.span.start, "<math.h>")) {
        token.span.end = token.span.start + (uint32_t)strlen("<math.h>");
    }
    return token;
}

static bool is_one_of(int kind, const char *signs) {
    return kind != TOKEN_END && kind < TOKEN_NAME && strchr(signs, kind);
}

Tokens faust_tokens(Arena *arena, const char *text) {
    GArray *items = arena_array(arena, sizeof(PairedToken));
    g_autoptr(GArray) open = g_array_new(false, false, sizeof(size_t));
    for (Token token = next_token(text, 0); text[token.span.start];
         token = next_token(text, token.span.end)) {
        PairedToken item = {token.kind, token.span.start, token.span.end, items->len};
        g_array_append_val(items, item);
        if (is_one_of(token.kind, "([{")) {
            g_array_append_val(open, item.partner);
        } else if (is_one_of(token.kind, ")]}") && open->len) {
            g_array_index(items, PairedToken, g_array_index(open, size_t, open->len - 1)).partner =
                item.partner;
            g_array_set_size(open, open->len - 1);
        }
    }
    return (Tokens){text, (const PairedToken *)items->data, items->len};
}

bool token_is(const Tokens *tokens, size_t index, const char *word) {
    if (index >= tokens->count) {
        return false;
    }
    PairedToken item = tokens->items[index];
    return item.end - item.start == strlen(word) &&
           memcmp(tokens->text + item.start, word, strlen(word)) == 0;
}

char *token_text(Arena *arena, const Tokens *tokens, size_t index) {
    PairedToken item = tokens->items[index];
    return arena_strndup(arena, tokens->text + item.start, item.end - item.start);
}

size_t statement_end(const Tokens *tokens, size_t index) {
    while (index < tokens->count && !is_one_of(tokens->items[index].kind, ")]}")) {
        if (token_is(tokens, index, ";")) {
            return index + 1;
        }
        index = tokens->items[index].partner + 1;
    }
    return index;
}

const char *without_comments(Arena *arena, const char *text) {
    g_autoptr(Arena) scratch = arena_new();
    Tokens tokens = faust_tokens(scratch, text);
    g_autoptr(GString) out = g_string_new(NULL);
    for (size_t i = 0; i < tokens.count; i++) {
        PairedToken item = tokens.items[i];
        if (i > 0 && tokens.items[i - 1].end < item.start) {
            size_t gap = tokens.items[i - 1].end;
            bool ends_line =
                token_is(&tokens, i - 1, ";") && memchr(text + gap, '\n', item.start - gap);
            bool is_tight = token_is(&tokens, i, ";") || token_is(&tokens, i, ")") ||
                            token_is(&tokens, i - 1, "(");
            g_string_append(out, ends_line ? "\n" : is_tight ? "" : " ");
        }
        g_string_append_len(out, text + item.start, (gssize)(item.end - item.start));
    }
    return arena_printf(arena, "%s\n", out->str);
}

bool token_names_file(const Tokens *tokens, size_t index) {
    return (token_is(tokens, index, "import") || token_is(tokens, index, "library") ||
            token_is(tokens, index, "component")) &&
           token_is(tokens, index + 3, ")") && tokens->items[index + 2].kind == TOKEN_STRING;
}

bool imports_a_file(const char *text) {
    g_autoptr(Arena) arena = arena_new();
    Tokens tokens = faust_tokens(arena, text);
    bool is_found = false;
    for (size_t i = 0; i < tokens.count; i++) {
        is_found |= token_names_file(&tokens, i);
    }
    return is_found;
}
