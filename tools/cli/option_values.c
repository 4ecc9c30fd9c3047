// What the shared options' values mean.
#include "semantics/base/number_text.h"
#include "tools/cli/option_texts.h"
#include "tools/io/sample_file.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_BITS = 65536 };

// Each of these leaves `fallback` when the option was not given, and reports a wrong value.

static int64_t whole(Options *options, const char *option, const char *text, int64_t low,
                     int64_t high, int64_t fallback) {
    int64_t value = 0;
    double written = 0;
    if (!text) {
        return fallback;
    }
    if (parse_integer(text, low, high, &value)) {
        return value;
    }
    // As in 1e6.
    if (parse_double(text, &written) && written == floor(written) && written >= (double)low &&
        written <= fmin((double)high, 0x1p53)) {
        return (int64_t)written;
    }
    report_usage(options->context,
                 "%s takes a whole number from %" PRId64 " to %" PRId64 ", not `%s`", option, low,
                 high, text);
    return fallback;
}

static int choice(Options *options, const char *option, const char *text, const char *const *names,
                  int fallback) {
    int index = text ? options_choice(options, option, text, names) : -1;
    return index < 0 ? fallback : index;
}

static mpq_srcptr time_value(Options *options, const char *option, const char *text) {
    mpq_srcptr time = text ? rational_parse(options->context->arena, text) : NULL;
    if (text && !time) {
        report_usage(options->context, "%s takes a time such as 4, -2 or 7/3, not `%s`", option,
                     text);
    }
    return time;
}

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static void set_precision(Options *options, const char *text) {
    if (text && g_ascii_isdigit(*text)) {
        options->settings.bits = (int)whole(options, "--precision", text, 2, MOST_BITS, 0);
    } else if (text && g_str_equal(text, "single")) {
        options->settings.precision = PRECISION_SINGLE;
    } else if (text && !g_str_equal(text, "double")) {
        report_usage(options->context,
                     "--precision is double, single or a number of bits, not `%s`", text);
    }
}

static void set_input_range(Options *options, const char *text) {
    Settings *settings = &options->settings;
    g_auto(GStrv) ends = g_strsplit(text, ",", -1);
    if (g_strv_length(ends) != 2 || !parse_double(ends[0], &settings->input_low) ||
        !parse_double(ends[1], &settings->input_high) ||
        !(settings->input_low <= settings->input_high)) {
        report_usage(options->context,
                     "--input-range takes LO,HI with LO <= HI, as in -1,1, not `%s`", text);
    }
}

static void set_limit(Options *options, const char *text) {
    const char *names[LIMIT_COUNT + 1] = {NULL};
    for (Limit limit = 0; limit < LIMIT_COUNT; limit++) {
        names[limit] = limit_info(limit)->name;
    }
    g_autofree char *name = g_strndup(text, strcspn(text, "="));
    int limit = options_choice(options, "the NAME of --limit NAME=N", name, names);
    if (limit >= 0) {
        const char *value = text[strlen(name)] ? text + strlen(name) + 1 : "";
        options->settings.limits[limit] =
            whole(options, "--limit", value, 1, limit_info((Limit)limit)->ceiling, 1);
    }
}

static void set_sample_rate(Options *options, const OptionTexts *texts) {
    for (char **input = texts->inputs; input && *input && !options->audio_rate; input++) {
        options->audio_rate = audio_file_rate(*input);
    }
    int fallback = options->audio_rate ? options->audio_rate : options->settings.sample_rate;
    options->settings.sample_rate =
        (int)whole(options, "--sample-rate", texts->sample_rate, 1, INT32_MAX, fallback);
}

static void interpret_settings(const OptionTexts *texts, Options *options) {
    Settings *settings = &options->settings;
    *settings = settings_default();
    set_sample_rate(options, texts);
    settings->block_size =
        (int)whole(options, "--block-size", texts->block_size, 1, INT32_MAX, settings->block_size);
    set_precision(options, texts->precision);
    settings->rates =
        choice(options, "--rates", texts->rates, NAMES("flexible", "strict", "coerce"), 0);
    settings->vectorize =
        choice(options, "--vectorize", texts->vectorize, NAMES("causal", "lookahead"), 0);
    settings->self = choice(options, "--self", texts->self, NAMES("new", "previous"), 0);
    if (texts->input_range) {
        set_input_range(options, texts->input_range);
    }
    settings->process = texts->process ? texts->process : settings->process;
    settings->include_folders = (const char *const *)texts->include_folders;
    for (char **limit = texts->limits; limit && *limit; limit++) {
        set_limit(options, *limit);
    }
}

static void interpret_run(const OptionTexts *texts, Options *options) {
    const int64_t most_ticks = INT64_C(1) << 53;
    options->stimulus =
        (StimulusSpec){(const char *const *)texts->inputs, (const char *const *)texts->settings,
                       whole(options, "--press", texts->press, 0, most_ticks, 0)};
    options->ticks = whole(options, "--ticks", texts->ticks, 0, most_ticks, -1);
    options->from = time_value(options, "--from", texts->from);
    options->until = time_value(options, "--until", texts->until);
    options->engine =
        1 + choice(options, "--engine", texts->engine, NAMES("direct", "stream", "both"), -1);
    if (texts->ticks && texts->until) {
        report_usage(options->context, "give --ticks or --until, not both");
    }
    if (options->until &&
        (options->from ? mpq_cmp(options->until, options->from) : mpq_sgn(options->until)) < 0) {
        report_usage(options->context, "--until %s is before the start, at %s", texts->until,
                     texts->from ? texts->from : "0");
    }
}

bool interpret_options(const OptionTexts *texts, Options *options) {
    options->language =
        1 + choice(options, "--language", texts->language, NAMES("sig", "faust", "mmm"), -1);
    options->inline_text = texts->inline_text;
    options->operands =
        texts->operands ? texts->operands : ARENA_NEW(options->context->arena, char *, 1);
    options->operand_count = g_strv_length(options->operands);
    options->format = texts->format;
    options->output = texts->output;
    interpret_settings(texts, options);
    interpret_run(texts, options);
    return !context_failed(options->context);
}
