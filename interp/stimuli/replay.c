#include "interp/stimuli/replay.h"

#include "semantics/base/number_text.h"
#include "semantics/base/quoting.h"

#include <inttypes.h>
#include <string.h>

static void add_option(GPtrArray *words, bool is_needed, const char *name, const char *value) {
    if (is_needed) {
        g_ptr_array_add(words, (char *)name);
        g_ptr_array_add(words, (char *)value);
    }
}

static void add_number(Arena *arena, GPtrArray *words, const char *name, int value, int standard) {
    add_option(words, value != standard, name, arena_printf(arena, "%d", value));
}

static void add_limits(Arena *arena, GPtrArray *words, const Settings *settings) {
    for (Limit limit = 0; limit < LIMIT_COUNT; limit++) {
        const LimitInfo *info = limit_info(limit);
        add_option(words, settings->limits[limit] != info->standard, "--limit",
                   arena_printf(arena, "%s=%" PRId64, info->name, settings->limits[limit]));
    }
}

const char *const *replay_options(Arena *arena, const Settings *settings, Language language) {
    Settings standard = settings_default();
    GPtrArray *words = arena_pointers(arena);
    add_option(words, language != LANGUAGE_BY_EXTENSION, "--language", language_name(language));
    add_option(words, settings->precision == PRECISION_SINGLE, "--precision", "single");
    add_number(arena, words, "--precision", settings->bits, standard.bits);
    add_option(words, settings->rates != RATES_FLEXIBLE, "--rates",
               settings->rates == RATES_STRICT ? "strict" : "coerce");
    add_option(words, settings->vectorize == VECTORIZE_LOOKAHEAD, "--vectorize", "lookahead");
    add_option(words, settings->self == SELF_PREVIOUS, "--self", "previous");
    add_number(arena, words, "--sample-rate", settings->sample_rate, standard.sample_rate);
    add_number(arena, words, "--block-size", settings->block_size, standard.block_size);
    add_option(words, strcmp(settings->process, standard.process) != 0, "--process",
               settings->process);
    for (const char *const *folder = settings->include_folders; folder && *folder; folder++) {
        add_option(words, true, "-I", *folder);
    }
    // Causality, `lowest` and `highest` depend on it.
    add_option(words, isfinite(settings->input_low) || isfinite(settings->input_high),
               "--input-range",
               arena_printf(arena, "%s,%s", number_text(settings->input_low).text,
                            number_text(settings->input_high).text));
    if (settings->load_foreign) {
        g_ptr_array_add(words, "--foreign");
    }
    add_limits(arena, words, settings);
    g_ptr_array_add(words, NULL);
    return (const char *const *)words->pdata;
}

const char *const *witness_options(Arena *arena, const char *const *options,
                                   const StimulusSpec *spec, int64_t ticks) {
    GPtrArray *words = arena_pointers(arena);
    for (; *options; options++) {
        g_ptr_array_add(words, (char *)*options);
    }
    stimulus_spec_options(arena, spec, words);
    add_option(words, true, "--ticks", arena_printf(arena, "%" PRId64, ticks));
    for (size_t i = 0; i < words->len; i++) {
        words->pdata[i] = arena_strdup(arena, words->pdata[i]);
    }
    g_ptr_array_add(words, NULL);
    return (const char *const *)words->pdata;
}

const char *replay_command(Arena *arena, const char *path, const char *inline_text,
                           const char *const *options) {
    g_autoptr(GPtrArray) words = g_ptr_array_new();
    add_option(words, true, "mrsem", "eval");
    add_option(words, inline_text != NULL, "-e", inline_text);
    if (!inline_text) {
        g_ptr_array_add(words, (char *)path);
    }
    for (; *options; options++) {
        g_ptr_array_add(words, (char *)*options);
    }
    add_option(words, true, "--format", "summary");
    return shell_words(arena, (const char *const *)words->pdata, words->len);
}
