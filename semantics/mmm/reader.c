#include "semantics/mmm/reader.h"

enum { LONGEST_SHOWN = 40 };

// Symbols that only the rest of mimium has a use for.
static const struct {
    const char *symbol, *features;
} FOREIGN_SYMBOLS[] = {{"[", "arrays"},   {"\"", "strings"}, {"@", "calls through the scheduler"},
                       {"::", "modules"}, {".", "records"},  {"..", "records"}};

Reader mmm_reader(Context *context, const Source *source) {
    Token first = mmm_scan(source, 0);
    return (Reader){.forest = {.context = context},
                    .token = first,
                    .previous = first,
                    .names = arena_table(context->arena, g_str_hash, g_str_equal)};
}

void mmm_give_up(Reader *reader) {
    const Source *source = reader->token.span.source;
    reader->failed = true;
    reader->token = mmm_scan(source, source->length);
}

Token mmm_peek(const Reader *reader) {
    return mmm_scan(reader->token.span.source, reader->token.span.end);
}

Token mmm_take(Reader *reader) {
    reader->previous = reader->token;
    reader->token = mmm_peek(reader);
    if (reader->forest.full) {
        mmm_give_up(reader);
    }
    return reader->previous;
}

bool mmm_accept(Reader *reader, const char *text) {
    bool found = reader_at(reader, text);
    if (found) {
        mmm_take(reader);
    }
    return found;
}

static const char *quoted(Arena *arena, Span span) {
    g_autoptr(GString) text = g_string_new(NULL);
    append_printable(text, span.source->text + span.start,
                     MIN(span.end - span.start, LONGEST_SHOWN));
    return arena_printf(arena, "`%s`", text->str);
}

void mmm_report_unsupported(Context *context, Span span, const char *features) {
    report_error(context, ERROR_UNSUPPORTED, span,
                 "%s are not supported: %s is outside the λmmm core of mimium", features,
                 quoted(context->arena, span));
}

void mmm_refuse(Reader *reader, Span span, const char *features) {
    if (!reader->failed) {
        mmm_report_unsupported(reader->forest.context, span, features);
    }
    mmm_give_up(reader);
}

static void report_syntax(const Reader *reader, const char *wanted) {
    Context *context = reader->forest.context;
    Token token = reader->token;
    if (token.kind == TOKEN_OPEN_COMMENT) {
        report_error(context, ERROR_SYNTAX, token.span, "this comment is never closed");
    } else if (token.kind == TOKEN_END) {
        Span end = reader->previous.span;
        end.start = end.end;
        report_error(context, ERROR_SYNTAX, end, "expected %s, found the end of the file", wanted);
    } else {
        report_error(context, ERROR_SYNTAX, token.span, "expected %s, found %s", wanted,
                     quoted(context->arena, token.span));
    }
}

void mmm_unexpected(Reader *reader, const char *wanted) {
    for (size_t i = 0; i < G_N_ELEMENTS(FOREIGN_SYMBOLS); i++) {
        if (reader_at(reader, FOREIGN_SYMBOLS[i].symbol)) {
            mmm_refuse(reader, reader->token.span, FOREIGN_SYMBOLS[i].features);
        }
    }
    if (!reader->failed) {
        report_syntax(reader, wanted);
    }
    mmm_give_up(reader);
}

void mmm_expect(Reader *reader, const char *text) {
    if (!mmm_accept(reader, text)) {
        mmm_unexpected(reader, arena_printf(reader->forest.context->arena, "`%s`", text));
    }
}

const char *mmm_intern(Reader *reader, const char *text) {
    char *name = g_hash_table_lookup(reader->names, text);
    if (!name) {
        name = arena_strdup(reader->forest.context->arena, text);
        g_hash_table_add(reader->names, name);
    }
    return name;
}

const char *mmm_take_name(Reader *reader) {
    if (!mmm_token_is_name(reader->token)) {
        mmm_unexpected(reader, "a name");
    }
    Span span = mmm_take(reader).span;
    g_autofree char *text = g_strndup(span.source->text + span.start, span.end - span.start);
    return mmm_intern(reader, text);
}

Span mmm_span_from(const Reader *reader, Span first) {
    return (Span){first.source, first.start, MAX(first.end, reader->previous.span.end)};
}

// In `|x||y| x + y`, one token closes a list and opens the next.
static bool accept_close(Reader *reader, const char *close) {
    if (*close == '|' && reader_at(reader, "||")) {
        reader->token.span.end--;
    }
    return mmm_accept(reader, close);
}

bool mmm_list_continues(Reader *reader, const char *close, size_t count) {
    bool separated = count == 0 || mmm_accept(reader, ",");
    if (accept_close(reader, close)) {
        return false;
    }
    if (!separated) {
        mmm_unexpected(reader, arena_printf(reader->forest.context->arena, "`,` or `%s`", close));
    }
    return !reader->failed;
}
