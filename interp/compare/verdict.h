// What a comparison found.
#pragma once

#include "interp/compare/playback.h"

// From best to worst. The order is meant: of two verdicts the greater stands, and the tests below
// name ranges of it.
typedef enum {
    VERDICT_AGREE,
    VERDICT_ROUNDING,
    VERDICT_UNDEFINED,
    VERDICT_BOTH_REJECT,
    VERDICT_UNSUPPORTED,
    VERDICT_TIMEOUT,
    VERDICT_REFERENCE_REJECTS,
    VERDICT_COMPILER_REJECTS,
    VERDICT_COMPILER_CRASH,
    VERDICT_MISMATCH,
    VERDICT_COUNT
} Verdict;

const char *verdict_name(Verdict verdict);

// One side is wrong.
static inline bool verdict_is_finding(Verdict verdict) {
    return verdict >= VERDICT_REFERENCE_REJECTS;
}

// No comparison was made.
static inline bool verdict_is_open(Verdict verdict) {
    return verdict == VERDICT_UNSUPPORTED || verdict == VERDICT_TIMEOUT;
}

// Why a step gave no samples. The verdict is `agree` when the step went well.
typedef struct {
    Verdict verdict;
    const char *message;
} Failure;

#define NO_FAILURE ((Failure){VERDICT_AGREE, NULL})
// For a step that has reported wrong usage or a missing tool, so that there will be no verdict.
#define MISUSE ((Failure){VERDICT_UNSUPPORTED, NULL})

// Something to say of one place in a program.
typedef struct {
    const Origin *origin;
    const char *message;
} Remark;

// Where the differences of one output can be heard, over windows of some hundred numbers.
typedef struct {
    size_t at; // the end of the first window that is nearly the worst; SIZE_MAX if none is audible
    double size, share; // of the error there: its RMS, and that against the signal's, at most 1
    size_t worst_at;    // the start of the worst
    double worst_share;
} Audible;

// A Remark, in the user's own file.
typedef struct {
    const char *file; // NULL if it has no place
    Position position;
    const char *message;
} Place;

// What is in a library is shown at the user's line that led there.
Place place_of(Arena *arena, Remark remark);
// An array of Place, without repeats, for one of Remark or NULL.
GArray *places_of(Arena *arena, const GArray *remarks);

// The verdict on one output. Unless it is `agree`, `index` is the first number that has it.
typedef struct {
    Verdict verdict;
    const Playback *playback, *other; // as the judge was given them
    size_t output;
    size_t index; // among the output's numbers: its own tick times its width, plus the element
    double expected, actual;
    double tolerance; // how far rounding was shown to move this number
    double largest;   // of all the differences, for `rounding`
    Taint taint;      // the reference's, for `undefined`
    double error_db;  // the RMS of the differences against that of the reference
    // Of the differences in `error_db`, which leaves out what an undefined operation made infinite.
    double largest_in_error;
    Audible audible;
    // Of Tie, or NULL: those that one side took to follow the other. A mismatch shows the numbers
    // with them taken.
    const GArray *ties;
    bool are_their_ties;
    size_t levels_first, levels_end; // the numbers whose levels make it a mismatch, if theirs do
    size_t cut_by_ties; // how many numbers of both sides were not compared, since ties stop a clock
    // All the numbers of the output on each side.
    size_t count;
    const double *expected_values, *actual_values;
} Finding;

// What the stimuli that were compared have covered.
typedef struct {
    size_t stimuli;
    int64_t ticks;        // in all
    GArray *sample_rates; // of int
    GArray *unexercised;  // of Remark; NULL if that was not measured
} Extent;

// The comparison was completed, on some samples at least, and found nothing wrong.
static inline bool comparison_is_clear(Verdict verdict, const Extent *extent) {
    return verdict <= VERDICT_UNDEFINED && extent->ticks > 0;
}

// The result for one program and one configuration: the worst over the stimuli.
typedef struct {
    Verdict verdict;
    const char *config;           // as in "c -double -vec"
    const char *message;          // why no samples were compared, or NULL
    const StimulusSpec *stimulus; // the one that led to the verdict, or NULL
    int64_t ticks;                // of that stimulus, or else of the first
    int sample_rate;              // likewise
    const Finding *finding;       // the one behind the verdict, or NULL
    const Finding *outputs;       // the worst of each output; NULL if no samples were compared
    size_t output_count;
    double error_db;       // the worst of any output under any stimulus
    const Remark *fragile; // what has made a `rounding` audible, or NULL
    const GArray *remarks; // of Remark, or NULL: on the controls and their changes
    Extent extent;
} Outcome;
