// The words, numbers and comments that .sig and λmmm have in common. Each function returns where
// one of them ends.
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <string.h>

// Stops at a comment that is never closed.
static inline const char *skip_blanks(const char *at) {
    for (;;) {
        const char *close = NULL;
        if (g_unichar_isspace(g_utf8_get_char(at))) {
            at = g_utf8_next_char(at);
        } else if (at[0] == '/' && at[1] == '/') {
            at = strchrnul(at, '\n');
        } else if (at[0] == '/' && at[1] == '*' && (close = strstr(at + 2, "*/"))) {
            at = close + 2;
        } else {
            return at;
        }
    }
}

static inline const char *skip_digits(const char *at) {
    while (g_ascii_isdigit(*at)) {
        at++;
    }
    return at;
}

static inline const char *skip_number(const char *at) {
    at = skip_digits(at);
    if (*at == '.') {
        at = skip_digits(at + 1);
    }
    if (*at != 'e' && *at != 'E') {
        return at;
    }
    const char *exponent = at + 1 + (at[1] == '+' || at[1] == '-');
    return g_ascii_isdigit(*exponent) ? skip_digits(exponent) : at;
}

static inline bool is_in_word(const char *at) {
    return *at == '_' || g_unichar_isalnum(g_utf8_get_char(at));
}

static inline const char *skip_word(const char *at) {
    while (is_in_word(at)) {
        at = g_utf8_next_char(at);
    }
    return at;
}
