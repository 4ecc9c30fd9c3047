// The parser's place in the text. After the first error it stands at the end, so that every
// production unwinds with no check of its own.
#pragma once

#include "semantics/mmm/lexer.h"
#include "semantics/mmm/syntax.h"

typedef struct {
    Forest forest;
    Token token;    // the next to be taken
    Token previous; // the last taken
    GHashTable *names;
    bool failed;
} Reader;

Reader mmm_reader(Context *context, const Source *source);

Token mmm_take(Reader *reader);
// The token after the next.
Token mmm_peek(const Reader *reader);
bool mmm_accept(Reader *reader, const char *text);
void mmm_expect(Reader *reader, const char *text);
// Takes a name, and returns the one pointer that stands for its text.
const char *mmm_take_name(Reader *reader);
const char *mmm_intern(Reader *reader, const char *text);
// From `first` to the end of the last token taken.
Span mmm_span_from(const Reader *reader, Span first);

static inline bool reader_at(const Reader *reader, const char *text) {
    return mmm_token_is(reader->token, text);
}

// To be called once an error has been reported.
void mmm_give_up(Reader *reader);
// Reports that the next token is not `wanted`, or that it belongs to an unsupported feature.
void mmm_unexpected(Reader *reader, const char *wanted);
// `features` is a plural, as in "records".
void mmm_refuse(Reader *reader, Span span, const char *features);
void mmm_report_unsupported(Context *context, Span span, const char *features);

// Whether a list that `close` ends has another item, after the `count` read so far. Takes the
// comma or the `close`; a comma may trail.
bool mmm_list_continues(Reader *reader, const char *close, size_t count);

// pattern [":" type]
Term *mmm_read_pattern(Reader *reader);
// [`introducer` type]
const Annotation *mmm_read_annotation(Reader *reader, const char *introducer);
