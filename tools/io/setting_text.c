#include "tools/io/setting_text.h"

#include "semantics/base/number_text.h"
#include "semantics/base/words.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MOST_BITS = 65536 };

int parse_choice(Context *context, const char *option, const char *value,
                 const char *const *names) {
    g_autoptr(GString) list = g_string_new(NULL);
    for (int i = 0; names[i]; i++) {
        if (g_str_equal(value, names[i])) {
            return i;
        }
        g_string_append_printf(list, "%s%s", i == 0 ? "" : names[i + 1] ? ", " : " or ", names[i]);
    }
    report_usage(context, "%s is %s, not `%s`", option, list->str, value);
    return -1;
}

int64_t parse_whole(Context *context, const char *option, const char *value, int64_t low,
                    int64_t high) {
    int64_t whole = 0;
    double written = 0;
    if (parse_integer(value, low, high, &whole)) {
        return whole;
    }
    if (parse_double(value, &written) && written == floor(written) && written >= (double)low &&
        written <= fmin((double)high, 0x1p53)) {
        return (int64_t)written;
    }
    report_usage(context, "%s takes a whole number from %" PRId64 " to %" PRId64 ", not `%s`",
                 option, low, high, value);
    return low;
}

bool parse_count(Context *context, const char *option, const char *text, int64_t low,
                 int64_t *value) {
    return !text || parse_integer(text, low, INT64_MAX, value) ||
           report_usage(context, "%s needs a whole number from %" PRId64 " up, not `%s`", option,
                        low, text);
}

mpq_srcptr parse_time(Context *context, const char *option, const char *text) {
    mpq_srcptr time = text ? rational_parse(context->arena, text) : NULL;
    if (text && !time) {
        report_usage(context, "%s takes a time such as 4, -2 or 7/3, not `%s`", option, text);
    }
    return time;
}

Language parse_language(Context *context, const char *value) {
    return LANGUAGE_SIG +
           parse_choice(context, "--language", value, NAMES("sig", "faust", "mmm", "c"));
}

EngineChoice parse_engine(Context *context, const char *value) {
    return ENGINE_DIRECT +
           parse_choice(context, "--engine", value, NAMES("direct", "stream", "both"));
}

static void set_precision(Context *context, Settings *settings, const char *value) {
    bool in_bits = g_ascii_isdigit(*value);
    settings->bits = in_bits ? (int)parse_whole(context, "--precision", value, 2, MOST_BITS) : 0;
    settings->precision = g_str_equal(value, "single") ? PRECISION_SINGLE : PRECISION_DOUBLE;
    if (!in_bits && !g_strv_contains(NAMES("single", "double"), value)) {
        report_usage(context, "--precision is double, single or a number of bits, not `%s`", value);
    }
}

static void set_rates(Context *context, Settings *settings, const char *value) {
    int mode = parse_choice(context, "--rates", value, NAMES("flexible", "strict", "coerce"));
    settings->rates = (RateMode)MAX(0, mode);
}

static void set_vectorize(Context *context, Settings *settings, const char *value) {
    int mode = parse_choice(context, "--vectorize", value, NAMES("causal", "lookahead"));
    settings->vectorize = (VectorizeMode)MAX(0, mode);
}

static void set_self(Context *context, Settings *settings, const char *value) {
    int mode = parse_choice(context, "--self", value, NAMES("new", "previous"));
    settings->self = (SelfMode)MAX(0, mode);
}

static void set_sample_rate(Context *context, Settings *settings, const char *value) {
    settings->sample_rate = (int)parse_whole(context, "--sample-rate", value, 1, INT32_MAX);
}

const int *parse_sample_rates(Context *context, Settings *settings, const char *list,
                              size_t *count) {
    g_auto(GStrv) items = g_strsplit(*list ? list : " ", ",", -1);
    int *rates = ARENA_NEW(context->arena, int, g_strv_length(items));
    *count = 0;
    for (char **item = items; *item; item++) {
        set_sample_rate(context, settings, g_strstrip(*item));
        size_t at = 0;
        while (at < *count && rates[at] != settings->sample_rate) {
            at++;
        }
        rates[at] = settings->sample_rate;
        *count = MAX(*count, at + 1);
    }
    settings->sample_rate = rates[0];
    return rates;
}

static void set_block_size(Context *context, Settings *settings, const char *value) {
    settings->block_size = (int)parse_whole(context, "--block-size", value, 1, INT32_MAX);
}

static void set_input_range(Context *context, Settings *settings, const char *value) {
    g_auto(GStrv) ends = g_strsplit(value, ",", -1);
    double *low = &settings->input_low;
    double *high = &settings->input_high;
    if (g_strv_length(ends) != 2 || !parse_double(ends[0], low) || !parse_double(ends[1], high) ||
        !(*low <= *high) || *low == INFINITY || *high == -INFINITY) {
        report_usage(context, "--input-range takes LO,HI with LO <= HI, as in -1,1, not `%s`",
                     value);
    }
}

static void set_process(Context *context, Settings *settings, const char *value) {
    settings->process = arena_strdup(context->arena, value);
}

static void add_import_dir(Context *context, Settings *settings, const char *value) {
    GPtrArray *folders = arena_pointers(context->arena);
    words_add_all(folders, settings->include_folders);
    words_add(folders, arena_strdup(context->arena, value));
    settings->include_folders = words_finish(folders);
}

static void set_limit(Context *context, Settings *settings, const char *value) {
    const char *names[LIMIT_COUNT + 1] = {NULL};
    for (Limit limit = 0; limit < LIMIT_COUNT; limit++) {
        names[limit] = limit_info(limit)->name;
    }
    size_t length = strcspn(value, "=");
    g_autofree char *name = g_strndup(value, length);
    int limit = parse_choice(context, "the NAME of --limit NAME=N", name, names);
    if (limit >= 0) {
        settings->limits[limit] =
            parse_whole(context, "--limit", value + length + (value[length] != 0), 1,
                        limit_info((Limit)limit)->ceiling);
    }
}

bool setting_apply(Context *context, Settings *settings, const char *name, const char *value) {
    static const struct {
        const char *name;
        void (*set)(Context *, Settings *, const char *);
    } SETTINGS[] = {{"precision", set_precision},     {"rates", set_rates},
                    {"vectorize", set_vectorize},     {"self", set_self},
                    {"sample-rate", set_sample_rate}, {"block-size", set_block_size},
                    {"input-range", set_input_range}, {"process", set_process},
                    {"import-dir", add_import_dir},   {"limit", set_limit}};
    size_t errors = context->error_count;
    for (size_t i = 0; i < G_N_ELEMENTS(SETTINGS); i++) {
        if (g_str_equal(name, SETTINGS[i].name)) {
            SETTINGS[i].set(context, settings, value);
            return context->error_count == errors;
        }
    }
    return report_usage(context, "there is no setting `%s`", name);
}
