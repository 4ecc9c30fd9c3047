#include "interp/stimuli/files/csv_cells.h"

#include "semantics/base/number_text.h"

#include <string.h>

enum { LONGEST_NUMBER = 400 };

CsvRow csv_row_new(Arena *arena) {
    return (CsvRow){arena_string(arena), arena_array(arena, sizeof(CsvCell))};
}

// A space or a tab, or a no-break space in UTF-8 or Latin-1. Returns its length.
static size_t blank_at(const char *at, char delimiter) {
    if (*at == ' ' || *at == '\xA0' || (*at == '\t' && delimiter != '\t')) {
        return 1;
    }
    return at[0] == '\xC2' && at[1] == '\xA0' ? 2 : 0;
}

static const char *skip_blanks(const char *at, char delimiter) {
    while (blank_at(at, delimiter)) {
        at += blank_at(at, delimiter);
    }
    return at;
}

static bool ends_cell(const char *at, char delimiter) {
    return delimiter == CSV_BLANKS ? blank_at(at, delimiter) : *at == delimiter;
}

// Copies one cell to `*out`, and returns where it ends in the line.
static const char *copy_cell(const char *at, char delimiter, char **out) {
    char *first = *out;
    char *end = first; // after the last character that is not a blank
    bool quoted = false;
    for (int brackets = 0; *at && (quoted || brackets || !ends_cell(at, delimiter));) {
        size_t blank = blank_at(at, delimiter);
        if (*at == '"' && !(quoted && at[1] == '"')) {
            quoted = !quoted;
        } else if (blank) {
            **out = ' ';
            *out += end != first;
        } else {
            brackets += delimiter == CSV_BLANKS ? (*at == '[') - (*at == ']' && brackets) : 0;
            *(*out)++ = *at;
            end = *out;
            at += *at == '"';
        }
        at += MAX(blank, 1);
    }
    *end = '\0';
    *out = end + 1;
    return at;
}

void csv_split(CsvRow *row, const char *line, char delimiter) {
    g_string_set_size(row->storage, 2 * strlen(line) + 1);
    row->cells->len = 0;
    char *out = row->storage->str;
    for (const char *at = line;; at++) {
        at = skip_blanks(at, delimiter);
        if (!*at && delimiter == CSV_BLANKS) {
            return;
        }
        CsvCell cell = {out, (size_t)(at - line) + 1};
        g_array_append_val(row->cells, cell);
        at = copy_cell(at, delimiter, &out);
        if (!*at) {
            return;
        }
        at -= delimiter == CSV_BLANKS;
    }
}

static bool parse_number(const char *text, size_t length, char *mark, double *value) {
    static const char MINUS_SIGN[] = "−";
    char plain[LONGEST_NUMBER + 1];
    size_t used = 0;
    if (length > LONGEST_NUMBER) {
        return false;
    }
    char own_mark = 0;
    for (size_t i = 0; i < length; i++) {
        bool is_minus = i + 2 < length && memcmp(text + i, MINUS_SIGN, 3) == 0;
        own_mark = text[i] == ',' || text[i] == '.' ? text[i] : own_mark;
        plain[used++] = is_minus ? '-' : text[i] == ',' ? '.' : text[i];
        i += is_minus ? 2 : 0;
    }
    plain[used] = '\0';
    if ((own_mark && *mark && own_mark != *mark) || !parse_double(plain, value)) {
        return false;
    }
    *mark = own_mark ? own_mark : *mark;
    return true;
}

bool csv_numbers(const char *text, char *mark, GArray *values) {
    bool is_vector = *text == '[' && g_str_has_suffix(text, "]");
    const char *between = is_vector ? "[] " : "";
    bool found = false;
    for (text += strspn(text, between); *text; text += strspn(text, between)) {
        size_t length = strcspn(text, between);
        double value = 0;
        if (!parse_number(text, length, mark, &value)) {
            return false;
        }
        if (values) {
            g_array_append_val(values, value);
        }
        found = true;
        text += length;
    }
    return found;
}

bool csv_time(const char *text, char *mark, double *time) {
    size_t length = strcspn(text, "/");
    double divisor = 1;
    bool valid = parse_number(text, length, mark, time) &&
                 (!text[length] ||
                  parse_number(text + length + 1, strlen(text + length + 1), mark, &divisor));
    *time /= valid ? divisor : 1;
    return valid;
}
