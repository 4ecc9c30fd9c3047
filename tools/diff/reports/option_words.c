#include "tools/diff/reports/option_words.h"

#include "semantics/base/number_text.h"
#include "tools/io/terminal.h"

#include <string.h>

static void add(GPtrArray *words, const char *option, const char *value) {
    g_ptr_array_add(words, (char *)option);
    g_ptr_array_add(words, (char *)value);
}

static const char *whole(Arena *arena, int64_t value) {
    return arena_printf(arena, "%" G_GINT64_FORMAT, value);
}

static void spell_modes(const Settings *settings, GPtrArray *words) {
    if (settings->rates != RATES_FLEXIBLE) {
        add(words, "--rates", settings->rates == RATES_STRICT ? "strict" : "coerce");
    }
    if (settings->vectorize == VECTORIZE_LOOKAHEAD) {
        add(words, "--vectorize", "lookahead");
    }
    if (settings->self == SELF_PREVIOUS) {
        add(words, "--self", "previous");
    }
}

static void spell_reading(Arena *arena, const Settings *settings, GPtrArray *words) {
    Settings standard = settings_default();
    for (const char *const *folder = settings->include_folders; folder && *folder; folder++) {
        add(words, "-I", *folder);
    }
    if (settings->load_foreign) {
        g_ptr_array_add(words, "--foreign");
    }
    if (strcmp(settings->process, standard.process) != 0) {
        add(words, "--process", settings->process);
    }
    if (isfinite(settings->input_low) || isfinite(settings->input_high)) {
        add(words, "--input-range",
            arena_printf(arena, "%s,%s", number_text(settings->input_low).text,
                         number_text(settings->input_high).text));
    }
    for (Limit limit = 0; limit < LIMIT_COUNT; limit++) {
        if (settings->limits[limit] != standard.limits[limit]) {
            add(words, "--limit",
                arena_printf(arena, "%s=%s", limit_info(limit)->name,
                             whole(arena, settings->limits[limit])));
        }
    }
}

static void spell_numbers(Arena *arena, const Settings *settings, Precision precision,
                          GPtrArray *words) {
    Settings standard = settings_default();
    if (precision == PRECISION_SINGLE || settings->bits) {
        add(words, "--precision",
            precision == PRECISION_SINGLE ? "single" : whole(arena, settings->bits));
    }
    if (settings->sample_rate != standard.sample_rate) {
        add(words, "--sample-rate", whole(arena, settings->sample_rate));
    }
    if (settings->block_size != standard.block_size) {
        add(words, "--block-size", whole(arena, settings->block_size));
    }
}

void add_run_options(Arena *arena, const DiffOptions *options, Precision precision,
                     const StimulusSpec *stimulus, int64_t ticks, GPtrArray *words) {
    spell_modes(&options->request.settings, words);
    spell_reading(arena, &options->request.settings, words);
    spell_numbers(arena, &options->request.settings, precision, words);
    if (options->request.from) {
        add(words, "--from", rational_text(arena, options->request.from));
    }
    if (options->request.until) {
        add(words, "--until", rational_text(arena, options->request.until));
    } else if (ticks > 0) {
        add(words, "--ticks", whole(arena, ticks));
    }
    if (stimulus) {
        stimulus_spec_options(arena, stimulus, words);
    }
}

void add_other_side_options(Arena *arena, const DiffOptions *options, const Config *config,
                            GPtrArray *words) {
    if (isfinite(options->request.tolerance_db)) {
        g_ptr_array_add(words, arena_printf(arena, "--tolerance=%s",
                                            number_text(options->request.tolerance_db).text));
    }
    if (options->request.against_text) {
        add(words, "--against-expression", options->request.against_text);
    } else if (options->request.against || config->backend == BACKEND_WASM) {
        add(words, "--against",
            options->request.against ? options->request.against : backend_name(BACKEND_WASM));
    } else if (config->backend != BACKEND_C) {
        add(words, "--backend", backend_name(config->backend));
    }
    if (options->request.against_process) {
        add(words, "--against-process", options->request.against_process);
    }
    if (options->faust) {
        add(words, "--faust", options->faust);
    }
    if (config->flags && *config->flags) {
        const char *flags =
            shell_words(arena, config->flags, g_strv_length((char **)config->flags));
        g_ptr_array_add(words, arena_printf(arena, "--faust-flags=%s", flags));
    }
}
