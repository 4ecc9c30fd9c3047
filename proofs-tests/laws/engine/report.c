#include "proofs-tests/laws/engine/report.h"

#include "semantics/base/quoting.h"

#include <inttypes.h>

enum { NAME_WIDTH = 34 };

static const char *expectation(const Law *law) {
    return law->expected_false ? "false" : "true";
}

void append_law(GString *out, const Law *law) {
    g_string_append_printf(out, "%-*s %-5s  %s: %s", NAME_WIDTH, law->name, expectation(law),
                           law->source, law->claim);
    if (law->theorem) {
        g_string_append_printf(out, " [proved: %s]", law->theorem);
    }
    g_string_append_c(out, '\n');
}

static const char *verdict(const LawResult *result) {
    bool expected = law_came_out_as_expected(result);
    switch (result->outcome) {
    case OUTCOME_HOLDS: return expected ? "holds" : "NOT REFUTED";
    case OUTCOME_REFUTED: return expected ? "false, as expected" : "BROKEN";
    case OUTCOME_DERAILED: return "COULD NOT BE TESTED";
    default: return "TOO FEW NON-TRIVIAL CASES";
    }
}

static char *replay_command(const LawResult *result) {
    return g_strdup_printf("mrsem laws %s --replay %s", result->law->name, result->tape);
}

static void append_counterexample(GString *out, const LawResult *result) {
    g_string_append_printf(out, "    claim (%s): %s\n", result->law->source, result->law->claim);
    g_auto(GStrv) lines = g_strsplit(result->counterexample, "\n", -1);
    for (char **line = lines; *line && **line; line++) {
        g_string_append_printf(out, "    %s\n", *line);
    }
    g_autofree char *command = replay_command(result);
    g_string_append_printf(out, "    replay: %s\n", command);
}

void append_result(GString *out, const LawResult *result, bool colour) {
    const char *tint = law_came_out_as_expected(result) ? "\033[32m" : "\033[1;31m";
    g_string_append_printf(out, "%-*s %s%s%s", NAME_WIDTH, result->law->name, colour ? tint : "",
                           verdict(result), colour ? "\033[0m" : "");
    if (result->counterexample) {
        g_string_append_printf(out, " (at case %" PRId64 ")\n", result->cases);
        append_counterexample(out, result);
    } else {
        g_string_append_printf(out, " (%" PRId64 " case%s, %" PRId64 " non-trivial)\n",
                               result->cases, plural(result->cases), result->nontrivial);
    }
}

json_t *law_json(const Law *law) {
    return json_pack("{ss ss ss ss sb ss*}", "name", law->name, "expected", expectation(law),
                     "source", law->source, "claim", law->claim, "proved", law->theorem != NULL,
                     "theorem", law->theorem);
}

json_t *result_json(const LawResult *result) {
    static const char *const OUTCOMES[] = {"holds", "refuted", "untestable", "vacuous"};
    json_t *object = law_json(result->law);
    g_autofree char *replay = result->tape ? replay_command(result) : NULL;
    json_object_update_new(
        object, json_pack("{sb sb ss sI sI ss* ss*}", "holds", result->outcome == OUTCOME_HOLDS,
                          "as_expected", law_came_out_as_expected(result), "outcome",
                          OUTCOMES[result->outcome], "cases", (json_int_t)result->cases,
                          "nontrivial", (json_int_t)result->nontrivial, "counterexample",
                          result->counterexample, "replay", replay));
    return object;
}
