// The options of a comparison as they are typed, which `diff`, `prove` and `fuzz` share.
#pragma once

#include "tools/cli/options.h"
#include "tools/diff/diff_options.h"

typedef struct {
    char *against, *faust, *backend, *timeout, *jobs, *known;
    char *against_expression, *against_process, *tolerance; // `fuzz` lacks these
    char **pairs;                                           // and these
    char **faust_flags, **also;
    gboolean matrix;
} DiffArguments;

// options_parse, with the options that fill `arguments` before the command's `own`.
Options *diff_options_parse(const Command *command, int argc, char **argv, unsigned groups,
                            DiffArguments *arguments, const GOptionEntry *own);

// Owned by `options`. Returns NULL after reporting an error to its context.
DiffOptions *diff_options_new(Options *options, const DiffArguments *arguments);
