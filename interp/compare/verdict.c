#include "interp/compare/verdict.h"

const char *verdict_name(Verdict verdict) {
    static const char *const NAMES[VERDICT_COUNT] = {
        "agree",   "rounding",          "undefined",        "both-reject",    "unsupported",
        "timeout", "reference-rejects", "compiler-rejects", "compiler-crash", "mismatch"};
    return NAMES[verdict];
}

Place place_of(Arena *arena, Remark remark) {
    const Origin *own = remark.origin ? origin_in_user_code(remark.origin) : NULL;
    Place place = {.message = arena_strdup(arena, remark.message)};
    if (own && own->span.source) {
        place.file = arena_strdup(arena, own->span.source->path);
        place.position = span_position(own->span);
    }
    Span inner = remark.origin ? remark.origin->span : (Span){0};
    if (own != remark.origin && inner.source) {
        g_autofree char *library = g_path_get_basename(inner.source->path);
        const char *definition = remark.origin->definition;
        place.message =
            arena_printf(arena, "%s (in %s%s%s:%u)", remark.message, definition ? definition : "",
                         definition ? ", " : "", library, span_position(inner).line);
    }
    return place;
}

// A definition that is used many times has the same to say each time.
GArray *places_of(Arena *arena, const GArray *remarks) {
    g_autoptr(Arena) scratch = arena_new();
    GHashTable *seen = arena_table(scratch, g_str_hash, g_str_equal);
    GArray *places = arena_array(arena, sizeof(Place));
    for (guint i = 0; remarks && i < remarks->len; i++) {
        Remark remark = g_array_index(remarks, Remark, i);
        Place place = place_of(scratch, remark);
        if (g_hash_table_add(seen, arena_printf(scratch, "%s:%u:%u %s",
                                                place.file ? place.file : "", place.position.line,
                                                place.position.column, place.message))) {
            place = place_of(arena, remark);
            g_array_append_val(places, place);
        }
    }
    return places;
}
