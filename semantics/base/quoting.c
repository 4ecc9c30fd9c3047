#include "semantics/base/quoting.h"

#include <stdbool.h>
#include <string.h>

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

const char *shell_words(Arena *arena, const char *const *words, size_t count) {
    static const char PLAIN[] = G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "%+,-./:=@_";
    g_autoptr(GString) line = g_string_new(NULL);
    for (size_t i = 0; i < count; i++) {
        bool plain = *words[i] && !words[i][strspn(words[i], PLAIN)];
        g_autofree char *word = plain ? g_strdup(words[i]) : g_shell_quote(words[i]);
        g_string_append_printf(line, "%s%s", i ? " " : "", word);
    }
    return arena_strdup(arena, line->str);
}
