#include "semantics/base/number_text.h"
#include "tools/diff/reports/report.h"
#include "tools/io/terminal.h"

#include <inttypes.h>
#include <string.h>

// The command that repeats the run has the whole stimulus.
enum { SHOWN_STIMULUS_WORDS = 12, SHOWN_PLACES = 3 };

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

static const char *side_name(const Result *result, size_t side) {
    return result->sides[side] ? result->sides[side] : side ? "actual" : "expected";
}

static void append_place(Arena *arena, GString *out, const char *label, const Place *place) {
    append_line(out, label,
                place->file ? arena_printf(arena, "%s:%u:%u: %s", place->file, place->position.line,
                                           place->position.column, place->message)
                            : place->message);
}

static void append_first_difference(Arena *arena, GString *out, const Result *result) {
    const Difference *difference = result->difference;
    const char *element =
        difference->element >= 0 ? arena_printf(arena, "[%" PRId64 "]", difference->element) : "";
    const char *verb = result->sides[0] ? " gives" : "";
    append_line(out, "",
                arena_printf(arena, "out%zu%s at tick %" PRId64 ": %s%s %s, %s%s %s",
                             difference->output, element, difference->tick, side_name(result, 0),
                             verb, number_text(difference->expected).text, side_name(result, 1),
                             verb, number_text(difference->actual).text));
}

static void append_excerpt(Arena *arena, GString *out, const Result *result) {
    const Difference *difference = result->difference;
    int width = (int)strlen(side_name(result, 0));
    for (size_t i = 0; i < difference->row_count; i++) {
        width = MAX(width, (int)strlen(number_text(difference->rows[i].expected).text));
    }
    append_line(out, "",
                arena_printf(arena, "%8s  %-*s  %s", "tick", width, side_name(result, 0),
                             side_name(result, 1)));
    for (const ExcerptRow *row = difference->rows; row < difference->rows + difference->row_count;
         row++) {
        g_string_append_printf(out, "  %c%7" PRId64 "  %-*s  %s\n",
                               row->tick == difference->tick ? '>' : ' ', row->tick, width,
                               number_text(row->expected).text, number_text(row->actual).text);
    }
}

// The true value is that of the first program.
static void append_truth(Arena *arena, GString *out, const Result *result) {
    const char *side = nearer_side(result->difference);
    const char *name =
        g_str_equal(side, "reference") ? (result->sides[0] ? result->sides[0] : "the reference")
        : g_str_equal(side, "other")   ? (result->sides[1] ? result->sides[1] : "the other side")
                                       : "neither side";
    append_line(out, "",
                arena_printf(arena, "the true value is %s: %s is nearer",
                             number_text(result->difference->truth).text, name));
}

static const char *level_text(Arena *arena, double decibels) {
    return decibels < INFINITY ? arena_printf(arena, "%.0f dB", decibels) : "not finite";
}

static const char *grounds(Arena *arena, const Result *result) {
    const Difference *difference = result->difference;
    const char *level = level_text(arena, result->error_db);
    bool is_mismatch = result->verdict == VERDICT_MISMATCH;
    if (is_mismatch && result->error_db <= result->tolerance_db && isinf(difference->largest)) {
        return arena_printf(
            arena,
            "no tolerance allows an infinite difference; in the other samples the error is %s",
            level);
    }
    if (!isnan(result->tolerance_db)) {
        return arena_printf(arena, "the error is %s, %s the tolerance of %g dB", level,
                            is_mismatch ? "above" : "within", result->tolerance_db);
    }
    if (difference->levels_until) {
        return arena_printf(
            arena,
            "rounding could move these samples, but not the level or the spectrum of ticks %" PRId64
            " to %" PRId64,
            difference->levels_from, difference->levels_until - 1);
    }
    if (is_mismatch) {
        return arena_printf(arena, "rounding explains a difference of %.2g at most",
                            difference->tolerance);
    }
    return isfinite(difference->largest)
               ? arena_printf(
                     arena,
                     "rounding explains every difference; the largest is %.2g, and the error is %s",
                     difference->largest, level)
               : "rounding explains every difference, but some samples are finite on one side only";
}

static void append_difference(Arena *arena, GString *out, const Result *result) {
    const Difference *difference = result->difference;
    append_first_difference(arena, out, result);
    if (result->verdict == VERDICT_MISMATCH) {
        append_excerpt(arena, out, result);
    }
    if (result->verdict == VERDICT_MISMATCH || result->verdict == VERDICT_ROUNDING) {
        append_line(out, "", grounds(arena, result));
    }
    if (difference->tie) {
        append_place(arena, out, "after following the other side at ", difference->tie);
    }
    if (difference->has_truth) {
        append_truth(arena, out, result);
    }
    if (difference->hazard) {
        append_line(out, "reached by: ",
                    difference->hazard_place ? arena_printf(arena, "%s at %s", difference->hazard,
                                                            difference->hazard_place)
                                             : difference->hazard);
    }
}

// As in ", at 44100 and 48000 Hz"; nothing for an empty array.
static void append_rates(GString *out, const GArray *rates) {
    for (guint i = 0; i < rates->len; i++) {
        g_string_append_printf(out, "%s %d%s",
                               i == 0               ? ", at"
                               : i + 1 < rates->len ? ","
                                                    : " and",
                               g_array_index(rates, int, i), i + 1 < rates->len ? "" : " Hz");
    }
}

static void append_extent(Arena *arena, GString *out, const Extent *extent) {
    g_string_append_printf(out, "  compared: %zu stimul%s, %" PRId64 " tick%s", extent->stimuli,
                           extent->stimuli == 1 ? "us" : "i", extent->ticks,
                           extent->ticks == 1 ? "" : "s");
    append_rates(out, extent->sample_rates);
    g_string_append_c(out, '\n');
    guint count = extent->unexercised ? extent->unexercised->len : 0;
    for (guint i = 0; i < MIN(count, SHOWN_PLACES); i++) {
        append_place(arena, out, "not heard: ", &g_array_index(extent->unexercised, Place, i));
    }
    if (count > SHOWN_PLACES) {
        g_string_append_printf(out, "  not heard: %u more, which --format json lists\n",
                               count - SHOWN_PLACES);
    }
}

static const char *stimulus_text(Arena *arena, const GPtrArray *words) {
    const char *shown = shell_words(arena, (const char *const *)words->pdata,
                                    MIN(words->len, SHOWN_STIMULUS_WORDS));
    return words->len == 0 ? "the controls at their defaults, and an impulse on any input"
           : words->len > SHOWN_STIMULUS_WORDS ? arena_printf(arena, "%s ...", shown)
                                               : shown;
}

static void append_remarks(GString *out, const GArray *remarks) {
    for (guint i = 0; remarks && i < remarks->len; i++) {
        append_line(out, "note: ", g_array_index(remarks, Place, i).message);
    }
}

static void append_proof(Arena *arena, GString *out, const Result *result) {
    const Proof *proof = result->proof;
    if (proof->message) {
        append_line(out, "", proof->message);
    }
    for (size_t side = 0; side < 2; side++) {
        if (proof->places[side].file) {
            append_place(arena, out, "look at ", &proof->places[side]);
        }
    }
    GString *rates = arena_string(arena);
    append_rates(rates, proof->sample_rates);
    if (proof->block_size) {
        g_string_append_printf(rates, ", in blocks of %d", proof->block_size);
    }
    if (proof->verdict == PROOF_PROVED) {
        append_line(out, "",
                    arena_printf(arena,
                                 "for all inputs and control moves in range, up to rounding%s",
                                 rates->str));
        if (!isnan(proof->bound_db)) {
            append_line(out, "",
                        arena_printf(arena,
                                     "their filters differ by %.0f dB at most, at any frequency",
                                     proof->bound_db));
        }
        if (proof->needs_fwrapv) {
            append_line(out, "", "if it is compiled with -fwrapv: an int in the code may wrap");
        }
        for (guint i = 0; i < proof->exceptions->len; i++) {
            append_line(out, "except: ", proof->exceptions->pdata[i]);
        }
    } else if (proof->verdict != PROOF_REFUTED && result->remarks) {
        append_line(out, "`diff` says: ", verdict_name(result->verdict));
        if (result->message && g_strcmp0(result->message, proof->message) && !result->fragile) {
            append_line(out, "", result->message);
        }
    }
    append_remarks(out, proof->verdict == PROOF_REFUTED ? NULL : proof->remarks);
}

void report_details(const Result *result, GString *out) {
    g_autoptr(Arena) arena = arena_new();
    if (result->has_regressed) {
        append_line(out, "regressed: ", "the baseline has it as proved");
    }
    if (result->proof) {
        append_proof(arena, out, result);
    }
    if (result->proof && (result->proof->verdict == PROOF_PROVED || !result->remarks ||
                          (result->proof->verdict != PROOF_REFUTED && !result->fragile))) {
        return;
    }
    if (result->message) {
        append_line(out, "", result->message);
    }
    if (result->difference) {
        append_difference(arena, out, result);
    }
    if (result->fragile) {
        append_place(arena, out, "fragile: ", result->fragile);
    }
    if (result->is_export && g_str_has_suffix(result->file, ".dsp")) {
        append_line(out, "note: ",
                    "this compiler lacks the program's rates or clocks, so it was given mrsem's "
                    "translation into plain Faust");
    }
    if (!result->proof || !result->proof->remarks || result->proof->verdict == PROOF_REFUTED) {
        append_remarks(out, result->remarks);
    }
    if (result->stimulus && result->verdict != VERDICT_ROUNDING) {
        append_line(out, "stimulus: ", stimulus_text(arena, result->stimulus));
    }
    if (verdict_is_finding(result->verdict) || result->fragile) {
        append_line(out, "repeat: ", result->command);
    }
    if (result->verdict <= VERDICT_UNDEFINED && result->extent.stimuli) {
        append_extent(arena, out, &result->extent);
    }
}

void report_result(const Result *result, bool colour, GString *out) {
    const char *tint = result_is_finding(result)                   ? "\033[1;31m"
                       : result_is_open(result) || result->fragile ? "\033[1;33m"
                                                                   : "\033[32m";
    append_printable(out, result->file, strlen(result->file));
    g_string_append_printf(out, ": %s%s%s (", colour ? tint : "", result_verdict_name(result),
                           colour ? "\033[0m" : "");
    append_printable(out, result->config, strlen(result->config));
    g_string_append(out, !result->is_known ? ")\n"
                         : result_is_finding(result) || result_is_open(result)
                             ? "), a known fault\n"
                             : "), though it is listed as a known fault\n");
    report_details(result, out);
}

void count_verdicts(const GPtrArray *results, size_t counts[VERDICT_COUNT]) {
    memset(counts, 0, VERDICT_COUNT * sizeof *counts);
    for (size_t i = 0; i < results->len; i++) {
        const Result *result = results->pdata[i];
        counts[result->proof ? (size_t)result->proof->verdict : (size_t)result->verdict]++;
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
                                   verdict_name_like(results->pdata[0], verdict));
            separator = ",";
        }
    }
    g_string_append_c(out, '\n');
}
