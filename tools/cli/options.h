// The options that several commands share.
#pragma once

#include "interp/program.h"
#include "interp/stimuli/run_length.h"
#include "tools/cli/command.h"
#include "tools/io/setting_text.h"

typedef enum {
    OPTIONS_PROGRAM = 1,        // -e, --language, --limit and all that goes into Settings
    OPTIONS_RUN = 2,            // --ticks, --from, --until, --input, --set, --press, --engine
    OPTIONS_OUTPUT = 4,         // --format, -o
    OPTIONS_SECONDS = 8,        // --seconds and --ticks all; read the length with run_length_ticks
    OPTIONS_SAMPLE_RATES = 16,  // --sample-rate takes a list
    OPTIONS_DENY = 32,          // --deny
    OPTIONS_OTHER_PROGRAM = 64, // of diff_options_parse: --against-expression, --against-process
} OptionGroup;

typedef struct {
    Context *context;        // owns these options, and takes the errors of usage
    Settings settings;       // the sample rate is that of an audio input, unless one was given
    int audio_rate;          // of the first audio input, or 0
    const int *sample_rates; // of --sample-rate, each once; `settings` has the first
    size_t sample_rate_count;
    const char *const *denied; // the codes of --deny; ends with NULL
    Language language;
    const char *inline_text; // of -e, or NULL
    char **operands;         // ends with NULL
    size_t operand_count;

    StimulusSpec stimulus;
    int64_t ticks; // of --ticks N; otherwise -1
    RunLength length;
    mpq_srcptr from, until; // NULL when not given
    EngineChoice engine;

    const char *format; // NULL when not given
    const char *output; // NULL when not given
} Options;

// Parses the shared options of `groups` and the command's `own` (or NULL); --help prints and exits.
// Prints the error and returns NULL on wrong usage. Use G_OPTION_ARG_FILENAME for text, which
// passes any bytes, and whose values the options then own.
Options *options_parse(const Command *command, int argc, char **argv, unsigned groups,
                       const GOptionEntry *own);
void options_free(Options *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Options, options_free)

// Whether --deny makes a warning with this code a finding.
bool options_denies(const Options *options, const char *code);

// The index in `formats` of --format, else of -o's extension, else 0; -1 after reporting an error.
int options_format(Options *options, const char *const *formats);

// Notes the programs that are to be read in contexts of their own. A report may replace none of
// them, nor what they may import. Returns false after reporting that.
bool options_protect(Options *options, const GPtrArray *paths);

// Loads the one program named by the operands or -e into `options->context`. NULL after an error.
Program *options_load_program(Options *options);
