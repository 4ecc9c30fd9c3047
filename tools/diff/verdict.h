// What a comparison found.
#pragma once

#include "tools/io/stimulus_spec.h"

// From best to worst.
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
} Setback;

#define NO_SETBACK ((Setback){VERDICT_AGREE, NULL})
// For a step that has reported wrong usage or a missing tool, so that there will be no verdict.
#define MISUSE ((Setback){VERDICT_UNSUPPORTED, NULL})

// The verdict on one output. Unless it is `agree`, `index` is the first number that has it.
typedef struct {
    Verdict verdict;
    const StimulusSpec *stimulus;
    size_t output;
    size_t index; // among the output's numbers: its own tick times its width, plus the element
    double expected, actual;
    double tolerance; // how far rounding was shown to move this number
    double largest;   // of all the differences, for `rounding`
    Taint taint;      // the reference's, for `undefined`
    // All the numbers of the output on each side.
    size_t count;
    const double *expected_values, *actual_values;
} Finding;

// The result for one program and one configuration: the worst over the stimuli.
typedef struct {
    Verdict verdict;
    const char *config;           // as in "c -double -vec"
    const char *message;          // why no samples were compared, or NULL
    const StimulusSpec *stimulus; // the one that led to the verdict, or NULL
    int64_t ticks;                // of each run
    const Finding *finding;       // the one behind the verdict, or NULL
    const Finding *outputs;       // the worst of each output; NULL if no samples were compared
    size_t output_count;
} Outcome;
