// What the shared options' values mean.
#include "interp/stimuli/files/sample_file.h"
#include "semantics/base/number_text.h"
#include "tools/cli/denials.h"
#include "tools/cli/option_texts.h"
#include "tools/io/audio_pipe.h"
#include "tools/io/foreign_code.h"

#include <math.h>

static void interpret_settings(const OptionTexts *texts, Options *options) {
    options->settings = settings_default();
    options->settings.load_foreign = texts->foreign ? load_foreign_code : NULL;
    for (char **input = texts->inputs; input && *input; input++) {
        g_ptr_array_add(options->context->files, arena_strdup(options->context->arena, *input));
        char *copy = audio_spooled(options->context, *input);
        if (copy) {
            g_free(*input);
            *input = copy;
        }
    }
    for (char **input = texts->inputs; input && *input && !options->audio_rate; input++) {
        options->audio_rate = audio_file_rate(*input);
    }
    if (options->audio_rate) {
        options->settings.sample_rate = options->audio_rate;
    }
    for (const SettingTexts *setting = texts->settings; setting->name; setting++) {
        for (char **value = setting->values; value && *value; value++) {
            if (texts->groups & OPTIONS_SAMPLE_RATES && g_str_equal(setting->name, "sample-rate")) {
                options->sample_rates = parse_sample_rates(options->context, &options->settings,
                                                           *value, &options->sample_rate_count);
            } else {
                setting_apply(options->context, &options->settings, setting->name, *value);
            }
        }
    }
}

static void interpret_length(const OptionTexts *texts, Options *options) {
    RunLength *length = &options->length;
    length->has_audio_input = options->audio_rate != 0;
    options->ticks = -1;
    if (texts->seconds) {
        length->unit = LENGTH_SECONDS;
        if (!parse_double(texts->seconds, &length->amount) || !isfinite(length->amount) ||
            length->amount < 0) {
            report_usage(options->context,
                         "--seconds takes a number that is not negative, not `%s`", texts->seconds);
        }
    } else if (texts->ticks && texts->groups & OPTIONS_SECONDS &&
               g_str_equal(texts->ticks, "all")) {
        length->unit = LENGTH_OF_INPUT;
    } else if (texts->ticks) {
        options->ticks = parse_whole(options->context, "--ticks", texts->ticks, 0, MOST_RUN_TICKS);
        length->unit = LENGTH_TICKS;
        length->amount = (double)options->ticks;
    }
}

static void interpret_span(const OptionTexts *texts, Options *options) {
    Context *context = options->context;
    interpret_length(texts, options);
    options->from = parse_time(context, "--from", texts->from);
    options->until = parse_time(context, "--until", texts->until);
    if (texts->ticks && texts->until) {
        report_usage(context, "give --ticks or --until, not both");
    } else if (texts->seconds && (texts->ticks || texts->until)) {
        report_usage(context, "give --seconds or %s, not both",
                     texts->ticks ? "--ticks" : "--until");
    }
    mpq_srcptr start = options->from ? options->from : rational_new(context->arena);
    if (options->until && mpq_cmp(options->until, start) < 0) {
        report_usage(context, "--until %s is before the start, at %s", texts->until,
                     rational_text(context->arena, start));
    }
}

bool interpret_options(const OptionTexts *texts, Options *options) {
    Context *context = options->context;
    options->language =
        texts->language ? parse_language(context, texts->language) : LANGUAGE_BY_EXTENSION;
    options->engine = texts->engine ? parse_engine(context, texts->engine) : ENGINE_DEFAULT;
    options->inline_text = texts->inline_text;
    options->operands = texts->operands ? texts->operands : ARENA_NEW(context->arena, char *, 1);
    options->operand_count = g_strv_length(options->operands);
    options->format = texts->format;
    options->output = texts->output;
    options->stimulus = (StimulusSpec){
        (const char *const *)texts->inputs, (const char *const *)texts->controls,
        texts->press ? parse_whole(context, "--press", texts->press, 0, MOST_RUN_TICKS) : 0};
    interpret_settings(texts, options);
    interpret_span(texts, options);
    options->denied = denied_codes(context, texts->command, texts->denied);
    return !context_failed(context);
}
