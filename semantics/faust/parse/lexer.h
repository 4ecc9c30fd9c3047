// The tokens of Faust.
#pragma once

#include "semantics/base/context.h"
#include "semantics/base/suggestion.h"
#include "semantics/faust/byte_table.h"
#include "semantics/signal/operator.h"

// A token of one character that has no name here is that character.
typedef enum {
    TOKEN_END = 0, // also after an error
    TOKEN_NAME = 128,
    TOKEN_NUMBER,
    TOKEN_STRING,
    TOKEN_OPERATOR,    // detail: an Op
    TOKEN_COMPOSITION, // detail: a BoxKind
    TOKEN_RULE_ARROW,
    TOKEN_TARGET_ARROW,

    // Keywords.
    TOKEN_PRIMITIVE, // detail: an Op
    TOKEN_LEAF,      // detail: a BoxKind
    TOKEN_ELEMENT,   // detail: an ElementKind
    TOKEN_GROUP,     // detail: a layout
    TOKEN_ITERATION, // detail: an Iteration
    TOKEN_VARIANT,   // detail: a Precision, or -1 for one that mrsem lacks
    TOKEN_COUNT,     // detail: an ExprKind
    TOKEN_FILE,      // detail: an ExprKind
    TOKEN_FOREIGN,   // detail: whether it is a function
    TOKEN_ASSERTBOUNDS,
    TOKEN_CASE,
    TOKEN_DECLARE,
    TOKEN_ENVIRONMENT,
    TOKEN_IMPORT,
    TOKEN_LETREC,
    TOKEN_ROUTE,
    TOKEN_SOUNDFILE,
    TOKEN_WAVEFORM,
    TOKEN_WHERE,
    TOKEN_WITH,
} TokenKind;

typedef struct {
    int kind; // a TokenKind or a character
    int detail;
    Span span;
    const char *name; // of a name or a keyword, from lexicon_name
    Number number;
} Token;

// The words met so far. Equal names are one pointer, which lives as long as the context.
typedef struct {
    Context *context;
    ByteTable words;
    ByteTable waveforms; // likewise, so that a pattern can match one
} Lexicon;

Lexicon lexicon_new(Context *context, Arena *arena);
const char *lexicon_name(Lexicon *lexicon, const char *text, size_t length);
void lexicon_offer_keywords(Suggestion *suggestion);

// The first token at or after `offset`. Comments and <mdoc> sections are skipped.
Token lex(Lexicon *lexicon, const Source *source, uint32_t offset);
// The same for a text that may be no program. Keywords are plain names, and the span has no source.
// A character that starts no token comes back as a TOKEN_END of its own length, with a `fault`.
Token lex_anything(const char *text, uint32_t offset, const char **fault);
// Whether an <mdoc> section comes before the next token.
bool documentation_follows(Span span);
bool same_tokens(Lexicon *lexicon, Span first, Span second);
