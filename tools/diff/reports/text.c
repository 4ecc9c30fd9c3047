#include "semantics/base/number_text.h"
#include "tools/diff/reports/report.h"
#include "tools/io/terminal.h"

#include <inttypes.h>
#include <string.h>

// The command that repeats the run has the whole stimulus.
enum { SHOWN_STIMULUS_WORDS = 12 };

// After a label, further lines are not indented, so that a command can be pasted.
static void append_line(GString *out, const char *label, const char *text) {
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (char **line = lines; *line; line++) {
        g_string_append(out, line == lines ? "  " : "");
        g_string_append(out, line == lines ? label : *label ? "" : "  ");
        append_printable(out, *line, strlen(*line));
        g_string_append_c(out, '\n');
    }
}

static void append_first_difference(GString *out, const Difference *difference) {
    g_string_append_printf(out, "  out%zu", difference->output);
    if (difference->element >= 0) {
        g_string_append_printf(out, "[%" PRId64 "]", difference->element);
    }
    g_string_append_printf(out, " at tick %" PRId64 ": expected %s, actual %s\n", difference->tick,
                           number_text(difference->expected).text,
                           number_text(difference->actual).text);
}

static void append_excerpt(GString *out, const Difference *difference) {
    int width = (int)strlen("expected");
    for (size_t i = 0; i < difference->row_count; i++) {
        width = MAX(width, (int)strlen(number_text(difference->rows[i].expected).text));
    }
    g_string_append_printf(out, "  %8s  %-*s  %s\n", "tick", width, "expected", "actual");
    for (const ExcerptRow *row = difference->rows; row < difference->rows + difference->row_count;
         row++) {
        g_string_append_printf(out, "  %c%7" PRId64 "  %-*s  %s\n",
                               row->tick == difference->tick ? '>' : ' ', row->tick, width,
                               number_text(row->expected).text, number_text(row->actual).text);
    }
}

static void append_truth(GString *out, const Difference *difference) {
    const char *side = nearer_side(difference);
    g_string_append_printf(out, "  the true value is %s: %s is nearer\n",
                           number_text(difference->truth).text,
                           g_str_equal(side, "reference") ? "the reference"
                           : g_str_equal(side, "other")   ? "the other side"
                                                          : "neither side");
}

static void append_difference(Arena *arena, GString *out, Verdict verdict,
                              const Difference *difference) {
    append_first_difference(out, difference);
    if (verdict == VERDICT_MISMATCH) {
        append_excerpt(out, difference);
    }
    if (verdict == VERDICT_MISMATCH &&
        fabs(difference->actual - difference->expected) < difference->tolerance) {
        g_string_append(
            out, "  rounding could explain this difference, but not the sum of those so far\n");
    } else if (verdict == VERDICT_MISMATCH) {
        g_string_append_printf(out, "  rounding explains a difference of %.2g at most\n",
                               difference->tolerance);
    } else if (verdict == VERDICT_ROUNDING) {
        g_string_append_printf(out, "  rounding explains every difference; the largest is %.2g\n",
                               difference->largest);
    }
    if (difference->has_truth) {
        append_truth(out, difference);
    }
    if (difference->hazard) {
        append_line(out, "reached by: ",
                    difference->hazard_place ? arena_printf(arena, "%s at %s", difference->hazard,
                                                            difference->hazard_place)
                                             : difference->hazard);
    }
}

static const char *stimulus_text(Arena *arena, const GPtrArray *words) {
    const char *shown = shell_words(arena, (const char *const *)words->pdata,
                                    MIN(words->len, SHOWN_STIMULUS_WORDS));
    return words->len == 0 ? "the controls at their defaults, and an impulse on any input"
           : words->len > SHOWN_STIMULUS_WORDS ? arena_printf(arena, "%s ...", shown)
                                               : shown;
}

void report_details(const Result *result, GString *out) {
    g_autoptr(Arena) arena = arena_new();
    if (result->message) {
        append_line(out, "", result->message);
    }
    if (result->difference) {
        append_difference(arena, out, result->verdict, result->difference);
    }
    if (result->stimulus && result->verdict != VERDICT_ROUNDING) {
        append_line(out, "stimulus: ", stimulus_text(arena, result->stimulus));
    }
    if (verdict_is_finding(result->verdict)) {
        append_line(out, "repeat: ", result->command);
    }
}

void report_result(const Result *result, bool colour, GString *out) {
    const char *tint = verdict_is_finding(result->verdict) ? "\033[1;31m"
                       : verdict_is_open(result->verdict)  ? "\033[1;33m"
                                                           : "\033[32m";
    append_printable(out, result->file, strlen(result->file));
    g_string_append_printf(out, ": %s%s%s (", colour ? tint : "", verdict_name(result->verdict),
                           colour ? "\033[0m" : "");
    append_printable(out, result->config, strlen(result->config));
    g_string_append(out, ")\n");
    report_details(result, out);
}

void count_verdicts(const GPtrArray *results, size_t counts[VERDICT_COUNT]) {
    memset(counts, 0, VERDICT_COUNT * sizeof *counts);
    for (size_t i = 0; i < results->len; i++) {
        counts[((const Result *)results->pdata[i])->verdict]++;
    }
}

void report_summary(const GPtrArray *results, GString *out) {
    size_t counts[VERDICT_COUNT];
    count_verdicts(results, counts);
    const char *separator = ":";
    g_string_append_printf(out, "%u results", results->len);
    for (Verdict verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        if (counts[verdict]) {
            g_string_append_printf(out, "%s %zu %s", separator, counts[verdict],
                                   verdict_name(verdict));
            separator = ",";
        }
    }
    g_string_append_c(out, '\n');
}
