// The shared options as GLib leaves them, before their values are checked.
#pragma once

#include "tools/cli/options.h"

// An option that setting_apply knows, each time that it was given.
typedef struct {
    const char *name;
    char **values;
} SettingTexts;

enum { MOST_SETTINGS = 16 };

typedef struct {
    const char *command;
    char *inline_text, *language;
    SettingTexts settings[MOST_SETTINGS]; // ends with a NULL name
    unsigned groups;
    gboolean foreign;
    char **denied;
    char *ticks, *seconds, *from, *until, **inputs, **controls, *press, *engine;
    char *format, *output;
    char **operands;
} OptionTexts;

// Fills `options` from the texts, which its context must own. Returns false after reporting an
// error.
bool interpret_options(const OptionTexts *texts, Options *options);
