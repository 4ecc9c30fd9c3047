#include "tools/cases/expectation.h"

#include "interp/stimuli/files/csv_cells.h"
#include "semantics/base/number_text.h"
#include "tools/io/json.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

#define RELATIVE_TOLERANCE 1e-9
#define ABSOLUTE_TOLERANCE 1e-12

static char **split(Arena *arena, const char *text, const char *separator) {
    return arena_own(arena, g_strsplit(text, separator, -1), (GDestroyNotify)g_strfreev);
}

const char *answer_failure(Arena *arena, const Answer *answer) {
    return arena_printf(arena, "exit %d: %s", answer->status, answer->err);
}

// A quoted line of the source is indented. `code` is a regular expression.
static bool has_printed(Arena *arena, const Answer *answer, const char *severity,
                        const char *code) {
    return g_regex_match_simple(arena_printf(arena, "^\\S.*: %s\\[%s\\]", severity, code),
                                answer->err, G_REGEX_RAW | G_REGEX_MULTILINE, 0);
}

// ---- eval ----

// A bracket, or a run of other characters; "" at the end.
static char *next_word(Arena *arena, const char **text) {
    *text += strspn(*text, " \t");
    size_t length = **text == '[' || **text == ']' ? 1 : strcspn(*text, " \t[]");
    *text += length;
    return arena_strndup(arena, *text - length, length);
}

static bool close_numbers(const char *a, const char *b) {
    double x = 0;
    double y = 0;
    if (!parse_double(a, &x) || !parse_double(b, &y)) {
        return false;
    }
    if (!isfinite(x) || !isfinite(y)) {
        return x == y || (isnan(x) && isnan(y));
    }
    return fabs(x - y) <= fmax(RELATIVE_TOLERANCE * fmax(fabs(x), fabs(y)), ABSOLUTE_TOLERANCE);
}

static bool same_words(Arena *arena, const char *got, const char *want, bool as_numbers) {
    while (*got || *want) {
        const char *a = next_word(arena, &got);
        const char *b = next_word(arena, &want);
        if (!g_str_equal(a, b) && !(as_numbers && close_numbers(a, b))) {
            return false;
        }
    }
    return true;
}

// The cells that are not empty, of the first column with that heading; NULL if there is none.
static const char *column_of(Arena *arena, const char *csv, const char *heading) {
    char **header = split(arena, arena_strndup(arena, csv, strcspn(csv, "\n")), ",");
    size_t column = 0;
    while (header[column] && !g_str_equal(header[column], heading)) {
        column++;
    }
    if (!header[column]) {
        return NULL;
    }
    GString *cells = arena_string(arena);
    CsvRow row = csv_row_new(arena);
    char **lines = split(arena, csv, "\n");
    for (size_t i = 0; lines[i] && *lines[i]; i++) {
        csv_split(&row, lines[i], ',');
        if (column >= row.cells->len) {
            return NULL;
        }
        if (i > 0 && *csv_cell(&row, column)->text) {
            g_string_append_printf(cells, "%s%s", cells->len ? " " : "",
                                   csv_cell(&row, column)->text);
        }
    }
    return cells->str;
}

static const char *eval_miss(Arena *arena, const Answer *answer, const Expectation *expectation) {
    if (g_str_equal(expectation->key, "warns") && !has_printed(arena, answer, "error", "[a-z-]+")) {
        g_autofree char *code = g_regex_escape_string(expectation->want, -1);
        return has_printed(arena, answer, "warning", code) ? NULL
               : *answer->err                              ? answer->err
                                                           : "no warning";
    }
    if (answer->status != 0) {
        return answer_failure(arena, answer);
    }
    bool is_time = g_str_equal(expectation->key, "time");
    const char *heading = is_time ? "time"
                                  : arena_printf(arena, "out%" G_GUINT64_FORMAT,
                                                 g_ascii_strtoull(expectation->key + 3, NULL, 10));
    const char *got = column_of(arena, answer->out, heading);
    return !got                                                  ? "no such output"
           : same_words(arena, got, expectation->want, !is_time) ? NULL
                                                                 : got;
}

// ---- response ----

// `ends` is "LO HI" or "LO,HI". A remark may follow, but no third number, and nothing that would
// make another number of the second, as in `1/2`, `2 * pi` or `1k`.
static bool parse_ends(const char *ends, double *low, double *high) {
    char *end = NULL;
    *low = g_ascii_strtod(ends, &end);
    const char *second = end + strspn(end, ", \t");
    bool has_first = end != ends && second != end;
    *high = g_ascii_strtod(second, &end);
    return has_first && end != second && *low <= *high &&
           !g_regex_match_simple("^(?:\\w|[, \\t]*(?:[-+*^.\\d]|/(?![/*])))", end, G_REGEX_RAW, 0);
}

static const char *figure_miss(Arena *arena, const Answer *answer, const Expectation *expectation) {
    if (answer->status != 0) {
        return answer_failure(arena, answer);
    }
    const char *name =
        g_strdelimit(arena_strdup(arena, strchr(expectation->key, ' ') + 1), " ", '_');
    const char *got = column_of(arena, answer->out, name);
    if (!got || !*got) {
        return "no such figure";
    }
    double low = 0;
    double high = 0;
    bool holds = parse_ends(expectation->want, &low, &high);
    for (char **cell = split(arena, got, " "); *cell; cell++) {
        double figure = 0;
        holds = holds && parse_double(*cell, &figure) && low <= figure && figure <= high;
    }
    return holds ? NULL : got;
}

// ---- check, diff and prove ----

static const char *findings_miss(Arena *arena, const Answer *answer, const json_t *report,
                                 const Expectation *expectation) {
    bool holds = g_str_equal(expectation->key, "total") && answer->status == 0 &&
                 json_is_true(json_object_get(report, "total"));
    GString *found = arena_string(arena);
    const json_t *diagnostics = json_object_get(report, "diagnostics");
    for (size_t i = 0; i < json_array_size(diagnostics); i++) {
        const json_t *diagnostic = json_array_get(diagnostics, i);
        const char *severity = json_text_at(diagnostic, "severity");
        const char *code = json_text_at(diagnostic, "code");
        holds |= (answer->status == 1 || g_str_equal(severity, "warning")) &&
                 g_str_equal(severity, expectation->key) && g_str_equal(code, expectation->want) &&
                 json_integer_value(json_object_get(diagnostic, "line")) > 0;
        g_string_append_printf(found, "%s%s: %s", found->len ? ", " : "", severity, code);
    }
    return holds ? NULL : found->len ? found->str : "no finding";
}

static bool interval_holds(const char *type, const Expectation *expectation) {
    double low = 0;
    double high = 0;
    double want_low = 0;
    double want_high = 0;
    const char *interval = strrchr(type, '[');
    if (!interval || !parse_ends(interval + 1, &low, &high) ||
        !parse_ends(expectation->want, &want_low, &want_high)) {
        return false;
    }
    return g_str_has_prefix(expectation->key, "within") ? want_low <= low && high <= want_high
                                                        : low <= want_low && want_high <= high;
}

static const char *signal_miss(Arena *arena, const json_t *report, const Expectation *expectation) {
    const char *signal_name = strchr(expectation->key, ' ') + 1;
    bool is_input = *signal_name == 'i';
    size_t index = g_ascii_strtoull(signal_name + (is_input ? 2 : 3), NULL, 10);
    const json_t *signal =
        json_array_get(json_object_get(report, is_input ? "inputs" : "outputs"), index);
    if (!signal) {
        return json_is_true(json_object_get(report, "well_typed")) ? "no such signal"
                                                                   : "a rejected program";
    }
    bool is_rate = g_str_has_prefix(expectation->key, "rate");
    const char *got = arena_strdup(arena, json_text_at(signal, is_rate ? "rate" : "type"));
    bool is_exact = is_rate || g_str_has_prefix(expectation->key, "type");
    return (is_exact ? g_str_equal(got, expectation->want) : interval_holds(got, expectation))
               ? NULL
               : got;
}

static const char *stability_miss(Arena *arena, const json_t *report,
                                  const Expectation *expectation) {
    const char *got = json_text_at(report, "stability");
    const char *const *wanted = (const char *const *)split(arena, expectation->want, " or ");
    bool holds = g_strv_contains(wanted, got) ||
                 (g_str_equal(got, "bounded") && g_strv_contains(wanted, "stable"));
    return holds ? NULL : *got ? arena_strdup(arena, got) : "a rejected program";
}

static bool result_holds(Arena *arena, const json_t *result, const Expectation *expectation) {
    if (g_str_equal(expectation->key, "fragile")) {
        return json_integer_value(json_object_get(json_object_get(result, "fragile"), "line")) > 0;
    }
    return g_strv_contains((const char *const *)split(arena, expectation->want, " or "),
                           json_text_at(result, "verdict"));
}

static const char *results_miss(Arena *arena, const json_t *report,
                                const Expectation *expectation) {
    const json_t *results = json_object_get(report, "results");
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *result = json_array_get(results, i);
        if (!result_holds(arena, result, expectation)) {
            return arena_strdup(arena, json_text_at(result, "verdict"));
        }
    }
    return json_array_size(results) ? NULL : "no result";
}

static const char *command_for(const char *key, const char *given) {
    if (g_str_has_prefix(key, "out") || g_str_equal(key, "time") || g_str_equal(key, "warns")) {
        return "eval";
    }
    if (g_str_has_prefix(key, "figure")) {
        return "response";
    }
    if (g_str_equal(key, "verdict") && g_str_equal(given, "prove")) {
        return given;
    }
    return g_str_equal(key, "verdict") || g_str_equal(key, "fragile") ? "diff" : "check";
}

const char *expectation_miss(Arena *arena, const Answer *answer, const Expectation *expectation) {
    const char *command = command_for(expectation->key, answer->command);
    if (!g_str_equal(command, answer->command)) {
        return arena_printf(arena, "nothing: this line belongs after `%s:`", command);
    }
    if (g_str_equal(command, "eval")) {
        return eval_miss(arena, answer, expectation);
    }
    if (g_str_equal(command, "response")) {
        return figure_miss(arena, answer, expectation);
    }
    json_auto_t *report = json_loads(answer->out, JSON_ALLOW_NUL, NULL);
    // A report may lack the results that were not reached.
    if (!report || has_printed(arena, answer, "error", "usage")) {
        return answer_failure(arena, answer);
    }
    return !g_str_equal(command, "check")               ? results_miss(arena, report, expectation)
           : g_str_equal(expectation->key, "stability") ? stability_miss(arena, report, expectation)
           : strchr(expectation->key, ' ')              ? signal_miss(arena, report, expectation)
                                           : findings_miss(arena, answer, report, expectation);
}
