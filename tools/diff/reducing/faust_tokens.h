// Just enough of Faust's syntax to cut a text apart, even one that no parser accepts.
#pragma once

#include "semantics/base/arena.h"

#include <stdbool.h>

typedef enum {
    PIECE_NAME,
    PIECE_NUMBER,
    PIECE_STRING,
    PIECE_OPEN,
    PIECE_CLOSE,
    PIECE_SIGN
} PieceKind;

typedef struct {
    PieceKind kind;
    size_t start, end; // bytes of the text
    size_t partner;    // the closing bracket of an opening one; otherwise its own index
} Piece;

typedef struct {
    const char *text;
    const Piece *pieces;
    size_t count;
} Tokens;

// Leaves out the comments.
Tokens faust_tokens(Arena *arena, const char *text);
bool token_is(const Tokens *tokens, size_t index, const char *word);
char *token_text(Arena *arena, const Tokens *tokens, size_t index);
// The index after the `;` of the statement that starts at `index`, or where its block closes.
size_t statement_end(const Tokens *tokens, size_t index);

// With no comment, no empty line and no run of spaces, and a line end after the last token.
const char *without_comments(Arena *arena, const char *text);
// Whether the token is `import`, `library` or `component`, before a file's name in brackets.
bool token_names_file(const Tokens *tokens, size_t index);
bool imports_a_file(const char *text);
