// The options of a comparison, which `diff` and `fuzz` share.
//
//     g_auto(DiffArguments) arguments = {0};
//     g_autofree GOptionEntry *entries = diff_option_entries(&arguments, own_entries);
//     g_autoptr(Options) options = options_parse(command, argc, argv, groups, entries);
//     const DiffOptions *diff = options ? diff_options_new(options, &arguments) : NULL;
#pragma once

#include "tools/cli/options.h"
#include "tools/diff/config.h"
#include "tools/diff/known_faults.h"

// As typed.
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

typedef enum {
    OTHER_COMPILER,
    OTHER_CODE, // a file that a compiler has written
    OTHER_PROGRAM,
    OTHER_TRACE,
    OTHER_EXACT, // the program itself, with hardly any rounding
} OtherSide;

// Plain data: copy it to vary a field.
typedef struct {
    Settings settings; // a configuration overrides the precision
    EngineChoice engine;
    OtherSide other_side;
    const char *against;         // its name in reports: a path, or `exact`; NULL for a compiler
    const char *against_text;    // of --against-expression, or NULL
    Language language;           // of that text
    const char *against_process; // or NULL, for that of `settings`
    const char *faust;           // of --faust, or NULL
    const Config *configs;
    size_t config_count;

    const StimulusSpec *stimuli; // NULL for those that stimuli/plan.h chooses for the program
    size_t stimulus_count;
    RunLength length;        // if none is given, as long as the program or its input files call for
    const int *sample_rates; // as given, or NULL: that of `settings`, and perhaps a high one
    size_t sample_rate_count;
    mpq_srcptr from, until; // of the samples that are compared; NULL when not given

    double tolerance_db;             // or NaN
    const KnownFaults *known;        // or NULL
    const struct Baseline *baseline; // of `prove`, or NULL
    bool allows_open;                // likewise
    const char *const *denied;       // the codes of --deny; ends with NULL, or is NULL
    bool explains;  // measures the coverage, and names what has made a `rounding` audible
    double timeout; // seconds for each step of a comparison
    int jobs;
    bool every_output;  // go on after a mismatch, to give each output its own verdict
    bool is_hasty;      // condemn on less evidence: for a search whose result is checked again
    const char *worker; // the mrsem binary, which runs compiled programs as a child
} DiffOptions;

// Owned by `options`. Returns NULL after reporting an error to its context.
DiffOptions *diff_options_new(Options *options, const DiffArguments *arguments);

// Makes every stimulus this long, at the sample rate of `settings` alone.
void diff_options_fix_run(DiffOptions *options, int64_t ticks);
