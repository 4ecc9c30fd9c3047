// The tokens of .sig.
#pragma once

#include "semantics/signal/graph.h"

typedef enum {
    SIG_END, // also after an error
    SIG_NAME,
    SIG_NUMBER,
    SIG_STRING,
    SIG_SYMBOL,
} SigTokenKind;

typedef struct {
    SigTokenKind kind;
    Span span;
    const char *text; // as written; of a string, its contents
    Number number;
} SigToken;

// The token at or after byte `offset`. Reports what is not a token.
SigToken sig_next_token(Context *context, const Source *source, uint32_t offset);
