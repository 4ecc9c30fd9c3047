#include "typing/diagrams/boxes.h"

#include "typing/types.h"

#include <string.h>

// f, g, h, f3, f4...
static const char *frequency_text(Arena *arena, const RatedType *type) {
    g_autoptr(GString) text = g_string_new(NULL);
    const char *ratio = rational_text(arena, type->ratio);
    const char *denominator = strchrnul(ratio, '/');
    if (mpz_cmp_ui(mpq_numref(type->ratio), 1) != 0) {
        g_string_append_len(text, ratio, denominator - ratio);
    }
    if (type->frequency < strlen("fgh")) {
        g_string_append_c(text, "fgh"[type->frequency]);
    } else {
        g_string_append_printf(text, "f%u", type->frequency);
    }
    return arena_printf(arena, "%s%s", text->str, denominator);
}

const char *rated_type_text(Arena *arena, const RatedType *type) {
    Node sample = {.kind = type->kind, .shape = type->shape};
    Interval span = interval_has_numbers(type->span) ? type->span : interval_any(type->kind);
    return arena_printf(arena, "%s^%s", type_text(arena, &sample, span),
                        frequency_text(arena, type));
}

static void append_impedance(Arena *arena, GString *text, Impedance impedance) {
    g_string_append_c(text, '(');
    for (uint32_t i = 0; i < impedance.count; i++) {
        g_string_append(text, i ? ", " : "");
        g_string_append(text, rated_type_text(arena, &impedance.types[i]));
    }
    g_string_append_c(text, ')');
}

const char *box_typing_text(Arena *arena, const BoxTyping *typing) {
    if (typing->failure) {
        Position position = span_position(typing->failure_span);
        return arena_printf(arena, "no type: %s (%s:%u:%u)", typing->failure,
                            typing->failure_span.source->path, position.line, position.column);
    }
    g_autoptr(GString) text = g_string_new(NULL);
    append_impedance(arena, text, typing->inputs);
    g_string_append(text, " -> ");
    append_impedance(arena, text, typing->outputs);
    return arena_strdup(arena, text->str);
}
