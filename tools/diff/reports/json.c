#include "semantics/base/number_text.h"
#include "tools/diff/reports/report.h"

// Leaves out a field that has no text.
static void set_text(json_t *object, const char *key, const char *bytes) {
    if (bytes) {
        json_object_set_new(object, key, json_of_text(bytes));
    }
}

// JSON has no number for these, so they are the strings "nan", "inf" and "-inf".
static void set_number(json_t *object, const char *key, double value) {
    json_object_set_new(object, key,
                        isfinite(value) ? json_of_finite(value)
                                        : json_string(number_text(value).text));
}

static json_t *excerpt_json(const Difference *difference) {
    json_t *rows = json_array();
    for (size_t i = 0; i < difference->row_count; i++) {
        json_t *row = json_object();
        set_number(row, "tick", (double)difference->rows[i].tick);
        set_number(row, "expected", difference->rows[i].expected);
        set_number(row, "actual", difference->rows[i].actual);
        json_array_append_new(rows, row);
    }
    return rows;
}

static void set_difference(json_t *object, const Difference *difference) {
    set_number(object, "tick", (double)difference->tick);
    set_number(object, "output", (double)difference->output);
    if (difference->element >= 0) {
        set_number(object, "element", (double)difference->element);
    }
    set_text(object, "time", difference->time);
    set_number(object, "expected", difference->expected);
    set_number(object, "actual", difference->actual);
    set_number(object, "tolerance", difference->tolerance);
    if (difference->has_truth) {
        set_number(object, "true_value", difference->truth);
        set_text(object, "nearer", nearer_side(difference));
    }
    set_text(object, "hazard", difference->hazard);
    json_object_set_new(object, "around", excerpt_json(difference));
}

static json_t *place_json(const Place *place) {
    json_t *object = json_object();
    if (place->file) {
        set_text(object, "file", place->file);
        set_number(object, "line", place->position.line);
        set_number(object, "column", place->position.column);
    }
    set_text(object, "message", place->message);
    return object;
}

static json_t *places_json(const GArray *places) {
    json_t *list = json_array();
    for (guint i = 0; places && i < places->len; i++) {
        json_array_append_new(list, place_json(&g_array_index(places, Place, i)));
    }
    return list;
}

static json_t *extent_json(const Extent *extent) {
    json_t *rates =
        json_of_ints((const int *)extent->sample_rates->data, extent->sample_rates->len);
    return json_pack("{s:I, s:I, s:o, s:o}", "stimuli", (json_int_t)extent->stimuli, "ticks",
                     (json_int_t)extent->ticks, "sample_rates", rates, "unexercised",
                     extent->unexercised ? places_json(extent->unexercised) : json_null());
}

static void set_proof(json_t *object, const Proof *proof) {
    json_t *rates = json_of_ints((const int *)proof->sample_rates->data, proof->sample_rates->len);
    json_object_set_new(object, "sample_rates", rates);
    if (proof->verdict == PROOF_PROVED) {
        json_object_set_new(object, "needs_fwrapv", json_boolean(proof->needs_fwrapv));
        if (!isnan(proof->bound_db)) {
            json_object_set_new(object, "bound_db", json_real(proof->bound_db));
        }
    }
    if (proof->verdict == PROOF_PROVED && proof->block_size) {
        json_object_set_new(object, "block_size", json_integer(proof->block_size));
    }
    set_text(object, "message", proof->message);
    if (proof->remarks && proof->remarks->len) {
        json_object_set_new(object, "remarks", places_json(proof->remarks));
    }
    if (proof->verdict == PROOF_PROVED && proof->exceptions->len) {
        json_object_set_new(
            object, "exceptions",
            json_of_words((const char *const *)proof->exceptions->pdata, proof->exceptions->len));
    }
    for (size_t side = 0; side < 2; side++) {
        if (proof->places[side].file) {
            json_object_set_new(object, side ? "other" : "source",
                                place_json(&proof->places[side]));
        }
    }
}

json_t *report_result_json(const Result *result) {
    json_t *object = json_object();
    set_text(object, "file", result->file);
    set_text(object, "config", result->config);
    set_text(object, "verdict", result_verdict_name(result));
    set_text(object, "message", result->message);
    if (result->is_known) {
        json_object_set_new(object, "known", json_true());
    }
    if (result->is_allowed) {
        json_object_set_new(object, "allowed", json_true());
    }
    if (result->has_regressed) {
        json_object_set_new(object, "regressed", json_true());
    }
    if (result->proof) {
        set_proof(object, result->proof);
        set_text(object, "diff", result->remarks ? verdict_name(result->verdict) : NULL);
    }
    if (result->proof && result->proof->verdict != PROOF_REFUTED) {
        return object;
    }
    if (result->difference) {
        set_difference(object, result->difference);
    }
    if (result->stimulus) {
        const char *const *words = (const char *const *)result->stimulus->pdata;
        json_object_set_new(object, "stimulus", json_of_words(words, result->stimulus->len));
    }
    if (!isnan(result->error_db)) {
        set_number(object, "error_db", result->error_db);
    }
    if (result->fragile) {
        json_object_set_new(object, "fragile", place_json(result->fragile));
    }
    if (result->difference && result->difference->tie) {
        json_object_set_new(object, "tie", place_json(result->difference->tie));
    }
    if (result->is_export) {
        json_object_set_new(object, "exported", json_true());
    }
    if (result->remarks->len) {
        json_object_set_new(object, "remarks", places_json(result->remarks));
    }
    json_object_set_new(object, "coverage", extent_json(&result->extent));
    set_text(object, "command", result->command);
    return object;
}

void report_json(const GPtrArray *results, GString *out) {
    json_t *list = json_array();
    for (size_t i = 0; i < results->len; i++) {
        json_array_append_new(list, report_result_json(results->pdata[i]));
    }
    size_t counts[VERDICT_COUNT];
    count_verdicts(results, counts);
    json_t *summary = json_object();
    for (size_t i = 0; results->len && verdict_name_like(results->pdata[0], i); i++) {
        set_number(summary, verdict_name_like(results->pdata[0], i), (double)counts[i]);
    }
    append_json(out, json_pack("{s:o, s:o}", "results", list, "summary", summary), JSON_INDENT(2));
}
