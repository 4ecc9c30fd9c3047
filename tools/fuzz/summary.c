#include "tools/fuzz/summary.h"

#include "tools/diff/reports/report.h"

#include <inttypes.h>
#include <string.h>

enum { SECONDS_BETWEEN_LINES = 10 };

static const Discovery *discovery_at(const Tally *tally, size_t index) {
    return &g_array_index(tally->discoveries, Discovery, index);
}

static double rate_of(const Tally *tally) {
    return tally->seconds > 0 ? (double)tally->cases / tally->seconds : 0;
}

// As in ": 90 agree, 10 mismatch".
static void append_verdicts(const Tally *tally, GString *out) {
    const char *separator = ":";
    for (Verdict verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        if (tally->verdicts[verdict]) {
            g_string_append_printf(out, "%s %" PRId64 " %s", separator, tally->verdicts[verdict],
                                   verdict_name(verdict));
            separator = ",";
        }
    }
}

void append_amount(GString *out, int64_t count, const char *noun) {
    g_string_append_printf(out, "%" PRId64 " %s%s", count, noun, plural(count));
}

static void append_counts(const Tally *tally, GString *out) {
    append_amount(out, tally->cases, "case");
    append_verdicts(tally, out);
}

Monitor monitor_start(Arena *arena, const Plan *plan) {
    return (Monitor){plan, progress_start(), arena_table(arena, g_str_hash, g_str_equal),
                     SECONDS_BETWEEN_LINES};
}

static void print_status(const Tally *tally) {
    g_autoptr(GString) line = g_string_new(NULL);
    append_amount(line, tally->discoveries->len, "distinct finding");
    append_counts(tally, g_string_append(line, ", "));
    fprintf(stderr, "%.1f s, %.0f cases/s, %s\n", tally->seconds, rate_of(tally), line->str);
}

static void announce(Monitor *monitor, const Tally *tally) {
    for (size_t i = 0; i < tally->discoveries->len; i++) {
        const char *cause = discovery_at(tally, i)->cause;
        if (g_hash_table_add(monitor->announced, (char *)cause)) {
            progress_clear(&monitor->progress);
            fprintf(stderr, "found %s\n", cause);
        }
    }
}

static double fraction_done(const Plan *plan, const Tally *tally) {
    double done = (double)(tally->cases - tally_waiting(tally)) * (double)plan->shards;
    return MAX(done / (double)plan->cases, plan->seconds > 0 ? tally->seconds / plan->seconds : 0);
}

void monitor_update(const Tally *tally, void *data) {
    Monitor *monitor = data;
    announce(monitor, tally);
    g_autoptr(GString) verdicts = g_string_new(NULL);
    append_verdicts(tally, verdicts);
    progress_show(&monitor->progress, fraction_done(monitor->plan, tally), "%.0f/s, %u distinct%s",
                  rate_of(tally), tally->discoveries->len, verdicts->str);
    if (!monitor->progress.enabled && tally->seconds >= monitor->next_line && !tally->end) {
        monitor->next_line += SECONDS_BETWEEN_LINES;
        print_status(tally);
    }
}

void monitor_finish(Monitor *monitor, const Tally *tally) {
    announce(monitor, tally);
    progress_clear(&monitor->progress);
    if (tally->cases > 0) {
        print_status(tally);
    }
}

static void append_indented(GString *out, const char *text, size_t most_lines) {
    for (; *text && most_lines > 0; most_lines--) {
        size_t length = strcspn(text, "\n");
        g_string_append(out, "  ");
        append_printable(out, text, length);
        g_string_append_c(out, '\n');
        text += length + (text[length] == '\n');
    }
}

static void append_discovery(const Discovery *discovery, GString *out) {
    const Result *result = discovery->result;
    const Difference *difference = result->difference;
    append_printable(out, result->file, strlen(result->file));
    g_string_append_printf(out, ": %s (%s)\n", verdict_name(result->verdict), result->config);
    append_indented(out, discovery->program, SIZE_MAX);
    if (difference) {
        g_string_append_printf(out, "  tick %" PRId64 ": expected %s, got %s\n", difference->tick,
                               number_text(difference->expected).text,
                               number_text(difference->actual).text);
    } else if (result->message) {
        append_indented(out, result->message, 2);
    }
}

static void append_if_any(GString *out, int64_t count, const char *what) {
    if (count > 0) {
        g_string_append_printf(out, ", %" PRId64 " %s", count, what);
    }
}

void summary_text(const Plan *plan, const Tally *tally, GString *out) {
    for (size_t i = 0; i < tally->discoveries->len; i++) {
        append_discovery(discovery_at(tally, i), out);
    }
    g_string_append_printf(out, "seed %" PRIu64 "%s, ", plan->seed,
                           tally->end == END_BY_SIGNAL ? " (interrupted)" : "");
    append_counts(tally, out);
    append_if_any(out, tally->unjudged, "more not judged");
    if (tally->syntax_checks) {
        append_amount(g_string_append(out, "; "), tally->syntax_checks, "syntax check");
    }
    append_amount(g_string_append_c(out, '\n'), tally->discoveries->len, "distinct finding");
    append_amount(g_string_append(out, " from "), tally->suspects, "failure");
    append_if_any(out, tally->fates[FATE_SHRUNK], "shrunk");
    append_if_any(out, tally->fates[FATE_PRESUMED], "like those");
    append_if_any(out, tally->fates[FATE_UNREPEATABLE], "not repeated alone");
    append_if_any(out, tally_waiting(tally), "not reached");
    g_string_append_c(out, '\n');
}

// The results as `diff` writes them, each with its cause and its program.
static json_t *findings_json(const Tally *tally) {
    json_t *list = json_array();
    for (size_t i = 0; i < tally->discoveries->len; i++) {
        const Discovery *discovery = discovery_at(tally, i);
        json_t *finding = report_result_json(discovery->result);
        json_object_update_new(
            finding, json_pack("{ssss}", "cause", discovery->cause, "program", discovery->program));
        json_array_append_new(list, finding);
    }
    return list;
}

static json_t *verdicts_json(const Tally *tally) {
    json_t *counts = json_object();
    for (Verdict verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        json_object_set_new(counts, verdict_name(verdict), json_integer(tally->verdicts[verdict]));
    }
    return counts;
}

static json_t *failures_json(const Tally *tally) {
    return json_pack("{sIsIsIsI}", "shrunk", (json_int_t)tally->fates[FATE_SHRUNK], "presumed",
                     (json_int_t)tally->fates[FATE_PRESUMED], "unrepeatable",
                     (json_int_t)tally->fates[FATE_UNREPEATABLE], "unreached",
                     (json_int_t)tally_waiting(tally));
}

void summary_json(const Plan *plan, const Tally *tally, GString *out) {
    json_t *root = json_pack(
        "{sIsIsIsIsfsbsososo}", "seed", (json_int_t)plan->seed, "cases", (json_int_t)tally->cases,
        "unjudged", (json_int_t)tally->unjudged, "syntax_checks", (json_int_t)tally->syntax_checks,
        "seconds", tally->seconds, "interrupted", tally->end == END_BY_SIGNAL, "verdicts",
        verdicts_json(tally), "failures", failures_json(tally), "results", findings_json(tally));
    append_json(out, root, JSON_INDENT(2));
}

void summary_junit(const Plan *plan G_GNUC_UNUSED, const Tally *tally, GString *out) {
    g_autoptr(GPtrArray) results = g_ptr_array_new();
    for (size_t i = 0; i < tally->discoveries->len; i++) {
        g_ptr_array_add(results, (Result *)discovery_at(tally, i)->result);
    }
    report_junit(results, out);
}
