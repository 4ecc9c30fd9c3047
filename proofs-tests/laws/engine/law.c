#include "proofs-tests/laws/engine/law.h"

G_GNUC_PRINTF(2, 0)
static void add_lines(Trial *trial, const char *format, va_list arguments) {
    if (trial->story) {
        g_string_append_vprintf(trial->story, format, arguments);
        if (!g_str_has_suffix(trial->story->str, "\n")) {
            g_string_append_c(trial->story, '\n');
        }
    }
}

void trial_show(Trial *trial, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_lines(trial, format, arguments);
    va_end(arguments);
}

bool trial_refute(Trial *trial, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_lines(trial, format, arguments);
    va_end(arguments);
    return false;
}

bool trial_derail(Trial *trial, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_lines(trial, format, arguments);
    va_end(arguments);
    trial->derailed = true;
    return false;
}
