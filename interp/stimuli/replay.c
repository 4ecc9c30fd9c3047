#include "interp/stimuli/replay.h"

#include "semantics/base/number_text.h"
#include "semantics/base/quoting.h"

#include <inttypes.h>
#include <string.h>

static void add_option(GPtrArray *words, bool is_needed, const char *name, const char *value) {
    if (is_needed) {
        words_add_pair(words, name, value);
    }
}

static void add_number(Arena *arena, GPtrArray *words, const char *name, int value, int standard) {
    add_option(words, value != standard, name, arena_printf(arena, "%d", value));
}

void spell_settings(Arena *arena, const Settings *settings, SettingsPart part, GPtrArray *words) {
    Settings standard = settings_default();
    switch (part) {
    case PART_PRECISION:
        if (settings->precision == PRECISION_SINGLE) {
            words_add_pair(words, "--precision", "single");
        } else {
            add_number(arena, words, "--precision", settings->bits, standard.bits);
        }
        break;
    case PART_MODES:
        add_option(words, settings->rates != RATES_FLEXIBLE, "--rates",
                   settings->rates == RATES_STRICT ? "strict" : "coerce");
        add_option(words, settings->vectorize == VECTORIZE_LOOKAHEAD, "--vectorize", "lookahead");
        add_option(words, settings->self == SELF_PREVIOUS, "--self", "previous");
        break;
    case PART_TIMING:
        add_number(arena, words, "--sample-rate", settings->sample_rate, standard.sample_rate);
        add_number(arena, words, "--block-size", settings->block_size, standard.block_size);
        break;
    case PART_PROCESS:
        add_option(words, strcmp(settings->process, standard.process) != 0, "--process",
                   settings->process);
        break;
    case PART_FOLDERS: words_add_each(words, "-I", settings->include_folders); break;
    case PART_INPUT_RANGE:
        // Causality, `lowest` and `highest` depend on it.
        add_option(words, isfinite(settings->input_low) || isfinite(settings->input_high),
                   "--input-range",
                   arena_printf(arena, "%s,%s", number_text(settings->input_low).text,
                                number_text(settings->input_high).text));
        break;
    case PART_FOREIGN:
        if (settings->load_foreign) {
            words_add(words, "--foreign");
        }
        break;
    case PART_LIMITS:
        for (Limit limit = 0; limit < LIMIT_COUNT; limit++) {
            const LimitInfo *info = limit_info(limit);
            add_option(words, settings->limits[limit] != info->standard, "--limit",
                       arena_printf(arena, "%s=%" PRId64, info->name, settings->limits[limit]));
        }
        break;
    }
}

const char *const *replay_options(Arena *arena, const Settings *settings, Language language) {
    GPtrArray *words = arena_pointers(arena);
    add_option(words, language != LANGUAGE_BY_EXTENSION, "--language", language_name(language));
    for (SettingsPart part = 0; part <= PART_LIMITS; part++) {
        spell_settings(arena, settings, part, words);
    }
    return words_finish(words);
}

const char *const *witness_options(Arena *arena, const char *const *options,
                                   const StimulusSpec *spec, int64_t ticks) {
    GPtrArray *words = arena_pointers(arena);
    words_add_all(words, options);
    stimulus_spec_options(arena, spec, words);
    words_add_pair(words, "--ticks", arena_printf(arena, "%" PRId64, ticks));
    return words_finish(words_keep(arena, words));
}

const char *replay_command(Arena *arena, const char *path, const char *inline_text,
                           const char *const *options) {
    g_autoptr(GPtrArray) words = g_ptr_array_new();
    words_add_pair(words, "mrsem", "eval");
    if (inline_text) {
        words_add_pair(words, "-e", inline_text);
    } else {
        g_ptr_array_add(words, (char *)path);
    }
    words_add_all(words, options);
    words_add_pair(words, "--format", "summary");
    return shell_words(arena, (const char *const *)words->pdata, words->len);
}
