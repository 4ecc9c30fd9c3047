// What a program is compared with, and under which stimuli.
#pragma once

#include "interp/program.h"
#include "interp/stimuli/run_length.h"

typedef enum {
    OTHER_COMPILER,
    OTHER_CODE, // a file that a compiler has written
    OTHER_PROGRAM,
    OTHER_TRACE,
    OTHER_EXACT, // the program itself, with hardly any rounding
} OtherSide;

// Whether it is a program or code of its own, with controls to pair and a text to prove.
static inline bool other_side_has_code(OtherSide side) {
    return side == OTHER_COMPILER || side == OTHER_CODE || side == OTHER_PROGRAM;
}

enum { DEFAULT_STEP_SECONDS = 30 };

typedef struct {
    Settings settings;
    EngineChoice engine;
    OtherSide other_side;
    const char *against;         // its name in reports: a path, or `exact`; NULL for a compiler
    const char *against_text;    // the other program's, or NULL to read that path
    Language language;           // of that text
    const char *against_process; // or NULL, for that of `settings`
    const char *const *pairs;    // the values of --pair; ends with NULL, or is NULL

    const StimulusSpec *stimuli; // NULL for those that planning/plan.h chooses for the program
    size_t stimulus_count;
    bool are_random;         // nobody has asked for the changes of control in those
    RunLength length;        // if none is given, as long as the program or its input files call for
    const int *sample_rates; // as given, or NULL: that of `settings`, and perhaps a high one
    size_t sample_rate_count;
    mpq_srcptr from, until; // of the samples that are compared; NULL when not given

    double tolerance_db; // or NaN
    double timeout;      // seconds for each step of a comparison
    bool explains;       // measures the coverage, and names what has made a `rounding` audible
    bool certifies;      // a proof keeps its obligations for an SMT solver
    bool every_output;   // go on after a mismatch, to give each output its own verdict
    bool is_hasty; // says `mismatch` on less evidence: for a search whose result is checked again
} CompareRequest;

// With the default stimuli, lengths and tolerance.
static inline CompareRequest request_against(OtherSide other_side, const Settings *settings) {
    return (CompareRequest){.settings = *settings,
                            .other_side = other_side,
                            .tolerance_db = other_side == OTHER_EXACT ? INFINITY : NAN,
                            .timeout = DEFAULT_STEP_SECONDS};
}

// Makes every stimulus this long, at the sample rate of `settings` alone.
static inline void request_fix_run(CompareRequest *request, int64_t ticks) {
    request->length = (RunLength){.unit = LENGTH_TICKS, .amount = (double)ticks};
    request->sample_rates = NULL;
    request->sample_rate_count = 0;
    request->explains = false;
}
