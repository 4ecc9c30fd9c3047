#include "interp/stimuli/files/csv_layout.h"

#include <math.h>
#include <string.h>

typedef struct {
    Context *context;
    const char *path;
    const GPtrArray *lines;
    size_t wanted;
    CsvRow row;
    CsvLayout layout;
    const char *header; // the last line before the samples, or NULL
    size_t header_line;
} Sniffer;

// What a spreadsheet or a script writes where it has no number: neither a heading nor a comment.
static bool marks_missing_value(const char *text) {
    return g_regex_match_simple("^(n/?a|null|none|#[a-z/0]+[!?]|#n/a)([\"\\s]*$|\"?[,;\\t|])", text,
                                G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

bool csv_line_is_empty(const char *line) {
    line += strspn(line, " \t,;|\"\xC2\xA0");
    return !*line || (*line == '#' && !marks_missing_value(line)) || g_str_has_prefix(line, "//");
}

static const char *line_at(const Sniffer *sniffer, size_t index) {
    return g_ptr_array_index(sniffer->lines, index);
}

// The first line from `index` on that is not empty; the number of lines if there is none.
static size_t next_line(const Sniffer *sniffer, size_t index) {
    while (index < sniffer->lines->len && csv_line_is_empty(line_at(sniffer, index))) {
        index++;
    }
    return index;
}

#define FOR_SAMPLE_LINES(index, sniffer)                                                           \
    for (size_t index = (sniffer)->layout.first_line; (index) < (sniffer)->lines->len;             \
         (index) = next_line(sniffer, (index) + 1))

static bool is_number(const char *text) {
    char mark = 0;
    double time = 0;
    return csv_numbers(text, &mark, NULL) || csv_time(text, &mark, &time);
}

static size_t count_cells(Sniffer *sniffer, const char *line, char delimiter, size_t *words) {
    csv_split(&sniffer->row, line, delimiter);
    size_t numbers = 0;
    *words = 0;
    for (size_t i = 0; i < sniffer->row.cells->len; i++) {
        const char *text = csv_cell(&sniffer->row, i)->text;
        *(is_number(text) ? &numbers : words) += *text != '\0';
    }
    return numbers;
}

static bool holds_only_numbers(Sniffer *sniffer, const char *line, char delimiter) {
    size_t words = 0;
    return count_cells(sniffer, line, delimiter, &words) > 0 && words == 0;
}

// In order of preference: a comma is last, as it may be a decimal mark.
static const char DELIMITERS[] = {';', '\t', '|', ',', CSV_BLANKS};

static size_t first_sample_line(Sniffer *sniffer, size_t from) {
    for (size_t i = next_line(sniffer, from); i < sniffer->lines->len;
         i = next_line(sniffer, i + 1)) {
        for (size_t d = 0; d < sizeof DELIMITERS; d++) {
            if (holds_only_numbers(sniffer, line_at(sniffer, i), DELIMITERS[d])) {
                return i;
            }
        }
        sniffer->header = line_at(sniffer, i);
        sniffer->header_line = i;
    }
    return sniffer->lines->len;
}

// The delimiter that splits some line and leaves numbers alone on the most lines.
static char likeliest_delimiter(Sniffer *sniffer) {
    char best = CSV_ONE_COLUMN;
    size_t best_score = 0;
    for (size_t d = 0; d < sizeof DELIMITERS; d++) {
        size_t score = 0;
        bool splits = false;
        FOR_SAMPLE_LINES(i, sniffer) {
            score += holds_only_numbers(sniffer, line_at(sniffer, i), DELIMITERS[d]);
            splits |= sniffer->row.cells->len > 1;
        }
        if (splits && score > best_score) {
            best = DELIMITERS[d];
            best_score = score;
        }
    }
    return best;
}

// "0,5" is one number or two. Returns false after reporting that nothing tells which.
static bool settle_comma(Sniffer *sniffer) {
    size_t example = SIZE_MAX;
    bool ragged = false;
    bool odd_as_int = false;
    FOR_SAMPLE_LINES(i, sniffer) {
        const char *line = line_at(sniffer, i);
        const char *comma = strchr(line, ',');
        if (strpbrk(line, ".\"/") || (comma && !g_ascii_isdigit(comma[1])) ||
            !holds_only_numbers(sniffer, line, CSV_ONE_COLUMN)) {
            return true;
        }
        ragged |= !comma;
        odd_as_int |=
            comma && ((comma[1] == '0' && g_ascii_isdigit(comma[2])) || strstr(line, "-0,"));
        example = comma ? MIN(example, i) : example;
    }
    if (sniffer->header) {
        csv_split(&sniffer->row, sniffer->header, ',');
    }
    bool two_names = sniffer->header && sniffer->row.cells->len == 2;
    if (!two_names && (odd_as_int || (sniffer->wanted == 1 && (ragged || sniffer->header)))) {
        sniffer->layout.delimiter = CSV_ONE_COLUMN;
    } else if (!two_names && sniffer->wanted == 1) {
        return report_usage(sniffer->context,
                            "%s:%zu:1: `%.40s` is ambiguous: two columns, or one with a decimal "
                            "comma? Add a header line that names each column",
                            sniffer->path, example + 1, line_at(sniffer, example));
    }
    return true;
}

// Spreadsheets write 1234 as "1,234" too, so such a comma alone shows no decimal mark.
static bool settle_thousands(Sniffer *sniffer) {
    g_autofree char *example = NULL;
    size_t line = 0;
    FOR_SAMPLE_LINES(i, sniffer) {
        csv_split(&sniffer->row, line_at(sniffer, i), sniffer->layout.delimiter);
        for (size_t c = 0; c < sniffer->row.cells->len; c++) {
            const char *text = csv_cell(&sniffer->row, c)->text;
            if (!strchr(text, ',')) {
                continue;
            }
            if (!g_regex_match_simple("^-?[1-9][0-9]{0,2},[0-9]{3}$", text, 0, 0)) {
                return true;
            }
            line = example ? line : i;
            example = example ? example : g_strdup(text);
        }
    }
    return !example || sniffer->layout.delimiter == ';' ||
           report_usage(sniffer->context,
                        "%s:%zu: `%s` is ambiguous: a decimal comma, or thousands? Write it with a "
                        "decimal point, or with no separator",
                        sniffer->path, line + 1, example);
}

// Whether a column rises in equal steps, as an index or a time does.
static bool column_is_regular(Sniffer *sniffer, size_t column, double *start) {
    double previous = 0;
    double step = 0;
    size_t seen = 0;
    FOR_SAMPLE_LINES(i, sniffer) {
        csv_split(&sniffer->row, line_at(sniffer, i), sniffer->layout.delimiter);
        char mark = 0;
        double time = 0;
        if (column >= sniffer->row.cells->len ||
            !csv_time(csv_cell(&sniffer->row, column)->text, &mark, &time)) {
            return false;
        }
        *start = seen == 0 ? time : *start;
        step = seen == 1 ? time - previous : step;
        if (seen++ && !(step > 0 && fabs(time - previous - step) < step / 10)) {
            return false;
        }
        previous = time;
    }
    return seen > 1;
}

static bool names_time(Sniffer *sniffer, size_t column) {
    csv_split(&sniffer->row, sniffer->header, sniffer->layout.delimiter);
    if (column >= sniffer->row.cells->len) {
        return false;
    }
    g_autofree char *name = g_utf8_make_valid(csv_cell(&sniffer->row, column)->text, -1);
    if (g_regex_match_simple("^time(stamp|_m?s)?( ?[(\\[].*)?$", name, G_REGEX_CASELESS, 0)) {
        return true;
    }
    // These could name a signal too, so the column has to look the part and be one too many.
    double start = 0;
    return column == 0 && sniffer->layout.cell_count > sniffer->wanted &&
           g_regex_match_simple(
               "^(|t|n|i|k|ticks?|index|samples?|frames?|sec(ond)?s)( ?[(\\[].*)?$", name,
               G_REGEX_CASELESS, 0) &&
           column_is_regular(sniffer, 0, &start);
}

static void find_time_column(Sniffer *sniffer) {
    CsvLayout *layout = &sniffer->layout;
    for (size_t c = 0; sniffer->header && layout->cell_count > 1 && c < layout->cell_count; c++) {
        if (names_time(sniffer, c)) {
            layout->time_column = c;
            return;
        }
    }
    FOR_SAMPLE_LINES(i, sniffer) {
        csv_split(&sniffer->row, line_at(sniffer, i), layout->delimiter);
        if (layout->cell_count > 1 && strchr(csv_cell(&sniffer->row, 0)->text, '/')) {
            layout->time_column = 0;
            return;
        }
    }
    double start = 1;
    if (layout->cell_count == sniffer->wanted + 1 && column_is_regular(sniffer, 0, &start) &&
        start == 0) {
        layout->time_column = 0;
        report(sniffer->context, SEVERITY_WARNING, "input", (Span){0},
               "%s has one column too many, and its first counts up from 0: that is taken as time",
               sniffer->path);
    }
}

// Empty cells at the end of every row are no columns, unless the header names them.
static void count_columns(Sniffer *sniffer) {
    CsvLayout *layout = &sniffer->layout;
    size_t widest = 0;
    FOR_SAMPLE_LINES(i, sniffer) {
        csv_split(&sniffer->row, line_at(sniffer, i), layout->delimiter);
        widest = MAX(widest, sniffer->row.cells->len);
        for (size_t c = layout->cell_count; c < sniffer->row.cells->len; c++) {
            layout->cell_count = *csv_cell(&sniffer->row, c)->text ? c + 1 : layout->cell_count;
        }
    }
    if (sniffer->header) {
        csv_split(&sniffer->row, sniffer->header, layout->delimiter);
        for (size_t c = layout->cell_count; c < MIN(widest, sniffer->row.cells->len); c++) {
            layout->cell_count = *csv_cell(&sniffer->row, c)->text ? c + 1 : layout->cell_count;
        }
    }
}

// A row of samples with a slip in it must not pass for a header: reading it then names the slip.
static void keep_faulty_first_row(Sniffer *sniffer) {
    size_t words = 0;
    size_t numbers = count_cells(sniffer, sniffer->header, sniffer->layout.delimiter, &words);
    const char *first = csv_cell(&sniffer->row, 0)->text;
    bool starts_as_number =
        g_unichar_isdigit(g_utf8_get_char_validated(first + strspn(first, "+-."), -1));
    if (marks_missing_value(first) || (starts_as_number && !strchr(first, ' ')) ||
        (numbers > 0 && numbers + words > 1 && g_ascii_strncasecmp(first, "time", 4) != 0)) {
        sniffer->layout.first_line = sniffer->header_line;
        sniffer->header = NULL;
    }
}

// Columns count by place, which would surprise someone who has moved them and trusts their names.
static void warn_of_shuffled_names(Sniffer *sniffer) {
    csv_split(&sniffer->row, sniffer->header, sniffer->layout.delimiter);
    const char *previous = NULL;
    for (size_t c = 0; c < sniffer->row.cells->len; c++) {
        const char *name = csv_cell(&sniffer->row, c)->text;
        if (!g_regex_match_simple("^(in|out|I)[0-9]+$", name, G_REGEX_RAW, 0)) {
            continue;
        }
        if (previous && *previous == *name && strverscmp(previous, name) > 0) {
            report(sniffer->context, SEVERITY_WARNING, "input", (Span){0},
                   "%s:%zu: `%s` stands before `%s`, but columns are taken from left to right",
                   sniffer->path, sniffer->header_line + 1, previous, name);
            return;
        }
        previous = name;
    }
}

bool csv_find_layout(Context *context, const char *path, const GPtrArray *lines, size_t wanted,
                     CsvLayout *layout) {
    g_autoptr(Arena) scratch = arena_new();
    Sniffer sniffer = {
        context, path, lines, wanted, csv_row_new(scratch), {.time_column = SIZE_MAX}, NULL, 0};
    const char *first = lines->len ? line_at(&sniffer, 0) : "";
    bool declared = g_str_has_prefix(first, "sep=") && first[4];
    sniffer.layout.first_line = first_sample_line(&sniffer, declared);
    if (sniffer.layout.first_line == lines->len) {
        return report_usage(context, "%s has no row of numbers%s", path,
                            sniffer.header ? " alone near its start; remove any column of text"
                                           : "");
    }
    sniffer.layout.delimiter = declared ? first[4] : likeliest_delimiter(&sniffer);
    if ((!declared && sniffer.layout.delimiter == ',' && !settle_comma(&sniffer)) ||
        !settle_thousands(&sniffer)) {
        return false;
    }
    if (sniffer.header) {
        keep_faulty_first_row(&sniffer);
    }
    if (sniffer.header) {
        warn_of_shuffled_names(&sniffer);
    }
    count_columns(&sniffer);
    find_time_column(&sniffer);
    *layout = sniffer.layout;
    layout->is_trace = sniffer.header && strstr(sniffer.header, "out0");
    return true;
}
