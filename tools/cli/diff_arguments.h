// The options of a comparison as they are typed, which `diff`, `prove` and `fuzz` share.
#pragma once

#include "tools/cli/options.h"
#include "tools/diff/diff_options.h"

typedef struct {
    char *against, *faust, *backend, *timeout, *jobs, *known;
    char *against_expression, *against_process, *tolerance; // `fuzz` lacks these
    char **faust_flags, **also;
    gboolean matrix;
} DiffArguments;

void diff_arguments_clear(DiffArguments *arguments);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DiffArguments, diff_arguments_clear)

// The entries that fill `arguments`, followed by `own` (or NULL). Free the array with g_free.
GOptionEntry *diff_option_entries(DiffArguments *arguments, const GOptionEntry *own);

// Owned by `options`. Returns NULL after reporting an error to its context.
DiffOptions *diff_options_new(Options *options, const DiffArguments *arguments);
