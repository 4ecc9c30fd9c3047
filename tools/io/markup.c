#include "tools/io/markup.h"

#include <math.h>

const char *markup_text(Arena *arena, const char *text, size_t longest) {
    return arena_own(arena, g_markup_escape_text(one_line(arena, text, longest), -1), g_free);
}

NumberText pixels(double value) {
    return number_text(round(value * 10) / 10 + 0.0);
}

NumberText rounded_text(double value) {
    bool is_whole = fabs(value) < 1e7 && (fabs(value) >= 1000 || value == trunc(value));
    NumberText out = number_text(is_whole ? round(value) : value);
    if (isfinite(value) && !is_whole) {
        g_ascii_formatd(out.text, sizeof out.text, "%.4g", value);
    }
    return out;
}

void junit_document(const char *command, size_t tests, size_t failures, size_t errors,
                    const char *cases, GString *out) {
    g_autofree char *counts =
        g_strdup_printf("name=\"mrsem %s\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\"", command,
                        tests, failures, errors);
    g_string_append_printf(out,
                           "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites %s>\n  "
                           "<testsuite %s>\n%s  </testsuite>\n</testsuites>\n",
                           counts, counts, cases);
}
