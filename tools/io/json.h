// What the reports in JSON have in common.
#pragma once

#include <glib.h>
#include <jansson.h>
#include <math.h>

// JSON holds only valid UTF-8, which a path need not be.
static inline json_t *json_of_text(const char *bytes) {
    g_autofree char *valid = g_utf8_make_valid(bytes, -1);
    return json_string(valid);
}

// A whole number is written without a point.
static inline json_t *json_of_finite(double value) {
    return value == floor(value) && fabs(value) < 0x1p53 ? json_integer((json_int_t)value)
                                                         : json_real(value);
}

static inline json_t *json_of_words(const char *const *words, size_t count) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(list, json_of_text(words[i]));
    }
    return list;
}

static inline json_t *json_of_ints(const int *values, size_t count) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(list, json_integer(values[i]));
    }
    return list;
}

// "" if there is no such text.
static inline const char *json_text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

// Appends `report` and a newline, and releases it. `flags` are Jansson's.
static inline void append_json(GString *out, json_t *report, size_t flags) {
    g_autofree char *text = json_dumps(report, flags);
    g_string_append_printf(out, "%s\n", text ? text : "");
    json_decref(report);
}
