#include "tools/check/report_ci.h"

#include "tools/draw/markup.h"

static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static json_t *location_of(const json_t *finding, const char *fallback) {
    const char *file = *text_at(finding, "file") ? text_at(finding, "file") : fallback;
    g_autofree char *escaped = g_uri_escape_string(file, "/", false);
    g_autofree char *uri = g_strconcat(g_path_is_absolute(file) ? "file://" : "", escaped, NULL);
    json_t *place = json_pack("{s:{s:s}}", "artifactLocation", "uri", uri);
    if (json_object_get(finding, "line")) {
        json_object_set_new(place, "region",
                            json_pack("{s:O, s:O}", "startLine", json_object_get(finding, "line"),
                                      "startColumn", json_object_get(finding, "column")));
    }
    return json_pack("{s:o}", "physicalLocation", place);
}

// A finding in a library is shown at the user's own line, which one of its notes has.
static json_t *sarif_result(const json_t *finding, const char *file) {
    const json_t *notes = json_object_get(finding, "notes");
    const json_t *own = finding;
    json_t *related = json_array();
    g_autoptr(GString) text = g_string_new(text_at(finding, "message"));
    for (size_t i = 0; i < json_array_size(notes); i++) {
        const json_t *note = json_array_get(notes, i);
        if (!*text_at(note, "file")) {
            g_string_append_printf(text, "\n%s", text_at(note, "message"));
            continue;
        }
        own = !g_str_equal(text_at(own, "file"), file) && g_str_equal(text_at(note, "file"), file)
                  ? note
                  : own;
        json_t *location = location_of(note, file);
        json_object_set_new(location, "id", json_integer((json_int_t)i));
        json_object_set_new(location, "message",
                            json_pack("{s:s}", "text", text_at(note, "message")));
        json_array_append_new(related, location);
    }
    const char *level = json_is_true(json_object_get(finding, "allowed"))      ? "note"
                        : g_str_equal(text_at(finding, "severity"), "warning") ? "warning"
                                                                               : "error";
    return json_pack("{s:s, s:s, s:{s:s}, s:[o], s:o}", "ruleId", text_at(finding, "code"), "level",
                     level, "message", "text", text->str, "locations", location_of(own, file),
                     "relatedLocations", related);
}

json_t *sarif_of(const json_t *reports) {
    json_t *results = json_array();
    json_t *rules = json_array();
    g_autoptr(GHashTable) codes = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < json_array_size(reports); i++) {
        const json_t *report = json_array_get(reports, i);
        const json_t *findings = json_object_get(report, "diagnostics");
        for (size_t j = 0; j < json_array_size(findings); j++) {
            const char *code = text_at(json_array_get(findings, j), "code");
            json_array_append_new(
                results, sarif_result(json_array_get(findings, j), text_at(report, "file")));
            if (g_hash_table_add(codes, (char *)code)) {
                json_array_append_new(rules, json_pack("{s:s}", "id", code));
            }
        }
    }
    return json_pack("{s:s, s:s, s:[{s:{s:{s:s, s:s, s:o}}, s:s, s:o}]}", "$schema",
                     "https://json.schemastore.org/sarif-2.1.0.json", "version", "2.1.0", "runs",
                     "tool", "driver", "name", "mrsem", "version", MRSEM_VERSION, "rules", rules,
                     "columnKind", "unicodeCodePoints", "results", results);
}

static void append_case(const json_t *report, bool has_failed, GString *out) {
    g_autoptr(Arena) arena = arena_new();
    const char *file = markup_text(arena, text_at(report, "file"), SIZE_MAX);
    const json_t *findings = json_object_get(report, "diagnostics");
    g_string_append_printf(out, "    <testcase classname=\"%s\" name=\"%s\">\n      ", file, file);
    if (has_failed) {
        const json_t *first = json_array_get(findings, 0);
        g_string_append_printf(out, "<failure type=\"%s\" message=\"%s\">", text_at(first, "code"),
                               markup_text(arena, text_at(first, "message"), SIZE_MAX));
    } else {
        g_string_append_printf(out, "<system-out>%s, stability: %s\n", text_at(report, "result"),
                               text_at(report, "stability"));
    }
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        const char *line = arena_printf(arena, "%s:%d:%d: %s[%s]: %s", text_at(finding, "file"),
                                        (int)json_integer_value(json_object_get(finding, "line")),
                                        (int)json_integer_value(json_object_get(finding, "column")),
                                        text_at(finding, "severity"), text_at(finding, "code"),
                                        text_at(finding, "message"));
        g_string_append_printf(out, "%s\n", markup_text(arena, line, SIZE_MAX));
    }
    g_string_append_printf(out, "</%s>\n    </testcase>\n", has_failed ? "failure" : "system-out");
}

void junit_of(const json_t *reports, const GArray *failed, GString *out) {
    g_autoptr(GString) cases = g_string_new(NULL);
    size_t failures = 0;
    for (guint i = 0; i < failed->len; i++) {
        failures += g_array_index(failed, bool, i);
        append_case(json_array_get(reports, i), g_array_index(failed, bool, i), cases);
    }
    junit_document("check", failed->len, failures, 0, cases->str, out);
}
