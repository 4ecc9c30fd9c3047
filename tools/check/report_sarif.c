#include "tools/check/report_sarif.h"

#include "tools/check/code_help.h"

#include <string.h>

enum { HASH_DIGITS = 16 };

struct SarifLog {
    Arena *arena;
    json_t *rules, *results;
    GHashTable *occurrences; // how many results have had each hash
};

SarifLog *sarif_new(Arena *arena) {
    SarifLog log = {arena, arena_own(arena, json_array(), (GDestroyNotify)json_decref),
                    arena_own(arena, json_array(), (GDestroyNotify)json_decref),
                    arena_table(arena, g_str_hash, g_str_equal)};
    return ARENA_COPY(arena, log);
}

// In a message, {0} is a placeholder and [text](0) a link.
static void append_literal(GString *out, const char *text, bool is_in_link) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    bool escapes = is_in_link || strstr(valid, "](");
    for (const char *at = valid; *at; at++) {
        if (*at == '{' || *at == '}') {
            g_string_append_c(out, *at);
        } else if (escapes && strchr("[]\\", *at)) {
            g_string_append_c(out, '\\');
        }
        g_string_append_c(out, *at);
    }
}

static json_t *message_of(const char *text) {
    g_autoptr(GString) literal = g_string_new(NULL);
    append_literal(literal, text, false);
    return json_pack("{s:s}", "text", literal->str);
}

static size_t rule_index(SarifLog *log, const char *code) {
    size_t count = json_array_size(log->rules);
    for (size_t i = 0; i < count; i++) {
        if (g_str_equal(json_string_value(json_object_get(json_array_get(log->rules, i), "id")),
                        code)) {
            return i;
        }
    }
    const CodeHelp *help = code_help(code);
    json_array_append_new(log->rules,
                          json_pack("{s:s, s:o, s:o, s:o}", "id", code, "shortDescription",
                                    message_of(help->title), "fullDescription",
                                    message_of(help->meaning), "help", message_of(help->remedy)));
    return count;
}

// The end is exclusive. An empty span marks the character that follows, as the caret does.
static json_t *region_of(Span span) {
    Position start = {1, 1};
    Position end = start;
    if (span.source) {
        start = span_position(span);
        end = span_position((Span){span.source, span.end, span.end});
        end.column += span.start == span.end && !strchr("\n", span.source->text[span.end]);
    }
    return json_pack("{s:i, s:i, s:i, s:i}", "startLine", (int)start.line, "startColumn",
                     (int)start.column, "endLine", (int)end.line, "endColumn", (int)end.column);
}

// A span with no place stands for the start of `program`.
static json_t *location_of(Span span, const char *program) {
    const char *file = span.source ? span.source->file : program;
    g_autofree char *escaped = g_uri_escape_string(file, "/", false);
    g_autofree char *uri = g_strconcat(g_path_is_absolute(file) ? "file://" : "", escaped, NULL);
    return json_pack("{s:{s:{s:s}, s:o}}", "physicalLocation", "artifactLocation", "uri", uri,
                     "region", region_of(span));
}

// GitHub shows a related location only if the result's message links to it.
static void relate(json_t *related, GString *message, Span span, const char *text) {
    size_t id = json_array_size(related);
    json_t *location = location_of(span, NULL);
    json_object_set_new(location, "id", json_integer((json_int_t)id));
    json_object_set_new(location, "message", message_of(text));
    json_array_append_new(related, location);
    g_autofree char *name = g_path_get_basename(span.source->path);
    g_string_append(message, "\n[");
    append_literal(message, name, true);
    g_string_append_printf(message, ":%u](%zu): ", span_position(span).line, id);
    append_literal(message, text, false);
}

// A finding in a library is shown at the user's own line, which one of its notes has.
static Span shown_span(const Diagnostic *diagnostic) {
    Span span = diagnostic->span;
    for (const Note *note = diagnostic->notes; note && span.source && span.source->is_library;
         note = note->next) {
        span = note->span.source && !note->span.source->is_library ? note->span : span;
    }
    return span;
}

// The span's line without its blanks, and a mark where the span starts.
static void append_line_text(GString *key, Span span) {
    g_string_append_c(key, '\n');
    if (!span.source || span.end == 0) {
        return;
    }
    const char *text = span.source->text;
    for (uint32_t at = span.source->line_starts[span_position(span).line - 1];
         !strchr("\n", text[at]); at++) {
        g_string_append(key, at == span.start ? " " : "");
        if (!g_ascii_isspace(text[at])) {
            g_string_append_c(key, text[at]);
        }
    }
}

// Nothing in it tells where the project is checked out.
static char *portable_name(const char *path) {
    g_autofree char *here = g_get_current_dir();
    g_autofree char *folder = g_strconcat(here, "/", NULL);
    g_autofree char *whole = g_canonicalize_filename(path, here);
    return g_str_has_prefix(whole, folder) ? g_strdup(whole + strlen(folder))
                                           : g_path_get_basename(whole);
}

// No line number goes into it, and no message, since those have numbers that change. Results that
// are alike in all else are counted.
static json_t *fingerprint_of(SarifLog *log, const char *program, const Diagnostic *diagnostic) {
    g_autofree char *name = portable_name(program);
    g_autoptr(GString) key = g_string_new(NULL);
    g_string_printf(key, "%s\n%s", diagnostic->code, name);
    append_line_text(key, shown_span(diagnostic));
    append_line_text(key, diagnostic->span);
    g_autofree char *sum = g_compute_checksum_for_string(G_CHECKSUM_SHA256, key->str, -1);
    char *hash = arena_strndup(log->arena, sum, HASH_DIGITS);
    unsigned count = GPOINTER_TO_UINT(g_hash_table_lookup(log->occurrences, hash)) + 1;
    g_hash_table_insert(log->occurrences, hash, GUINT_TO_POINTER(count));
    return json_sprintf("%s:%u", hash, count);
}

static json_t *result_of(SarifLog *log, const Assessment *assessment,
                         const Diagnostic *diagnostic) {
    Span shown = shown_span(diagnostic);
    json_t *related = json_array();
    g_autoptr(GString) message = g_string_new(NULL);
    append_literal(message, diagnostic->message, false);
    if (shown.source != diagnostic->span.source) {
        relate(related, message, diagnostic->span, "the place in the library");
    }
    for (const Note *note = diagnostic->notes; note; note = note->next) {
        if (note->span.source) {
            relate(related, message, note->span, note->message);
        } else {
            append_literal(g_string_append_c(message, '\n'), note->message, false);
        }
    }
    const char *level = is_allowed(assessment->request, diagnostic) ? "note"
                        : diagnostic->severity == SEVERITY_WARNING  ? "warning"
                                                                    : "error";
    return json_pack("{s:s, s:i, s:s, s:{s:s}, s:[o], s:o, s:{s:o}}", "ruleId", diagnostic->code,
                     "ruleIndex", (int)rule_index(log, diagnostic->code), "level", level, "message",
                     "text", message->str, "locations", location_of(shown, assessment->path),
                     "relatedLocations", related, "partialFingerprints", "primaryLocationLineHash",
                     fingerprint_of(log, assessment->path, diagnostic));
}

void sarif_add(SarifLog *log, const Assessment *assessment) {
    const GPtrArray *diagnostics = assessment->context->diagnostics;
    for (guint i = 0; i < diagnostics->len; i++) {
        json_array_append_new(log->results, result_of(log, assessment, diagnostics->pdata[i]));
    }
}

json_t *sarif_json(const SarifLog *log) {
    return json_pack("{s:s, s:s, s:[{s:{s:{s:s, s:s, s:O}}, s:s, s:O}]}", "$schema",
                     "https://json.schemastore.org/sarif-2.1.0.json", "version", "2.1.0", "runs",
                     "tool", "driver", "name", "mrsem", "version", MRSEM_VERSION, "rules",
                     log->rules, "columnKind", "unicodeCodePoints", "results", log->results);
}
