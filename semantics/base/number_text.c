#include "semantics/base/number_text.h"

#include <float.h>
#include <glib.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

NumberText number_text(double value) {
    NumberText out = {""};
    if (!isfinite(value)) {
        g_strlcpy(out.text, isnan(value) ? "nan" : value > 0 ? "inf" : "-inf", sizeof out.text);
        return out;
    }
    if (fabs(value) < 1e15 && value == trunc(value)) {
        snprintf(out.text, sizeof out.text, "%s%" PRId64, signbit(value) ? "-" : "",
                 (int64_t)fabs(value));
        return out;
    }
    // %g drops trailing zeros, so DBL_DIG digits cover all shorter forms of a normal number.
    for (int digits = fabs(value) < DBL_MIN ? 1 : DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        char format[16];
        snprintf(format, sizeof format, "%%.%dg", digits);
        g_ascii_formatd(out.text, sizeof out.text, format, value);
        if (g_ascii_strtod(out.text, NULL) == value) {
            break;
        }
    }
    return out;
}

NumberText float_literal_text(double value) {
    NumberText out = number_text(value);
    if (!strpbrk(out.text, ".en")) {
        g_strlcat(out.text, ".0", sizeof out.text);
    }
    return out;
}

bool parse_double(const char *text, double *value) {
    char *end = NULL;
    *value = g_ascii_strtod(text, &end);
    return end != text && *end == '\0';
}

bool parse_integer(const char *text, int64_t low, int64_t high, int64_t *value) {
    gint64 parsed = 0;
    bool valid = g_ascii_string_to_signed(text, 10, low, high, &parsed, NULL);
    *value = parsed;
    return valid;
}
