#include "tools/draw/markup.h"

#include <math.h>

const char *one_line(Arena *arena, const char *text, size_t longest) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autoptr(GString) line = g_string_new(NULL);
    size_t length = (size_t)g_utf8_strlen(valid, -1);
    size_t head = length > longest ? (longest - 1) / 2 : length;
    size_t tail = length > longest ? length - longest / 2 : length;
    const char *next = valid;
    for (size_t i = 0; i < length; i++, next = g_utf8_next_char(next)) {
        gunichar character = g_utf8_get_char(next);
        if (i < head || i >= tail) {
            g_string_append_unichar(line, g_unichar_isprint(character) ? character : ' ');
        } else if (i == head) {
            g_string_append(line, "…");
        }
    }
    return arena_strdup(arena, line->str);
}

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
