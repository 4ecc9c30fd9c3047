// The options of a comparison, which `diff` and `fuzz` share.
//
//     g_auto(DiffArguments) arguments = {0};
//     g_autofree GOptionEntry *entries = diff_option_entries(&arguments, own_entries);
//     g_autoptr(Options) options = options_parse(command, argc, argv, groups, entries);
//     const DiffOptions *diff = options ? diff_options_new(options, &arguments) : NULL;
#pragma once

#include "tools/cli/options.h"
#include "tools/diff/config.h"

// As typed.
typedef struct {
    char *against, *faust, *backend, *timeout, *jobs;
    char **faust_flags, **also;
    gboolean matrix;
} DiffArguments;

void diff_arguments_clear(DiffArguments *arguments);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DiffArguments, diff_arguments_clear)

// The entries that fill `arguments`, followed by `own` (or NULL). Free the array with g_free.
GOptionEntry *diff_option_entries(DiffArguments *arguments, const GOptionEntry *own);

// Plain data: copy it to vary a field.
typedef struct {
    Settings settings; // a configuration overrides the precision
    EngineChoice engine;
    const char *against; // the path of a program or a trace; NULL for a compiler
    const char *faust;   // of --faust, or NULL
    const Config *configs;
    size_t config_count;

    const StimulusSpec *stimuli; // NULL for those that stimuli.h chooses for the program
    size_t stimulus_count;
    int64_t ticks;          // -1 for as many as the program's delays call for
    mpq_srcptr from, until; // of the samples that are compared; NULL when not given

    double timeout; // seconds for each step of a comparison
    int jobs;
    bool every_output;  // go on after a mismatch, to give each output its own verdict
    bool is_hasty;      // condemn on less evidence: for a search whose result is checked again
    const char *worker; // the mrsem binary, which runs compiled programs as a child
} DiffOptions;

// Owned by `options`. Returns NULL after reporting an error to its context.
DiffOptions *diff_options_new(Options *options, const DiffArguments *arguments);
