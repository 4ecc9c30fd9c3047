#include "semantics/sig/lexer.h"

#include "semantics/base/scanning.h"

static Span span_of(const Source *source, const char *start, const char *end) {
    return (Span){source, (uint32_t)(start - source->text), (uint32_t)(end - source->text)};
}

static SigToken refuse(Context *context, Span span, const char *message) {
    report_error(context, ERROR_SYNTAX, span, "%s", message);
    return (SigToken){.kind = SIG_END, .span = span, .text = ""};
}

static Number wrapped_int(const char *start, const char *end) {
    int32_t value = 0;
    for (; start < end; start++) {
        value = wrap_add(wrap_mul(value, 10), *start - '0');
    }
    return (Number){KIND_INT, value};
}

static SigToken number(Context *context, const Source *source, const char *start) {
    const char *digits_end = skip_digits(start);
    const char *end = skip_number(start);
    if (is_in_word(end) || *end == '.') {
        return refuse(context, span_of(source, start, g_utf8_next_char(end)),
                      "this is not a number");
    }
    const char *text = arena_strndup(context->arena, start, (size_t)(end - start));
    Number value = end == digits_end ? wrapped_int(start, end)
                                     : (Number){KIND_FLOAT, g_ascii_strtod(text, NULL)};
    return (SigToken){SIG_NUMBER, span_of(source, start, end), text, value};
}

static SigToken string(Context *context, const Source *source, const char *start) {
    g_autoptr(GString) contents = g_string_new(NULL);
    const char *at = start + 1;
    for (; *at != '"'; at++) {
        if (*at == '\0' || *at == '\n') {
            return refuse(context, span_of(source, start, at), "this string is never closed");
        }
        bool escaped = *at == '\\';
        if (escaped && !(at[1] && strchr("\"\\n", at[1]))) {
            return refuse(context, span_of(source, at, at + 1),
                          "the only escapes are \\\", \\\\ and \\n");
        }
        at += escaped;
        g_string_append_c(contents, escaped && *at == 'n' ? '\n' : *at);
    }
    return (SigToken){.kind = SIG_STRING,
                      .span = span_of(source, start, at + 1),
                      .text = arena_strdup(context->arena, contents->str)};
}

static SigToken name(Context *context, const Source *source, const char *start) {
    const char *end = skip_word(start);
    const char *text = arena_strndup(context->arena, start, (size_t)(end - start));
    return (SigToken){.kind = g_str_equal(text, "xor") ? SIG_SYMBOL : SIG_NAME,
                      .span = span_of(source, start, end),
                      .text = text};
}

static SigToken symbol(Context *context, const Source *source, const char *start) {
    static const char *const SYMBOLS[] = {
        "<=", ">=", "==", "!=", "<<", ">>", "↑", "↓", "⊗", "+", "-", "*", "/", "%", "^", "&",
        "|",  "<",  ">",  "@",  "#",  "'",  "(", ")", "[", "]", "{", "}", ",", ";", ":", "="};
    for (size_t i = 0; i < G_N_ELEMENTS(SYMBOLS); i++) {
        size_t length = strlen(SYMBOLS[i]);
        if (strncmp(start, SYMBOLS[i], length) == 0) {
            Span span = span_of(source, start, start + length);
            return (SigToken){.kind = SIG_SYMBOL, .span = span, .text = SYMBOLS[i]};
        }
    }
    const char *end = g_utf8_next_char(start);
    return refuse(context, span_of(source, start, end),
                  arena_printf(context->arena,
                               "the character `%.*s` (U+%04X) has no meaning in .sig",
                               (int)(end - start), start, g_utf8_get_char(start)));
}

SigToken sig_next_token(Context *context, const Source *source, uint32_t offset) {
    const char *at = skip_blanks(source->text + offset);
    if (*at == '\0') {
        // Just past the last token is where something is missing.
        return (SigToken){.kind = SIG_END, .span = {source, offset, offset}, .text = ""};
    }
    if (at[0] == '/' && at[1] == '*') {
        return refuse(context, span_of(source, at, at + 2), "this comment is never closed");
    }
    if (g_ascii_isdigit(at[0]) || (at[0] == '.' && g_ascii_isdigit(at[1]))) {
        return number(context, source, at);
    }
    if (*at == '"') {
        return string(context, source, at);
    }
    return is_in_word(at) ? name(context, source, at) : symbol(context, source, at);
}
