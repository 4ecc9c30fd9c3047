// The `eval` command that runs a program as `check` understood it.
#pragma once

#include "interp/program.h"
#include "interp/stimuli/stimulus_spec.h"

typedef enum {
    PART_PRECISION,
    PART_MODES,
    PART_TIMING,
    PART_PROCESS,
    PART_FOLDERS,
    PART_INPUT_RANGE,
    PART_FOREIGN,
    PART_LIMITS
} SettingsPart;

// Adds the options for the settings of one part that are not the defaults.
void spell_settings(Arena *arena, const Settings *settings, SettingsPart part, GPtrArray *words);
// Those of all the parts; ends with NULL.
const char *const *replay_options(Arena *arena, const Settings *settings, Language language);
// Those options, then the ones that play a stimulus for so long; all copied into `arena`.
const char *const *witness_options(Arena *arena, const char *const *options,
                                   const StimulusSpec *spec, int64_t ticks);
// For a shell. `options` ends with NULL, and `inline_text`, if not NULL, stands for the file.
const char *replay_command(Arena *arena, const char *path, const char *inline_text,
                           const char *const *options);
