#include "semantics/base/source.h"

#include <string.h>

Source *source_new(Arena *arena, const char *path, const char *text, size_t length) {
    Source *source = ARENA_NEW(arena, Source, 1);
    source->file = arena_strdup(arena, path);
    source->path = arena_own(arena, g_utf8_make_valid(path, -1), g_free);
    source->text = arena_strndup(arena, text, length);
    source->length = (uint32_t)length;
    GArray *starts = arena_array(arena, sizeof(uint32_t));
    for (const char *line = source->text; line;) {
        uint32_t start = (uint32_t)(line - source->text);
        g_array_append_val(starts, start);
        const char *end = strchr(line, '\n');
        line = end ? end + 1 : NULL;
    }
    source->line_count = starts->len;
    source->line_starts = &g_array_index(starts, uint32_t, 0);
    return source;
}

Position span_position(Span span) {
    if (!span.source) {
        return (Position){0, 0};
    }
    const uint32_t *starts = span.source->line_starts;
    uint32_t low = 0;
    uint32_t high = span.source->line_count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        *(starts[middle] <= span.start ? &low : &high) = middle;
    }
    glong before = g_utf8_strlen(span.source->text + starts[low], span.start - starts[low]);
    return (Position){low + 1, (uint32_t)before + 1};
}

Span span_join(Span first, Span last) {
    return (Span){first.source, first.start, MAX(first.end, last.end)};
}

const Origin *origin_in_user_code(const Origin *origin) {
    while (origin && origin->caller && (!origin->span.source || origin->span.source->is_library)) {
        origin = origin->caller;
    }
    return origin;
}
