// The tokens of generated C, after the little preprocessing that it needs.
#pragma once

#include "semantics/base/context.h"

typedef enum { C_END, C_NAME, C_NUMBER, C_STRING, C_SYMBOL } CTokenKind;

typedef struct {
    CTokenKind kind;
    const char *text; // as written, a string with its quotes
    Span span;
} CToken;

// They end with C_END, also after an error. The host defines FAUSTFLOAT as `sample_type`.
const CToken *c_tokens(Context *context, Arena *arena, const Source *source,
                       const char *sample_type);
