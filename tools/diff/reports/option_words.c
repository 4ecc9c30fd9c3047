#include "tools/diff/reports/option_words.h"

#include "interp/stimuli/replay.h"
#include "semantics/base/number_text.h"
#include "tools/io/terminal.h"

void add_run_options(Arena *arena, const DiffOptions *options, Precision precision,
                     const StimulusSpec *stimulus, int64_t ticks, GPtrArray *words) {
    static const SettingsPart ORDER[] = {PART_MODES,     PART_FOLDERS,     PART_FOREIGN,
                                         PART_PROCESS,   PART_INPUT_RANGE, PART_LIMITS,
                                         PART_PRECISION, PART_TIMING};
    Settings settings = options->request.settings;
    settings.precision = precision;
    for (size_t i = 0; i < G_N_ELEMENTS(ORDER); i++) {
        spell_settings(arena, &settings, ORDER[i], words);
    }
    if (options->request.from) {
        words_add_pair(words, "--from", rational_text(arena, options->request.from));
    }
    if (options->request.until) {
        words_add_pair(words, "--until", rational_text(arena, options->request.until));
    } else if (ticks > 0) {
        words_add_pair(words, "--ticks", arena_printf(arena, "%" G_GINT64_FORMAT, ticks));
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
        words_add_pair(words, "--against-expression", options->request.against_text);
    } else if (options->request.against || config->backend == BACKEND_WASM) {
        words_add_pair(words, "--against",
                       options->request.against ? options->request.against
                                                : backend_name(BACKEND_WASM));
    } else if (config->backend != BACKEND_C) {
        words_add_pair(words, "--backend", backend_name(config->backend));
    }
    if (options->request.against_process) {
        words_add_pair(words, "--against-process", options->request.against_process);
    }
    for (const char *const *pair = options->request.pairs; pair && *pair; pair++) {
        words_add_pair(words, "--pair", *pair);
    }
    if (options->faust) {
        words_add_pair(words, "--faust", options->faust);
    }
    if (!options->request.against && config->flags && *config->flags) {
        const char *flags = shell_words(arena, config->flags, words_count(config->flags));
        g_ptr_array_add(words, arena_printf(arena, "--faust-flags=%s", flags));
    }
}
