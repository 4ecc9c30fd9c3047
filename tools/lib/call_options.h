// The "NAME=VALUE" options of a call. A list of them ends with NULL, or is NULL.
#pragma once

#include "interp/stimuli/stimulus_spec.h"
#include "tools/io/setting_text.h"
#include "tools/lib/handle.h"

// The NAME of "NAME=VALUE", to be freed; NULL after reporting that it has another form.
char *split_option(Context *context, const char *option, const char **value);

// The last one given, or NULL.
const char *option_value(const char *const *options, const char *name);
// All that are given; ends with NULL.
const char *const *option_values(Arena *arena, const char *const *options, const char *name);
int64_t option_whole(Context *context, const char *const *options, const char *name,
                     int64_t otherwise);
// Of input, set and press.
StimulusSpec option_stimulus(Arena *arena, Context *context, const char *const *options);

// Whether there is a program, every option has one of the names, and no value was found wrong.
bool can_answer(mrsem_program *handle, const char *const *options, const char *const *names);
