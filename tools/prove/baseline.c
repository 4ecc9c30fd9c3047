#include "tools/prove/baseline.h"

#include "semantics/base/text_file.h"

#include <jansson.h>
#include <string.h>

typedef struct {
    const char *key, *title;
    bool is_proved;
} Record;

struct Baseline {
    const char *path;
    GArray *records; // of Record
    GHashTable *proved;
};

// A configuration may be a path too. JSON has only the valid UTF-8 of either.
static char *key_of(Arena *arena, const char *file, const char *config) {
    g_autofree char *valid_file = g_utf8_make_valid(file, -1);
    g_autofree char *valid_config = g_utf8_make_valid(config, -1);
    const char *path = resolved_path(arena, valid_file);
    return arena_printf(arena, "%zu %s%s", strlen(path), path, resolved_path(arena, valid_config));
}

static ProofVerdict verdict_named(const char *name) {
    ProofVerdict verdict = 0;
    while (verdict < PROOF_VERDICTS && !g_str_equal(name, proof_verdict_name(verdict))) {
        verdict++;
    }
    return verdict;
}

static bool add_record(Arena *arena, Baseline *baseline, json_t *result) {
    const char *file = NULL;
    const char *config = NULL;
    const char *name = NULL;
    if (json_unpack(result, "{s:s, s:s, s:s}", "file", &file, "config", &config, "verdict",
                    &name) != 0) {
        return false;
    }
    ProofVerdict verdict = verdict_named(name);
    Record record = {key_of(arena, file, config), arena_printf(arena, "%s (%s)", file, config),
                     verdict == PROOF_PROVED};
    g_array_append_val(baseline->records, record);
    if (record.is_proved) {
        g_hash_table_add(baseline->proved, (char *)record.key);
    }
    return verdict < PROOF_VERDICTS;
}

const Baseline *baseline_read(Context *context, const char *path) {
    static const char ADVICE[] = "--baseline needs a report of `mrsem prove --format json`";
    const Source *source = source_read(context, path);
    if (!source) {
        return NULL;
    }
    json_error_t error;
    json_auto_t *report = json_loads(source->text, 0, &error);
    if (!report) {
        report_usage(context, "%s:%d:%d: %s; %s", path, error.line, error.column, error.text,
                     ADVICE);
        return NULL;
    }
    Arena *arena = context->arena;
    Baseline baseline = {arena_strdup(arena, path), arena_array(arena, sizeof(Record)),
                         arena_table(arena, g_str_hash, g_str_equal)};
    const json_t *results = json_object_get(report, "results");
    if (!json_is_array(results)) {
        report_usage(context, "%s has no list of `results`; %s", path, ADVICE);
        return NULL;
    }
    for (size_t i = 0; i < json_array_size(results); i++) {
        if (!add_record(arena, &baseline, json_array_get(results, i))) {
            report_usage(context, "%s: result %zu is not that of a proof; %s", path, i + 1, ADVICE);
            return NULL;
        }
    }
    return ARENA_COPY(arena, baseline);
}

bool baseline_has_proved(const Baseline *baseline, const Result *result) {
    g_autoptr(Arena) arena = arena_new();
    return baseline &&
           g_hash_table_contains(baseline->proved, key_of(arena, result->file, result->config));
}

void baseline_report_untried(Context *context, const Baseline *baseline, const GPtrArray *results) {
    g_autoptr(Arena) arena = arena_new();
    GHashTable *tried = arena_table(arena, g_str_hash, g_str_equal);
    for (guint i = 0; i < results->len; i++) {
        const Result *result = results->pdata[i];
        g_hash_table_add(tried, key_of(arena, result->file, result->config));
    }
    size_t shared = 0;
    size_t untried = 0;
    const char *example = NULL;
    for (guint i = baseline->records->len; i-- > 0;) {
        const Record *record = &g_array_index(baseline->records, Record, i);
        if (g_hash_table_contains(tried, record->key)) {
            shared++;
        } else if (record->is_proved) {
            untried++;
            example = record->title;
        }
    }
    if (!shared) {
        const char *content =
            baseline->records->len
                ? arena_printf(arena, "it has %s, and its paths count from the current folder",
                               example ? example
                                       : g_array_index(baseline->records, Record, 0).title)
                : "it has no results";
        report_usage(context,
                     "the baseline %s shares no program and configuration with this run; %s",
                     baseline->path, content);
    } else if (untried) {
        report(context, SEVERITY_WARNING, "prove", (Span){0},
               "this run did not try %zu of the proofs in %s, such as %s", untried, baseline->path,
               example);
    }
}
