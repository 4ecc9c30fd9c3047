#include "semantics/base/diagnostic.h"

#include <string.h>

// Of a very long line, this many characters are shown on each side of the caret.
enum { EXCERPT_REACH = 80 };

const char *severity_name(Severity severity) {
    static const char *const NAMES[] = {"error", "hazard", "warning"};
    return NAMES[severity];
}

const char *error_code_name(ErrorCode code) {
    static const char *const NAMES[] = {
        "syntax", "undefined-name", "arity",          "type",  "rate",    "clock",  "causality",
        "limit",  "unsupported",    "engines-differ", "usage", "foreign", "stopped"};
    return NAMES[code];
}

void append_printable(GString *out, const char *text, size_t length) {
    g_autofree char *valid = g_utf8_make_valid(text, (gssize)length);
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);
        bool hidden = g_unichar_iscntrl(character);
        g_string_append_unichar(out, character == '\t' ? ' ' : hidden ? 0xFFFD : character);
    }
}

static void append_place(GString *out, Span span) {
    if (!span.source) {
        g_string_append(out, "mrsem: ");
        return;
    }
    Position position = span_position(span);
    append_printable(out, span.source->path, strlen(span.source->path));
    g_string_append_printf(out, ":%u:%u: ", position.line, position.column);
}

static void append_excerpt(GString *out, Span span, bool colour) {
    if (!span.source || span.source->length == 0) {
        return;
    }
    Position position = span_position(span);
    const char *fault = span.source->text + span.start;
    int before = (int)MIN(position.column - 1, EXCERPT_REACH);
    const char *first = g_utf8_offset_to_pointer(fault, -before);
    const char *end = fault;
    int marked = 0;
    for (int shown = 0; *end && *end != '\n' && shown < EXCERPT_REACH; shown++) {
        marked += end < span.source->text + span.end;
        end = g_utf8_next_char(end);
    }
    g_string_append_printf(out, "%5u | ", position.line);
    append_printable(out, first, (size_t)(end - first));
    g_string_append_printf(out, "\n      | %*s%s^", before, "", colour ? "\033[1;32m" : "");
    while (--marked > 0) {
        g_string_append_c(out, '~');
    }
    g_string_append(out, colour ? "\033[0m\n" : "\n");
}

static void append_message(GString *out, const char *message, Span span, bool colour) {
    append_printable(out, message, strlen(message));
    g_string_append_c(out, '\n');
    append_excerpt(out, span, colour);
}

void diagnostic_render(const Diagnostic *diagnostic, bool colour, GString *out) {
    const char *tint = diagnostic->severity == SEVERITY_ERROR ? "\033[1;31m" : "\033[1;33m";
    append_place(out, diagnostic->span);
    g_string_append_printf(out, "%s%s[%s]%s: ", colour ? tint : "",
                           severity_name(diagnostic->severity), diagnostic->code,
                           colour ? "\033[0m" : "");
    append_message(out, diagnostic->message, diagnostic->span, colour);
    for (const Note *note = diagnostic->notes; note; note = note->next) {
        if (note->span.source) {
            append_place(out, note->span);
        }
        g_string_append(out, note->span.source ? "note: " : "  note: ");
        append_message(out, note->message, note->span, colour);
    }
}
