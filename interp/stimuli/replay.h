// The `eval` command that runs a program as `check` understood it.
#pragma once

#include "interp/program.h"
#include "interp/stimuli/stimulus_spec.h"

// The options for the settings that are not the defaults; ends with NULL.
const char *const *replay_options(Arena *arena, const Settings *settings, Language language);
// Those options, then the ones that play a stimulus for so long; all copied into `arena`.
const char *const *witness_options(Arena *arena, const char *const *options,
                                   const StimulusSpec *spec, int64_t ticks);
// For a shell. `options` ends with NULL, and `inline_text`, if not NULL, stands for the file.
const char *replay_command(Arena *arena, const char *path, const char *inline_text,
                           const char *const *options);
