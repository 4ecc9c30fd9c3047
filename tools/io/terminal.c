#include "tools/io/terminal.h"

#include <string.h>
#include <unistd.h>

enum {
    FIRST_DRAW_MICROSECONDS = 500000,
    REDRAW_MICROSECONDS = 100000,
    BAR_WIDTH = 20,
    LABEL_WIDTH = 50, // so that the line fits in 80 columns, and never wraps
};

static bool is_terminal(FILE *stream) {
    return isatty(fileno(stream)) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

bool wants_colour(FILE *stream) {
    const char *refusal = g_getenv("NO_COLOR");
    return is_terminal(stream) && !(refusal && *refusal);
}

void print_diagnostics(Context *context, FILE *stream) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < context->diagnostics->len; i++) {
        diagnostic_render(g_ptr_array_index(context->diagnostics, i), wants_colour(stream), text);
    }
    if (text->len) {
        // When both streams go to one place, results come before what is said about them.
        fflush(stdout);
        fputs(text->str, stream);
    }
    g_ptr_array_set_size(context->diagnostics, 0);
}

Progress progress_start(void) {
    return (Progress){g_get_monotonic_time() + FIRST_DRAW_MICROSECONDS, is_terminal(stderr), false};
}

void progress_show(Progress *progress, double fraction, const char *format, ...) {
    if (!progress->enabled || g_get_monotonic_time() < progress->next_draw) {
        return;
    }
    progress->next_draw = g_get_monotonic_time() + REDRAW_MICROSECONDS;
    progress->visible = true;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *label = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    fraction = CLAMP(fraction, 0, 1);
    g_autoptr(GString) line = g_string_new("\r[");
    for (int i = 0; i < BAR_WIDTH; i++) {
        g_string_append_c(line, i < (int)(fraction * BAR_WIDTH) ? '#' : '-');
    }
    g_string_append_printf(line, "] %3d%% ", (int)(fraction * 100));
    append_printable(line, label, MIN(strlen(label), LABEL_WIDTH));
    fprintf(stderr, "%s\033[K", line->str);
}

void progress_clear(Progress *progress) {
    if (progress->visible) {
        fputs("\r\033[K", stderr);
    }
    progress->visible = false;
}
