// The tokens of .mmm files.
#pragma once

#include "semantics/base/source.h"

typedef enum {
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_ELEMENT, // the ".0" of a projection
    TOKEN_WORD,    // a name or a keyword
    TOKEN_SYMBOL,  // an operator, or any other character
    TOKEN_OPEN_COMMENT,
} TokenKind;

typedef struct {
    TokenKind kind;
    Span span;
    bool starts_line;
} Token;

// The first token at or after `offset`.
Token mmm_scan(const Source *source, uint32_t offset);
bool mmm_token_is(Token token, const char *text);
// Whether it is a word that a program may define.
bool mmm_token_is_name(Token token);
