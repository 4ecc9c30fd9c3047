// The tokens of a Faust text with their brackets paired: enough to cut it apart, even if no parser
// accepts it.
#pragma once

#include "semantics/faust/parse/lexer.h"

typedef struct {
    int kind;          // as lex_anything gives it
    size_t start, end; // bytes of the text
    size_t partner;    // the closing bracket of an opening one; otherwise its own index
} PairedToken;

typedef struct {
    const char *text;
    const PairedToken *items;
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
