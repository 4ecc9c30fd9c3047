// The shared options as GLib leaves them, before their values are checked.
#pragma once

#include "tools/cli/options.h"

typedef struct {
    char *inline_text, *language, *sample_rate, *block_size, *precision, *rates, *vectorize, *self;
    char *input_range, *process, **include_folders, **limits;
    char *ticks, *from, *until, **inputs, **settings, *press, *engine;
    char *format, *output;
    char **operands;
} OptionTexts;

// Fills `options` from the texts, which its context must own. Returns false after reporting an
// error.
bool interpret_options(const OptionTexts *texts, Options *options);
