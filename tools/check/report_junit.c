#include "tools/check/report_junit.h"

#include "tools/io/json.h"
#include "tools/io/markup.h"

static void append_case(const json_t *report, bool has_failed, GString *out) {
    g_autoptr(Arena) arena = arena_new();
    const char *file = markup_text(arena, json_text_at(report, "file"), SIZE_MAX);
    const json_t *findings = json_object_get(report, "diagnostics");
    g_string_append_printf(out, "    <testcase classname=\"%s\" name=\"%s\">\n      ", file, file);
    if (has_failed) {
        const json_t *first = json_array_get(findings, 0);
        g_string_append_printf(out, "<failure type=\"%s\" message=\"%s\">",
                               json_text_at(first, "code"),
                               markup_text(arena, json_text_at(first, "message"), SIZE_MAX));
    } else {
        g_string_append_printf(out, "<system-out>%s, stability: %s\n",
                               json_text_at(report, "result"), json_text_at(report, "stability"));
    }
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        const char *line =
            arena_printf(arena, "%s:%d:%d: %s[%s]: %s", json_text_at(finding, "file"),
                         (int)json_integer_value(json_object_get(finding, "line")),
                         (int)json_integer_value(json_object_get(finding, "column")),
                         json_text_at(finding, "severity"), json_text_at(finding, "code"),
                         json_text_at(finding, "message"));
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
