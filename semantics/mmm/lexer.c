#include "semantics/mmm/lexer.h"

#include "semantics/base/scanning.h"

static const char *const KEYWORDS[] = {"fn",   "let", "letrec",     "if", "else",
                                       "self", "now", "samplerate", "_"};
static const char *const PAIRS[] = {"->", "<=", ">=", "==", "!=", "&&", "||", "|>", "::", ".."};

static const char *skip_symbol(const char *at) {
    for (size_t i = 0; i < G_N_ELEMENTS(PAIRS); i++) {
        if (at[0] == PAIRS[i][0] && at[1] == PAIRS[i][1]) {
            return at + 2;
        }
    }
    return g_utf8_next_char(at);
}

// A dot right after an operand projects; anywhere else it starts a number.
static bool follows_operand(const Source *source, const char *at) {
    return at > source->text && (at[-1] == ')' || is_in_word(g_utf8_prev_char(at)));
}

static TokenKind classify(const Source *source, const char *at) {
    if (at[0] == '.' && g_ascii_isdigit(at[1])) {
        return follows_operand(source, at) ? TOKEN_ELEMENT : TOKEN_NUMBER;
    }
    if (at[0] == '/' && at[1] == '*') {
        return TOKEN_OPEN_COMMENT;
    }
    if (g_ascii_isdigit(*at)) {
        return TOKEN_NUMBER;
    }
    return is_in_word(at) ? TOKEN_WORD : *at ? TOKEN_SYMBOL : TOKEN_END;
}

static const char *skip_token(TokenKind kind, const char *at) {
    switch (kind) {
    case TOKEN_NUMBER: return skip_number(at);
    case TOKEN_ELEMENT: return skip_digits(at + 1);
    case TOKEN_WORD: return skip_word(at);
    case TOKEN_SYMBOL: return skip_symbol(at);
    case TOKEN_OPEN_COMMENT: return at + 2;
    default: return at;
    }
}

Token mmm_scan(const Source *source, uint32_t offset) {
    const char *from = source->text + offset;
    const char *start = skip_blanks(from);
    TokenKind kind = classify(source, start);
    const char *end = skip_token(kind, start);
    Span span = {source, (uint32_t)(start - source->text), (uint32_t)(end - source->text)};
    return (Token){kind, span, memchr(from, '\n', start - from) != NULL};
}

bool mmm_token_is(Token token, const char *text) {
    const char *start = token.span.source->text + token.span.start;
    size_t length = token.span.end - token.span.start;
    return *start == *text && strncmp(start, text, length) == 0 && text[length] == '\0';
}

bool mmm_token_is_name(Token token) {
    for (size_t i = 0; i < G_N_ELEMENTS(KEYWORDS); i++) {
        if (mmm_token_is(token, KEYWORDS[i])) {
            return false;
        }
    }
    return token.kind == TOKEN_WORD;
}
