// What the shared options' values mean.
#include "tools/cli/option_texts.h"
#include "tools/io/sample_file.h"
#include "tools/io/setting_text.h"

#define MOST_TICKS (INT64_C(1) << 53)

static mpq_srcptr time_value(Options *options, const char *option, const char *text) {
    mpq_srcptr time = text ? rational_parse(options->context->arena, text) : NULL;
    if (text && !time) {
        report_usage(options->context, "%s takes a time such as 4, -2 or 7/3, not `%s`", option,
                     text);
    }
    return time;
}

static void interpret_settings(const OptionTexts *texts, Options *options) {
    options->settings = settings_default();
    for (char **input = texts->inputs; input && *input && !options->audio_rate; input++) {
        options->audio_rate = audio_file_rate(*input);
    }
    if (options->audio_rate) {
        options->settings.sample_rate = options->audio_rate;
    }
    for (const SettingTexts *setting = texts->settings; setting->name; setting++) {
        for (char **value = setting->values; value && *value; value++) {
            setting_apply(options->context, &options->settings, setting->name, *value);
        }
    }
}

static void interpret_span(const OptionTexts *texts, Options *options) {
    Context *context = options->context;
    options->ticks =
        texts->ticks ? parse_whole(context, "--ticks", texts->ticks, 0, MOST_TICKS) : -1;
    options->from = time_value(options, "--from", texts->from);
    options->until = time_value(options, "--until", texts->until);
    if (texts->ticks && texts->until) {
        report_usage(context, "give --ticks or --until, not both");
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
        texts->press ? parse_whole(context, "--press", texts->press, 0, MOST_TICKS) : 0};
    interpret_settings(texts, options);
    interpret_span(texts, options);
    return !context_failed(context);
}
