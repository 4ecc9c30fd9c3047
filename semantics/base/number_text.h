// Numbers as text, whatever the locale.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char text[32];
} NumberText;

// The shortest form that reads back exactly; "nan", "inf" and "-inf" otherwise.
NumberText number_text(double value);
// The same, with ".0" added where a parser would otherwise see an int.
NumberText float_literal_text(double value);

// Both accept the whole of `text` or nothing.
bool parse_double(const char *text, double *value);
bool parse_integer(const char *text, int64_t low, int64_t high, int64_t *value);
