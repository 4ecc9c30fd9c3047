#include "tools/diff/reducing/faust_tokens.h"

#include <string.h>

static const char *past(const char *at, const char *closer) {
    const char *found = strstr(at, closer);
    return found ? found + strlen(closer) : at + strlen(at);
}

static const char *skip_blanks(const char *at) {
    for (const char *before = NULL; at != before;) {
        before = at;
        at += strspn(at, " \t\n");
        at = g_str_has_prefix(at, "//")       ? past(at, "\n")
             : g_str_has_prefix(at, "/*")     ? past(at + 2, "*/")
             : g_str_has_prefix(at, "<mdoc>") ? past(at, "</mdoc>")
                                              : at;
    }
    return at;
}

static const char *past_word(const char *at, bool is_number) {
    while (g_ascii_isalnum(*at) || *at == '_' || (is_number && *at == '.') ||
           (is_number && (*at == '-' || *at == '+') && g_ascii_tolower(at[-1]) == 'e')) {
        at++;
    }
    return at;
}

static const char *past_sign(const char *at) {
    static const char *const LONG_SIGNS[] = {"<math.h>", "<:", ":>", "+>", "<<", ">>",
                                             "<=",       ">=", "==", "!=", "=>"};
    for (size_t i = 0; i < G_N_ELEMENTS(LONG_SIGNS); i++) {
        if (g_str_has_prefix(at, LONG_SIGNS[i])) {
            return at + strlen(LONG_SIGNS[i]);
        }
    }
    return g_utf8_next_char(at);
}

static PieceKind kind_at(const char *at) {
    return g_ascii_isdigit(at[*at == '.'])      ? PIECE_NUMBER
           : g_ascii_isalpha(*at) || *at == '_' ? PIECE_NAME
           : *at == '"'                         ? PIECE_STRING
           : strchr("([{", *at)                 ? PIECE_OPEN
           : strchr(")]}", *at)                 ? PIECE_CLOSE
                                                : PIECE_SIGN;
}

Tokens faust_tokens(Arena *arena, const char *text) {
    GArray *pieces = arena_array(arena, sizeof(Piece));
    g_autoptr(GArray) open = g_array_new(false, false, sizeof(size_t));
    for (const char *at = skip_blanks(text), *end; *at; at = skip_blanks(end)) {
        PieceKind kind = kind_at(at);
        end = kind == PIECE_STRING   ? past(at + 1, "\"")
              : kind <= PIECE_NUMBER ? past_word(at, kind == PIECE_NUMBER)
                                     : past_sign(at);
        Piece piece = {kind, (size_t)(at - text), (size_t)(end - text), pieces->len};
        g_array_append_val(pieces, piece);
        if (kind == PIECE_OPEN) {
            g_array_append_val(open, piece.partner);
        } else if (kind == PIECE_CLOSE && open->len) {
            g_array_index(pieces, Piece, g_array_index(open, size_t, open->len - 1)).partner =
                piece.partner;
            g_array_set_size(open, open->len - 1);
        }
    }
    return (Tokens){text, (const Piece *)pieces->data, pieces->len};
}

bool token_is(const Tokens *tokens, size_t index, const char *word) {
    if (index >= tokens->count) {
        return false;
    }
    Piece piece = tokens->pieces[index];
    return piece.end - piece.start == strlen(word) &&
           memcmp(tokens->text + piece.start, word, strlen(word)) == 0;
}

char *token_text(Arena *arena, const Tokens *tokens, size_t index) {
    Piece piece = tokens->pieces[index];
    return arena_strndup(arena, tokens->text + piece.start, piece.end - piece.start);
}

size_t statement_end(const Tokens *tokens, size_t index) {
    while (index < tokens->count && tokens->pieces[index].kind != PIECE_CLOSE) {
        if (token_is(tokens, index, ";")) {
            return index + 1;
        }
        index = tokens->pieces[index].partner + 1;
    }
    return index;
}

const char *without_comments(Arena *arena, const char *text) {
    g_autoptr(Arena) scratch = arena_new();
    Tokens tokens = faust_tokens(scratch, text);
    g_autoptr(GString) out = g_string_new(NULL);
    for (size_t i = 0; i < tokens.count; i++) {
        Piece piece = tokens.pieces[i];
        if (i > 0 && tokens.pieces[i - 1].end < piece.start) {
            size_t gap = tokens.pieces[i - 1].end;
            bool ends_line =
                token_is(&tokens, i - 1, ";") && memchr(text + gap, '\n', piece.start - gap);
            bool is_tight = token_is(&tokens, i, ";") || token_is(&tokens, i, ")") ||
                            token_is(&tokens, i - 1, "(");
            g_string_append(out, ends_line ? "\n" : is_tight ? "" : " ");
        }
        g_string_append_len(out, text + piece.start, (gssize)(piece.end - piece.start));
    }
    return arena_printf(arena, "%s\n", out->str);
}

bool token_names_file(const Tokens *tokens, size_t index) {
    return (token_is(tokens, index, "import") || token_is(tokens, index, "library") ||
            token_is(tokens, index, "component")) &&
           token_is(tokens, index + 3, ")") && tokens->pieces[index + 2].kind == PIECE_STRING;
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
