#include "tools/diff/reports/report.h"
#include "tools/io/markup.h"

static const char *escaped(Arena *arena, const char *text) {
    return markup_text(arena, text, SIZE_MAX);
}

static void append_details(Arena *arena, const Result *result, GString *out) {
    g_autoptr(GString) details = g_string_new(NULL);
    report_details(result, details);
    g_auto(GStrv) lines = g_strsplit(details->str, "\n", -1);
    for (char **line = lines; *line && **line; line++) {
        g_string_append_printf(out, "%s\n", escaped(arena, *line));
    }
}

// A finding is a failure. A comparison that was not made is an error, and never a pass.
static void append_case(const Result *result, GString *out) {
    g_autoptr(Arena) arena = arena_new();
    const char *verdict = result_verdict_name(result);
    const char *problem =
        result_is_excused(result) && (result_is_finding(result) || result_is_open(result))
            ? "skipped"
        : result_is_finding(result) ? "failure"
        : result_is_open(result)    ? "error"
                                    : NULL;
    g_string_append_printf(out, "    <testcase classname=\"%s\" name=\"%s (%s)\" time=\"%.3f\">\n",
                           escaped(arena, result->file), escaped(arena, result->file),
                           escaped(arena, result->config), result->seconds);
    if (problem) {
        g_string_append_printf(out, "      <%s type=\"%s\" message=\"%s\">", problem, verdict,
                               verdict);
    } else {
        g_string_append_printf(out, "      <system-out>%s\n", verdict);
    }
    append_details(arena, result, out);
    g_string_append_printf(out, "</%s>\n    </testcase>\n", problem ? problem : "system-out");
}

void report_junit(const GPtrArray *results, GString *out) {
    size_t failures = 0;
    size_t errors = 0;
    for (size_t i = 0; i < results->len; i++) {
        const Result *result = results->pdata[i];
        failures += result_is_finding(result) && !result_is_excused(result);
        errors += result_is_open(result) && !result_is_excused(result);
    }
    g_autoptr(GString) cases = g_string_new(NULL);
    for (size_t i = 0; i < results->len; i++) {
        append_case(results->pdata[i], cases);
    }
    junit_document(results->len && ((const Result *)results->pdata[0])->proof ? "prove" : "diff",
                   results->len, failures, errors, cases->str, out);
}
