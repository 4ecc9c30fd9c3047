// An outcome as a report shows it, kept after its comparison is gone.
#pragma once

#include "tools/diff/comparison.h"

enum { EXCERPT_REACH = 3 };

typedef struct {
    int64_t tick;
    double expected, actual;
} ExcerptRow;

// The first number that has the verdict.
typedef struct {
    size_t output;
    int64_t tick;     // among the output's own samples
    int64_t element;  // of a vector, counted flat; else -1
    const char *time; // exact; NULL on a clock
    double expected, actual, tolerance, largest;
    bool has_truth;
    double truth;
    const char *hazard, *hazard_place; // for `undefined`; either may be NULL
    const Place *tie;                  // the first that was followed before a mismatch, or NULL
    int64_t levels_from, levels_until; // the ticks whose levels make it a mismatch, if they do
    ExcerptRow rows[2 * EXCERPT_REACH + 1];
    size_t row_count;
} Difference;

typedef struct {
    const char *file, *config;
    const char *sides[2]; // their names under --against; else NULL
    Verdict verdict;
    const char *message;          // or NULL
    const Difference *difference; // or NULL
    const GPtrArray *stimulus;    // its options; NULL when no stimulus led to the verdict
    const char *command;          // that repeats the run, for a shell; NULL for `agree`
    double error_db;              // NaN if no samples were compared
    double tolerance_db;          // as given, or NaN
    const Place *fragile;         // or NULL
    const GArray *remarks;        // of Place
    Extent extent;                // with Place for Remark
    bool is_export;               // the compiler got our plain Faust for the program
    bool is_denied;               // by --deny
    bool is_known;                // --known lists its program
    bool is_allowed;              // by --allow open
    bool has_regressed;           // --baseline has it as proved, and it no longer is
    double seconds;
    const Proof *proof; // of `prove`, which fills the rest only if it has had to compare
} Result;

// `operands` are the words that name the program in a command; they end with NULL.
Result *result_new(Arena *arena, Comparison *comparison, const DiffOptions *options,
                   const Config *config, const Outcome *outcome, const char *const *operands);

static inline bool result_is_finding(const Result *result) {
    return result->proof ? result->proof->verdict == PROOF_REFUTED || result->proof->is_rejected ||
                               result->has_regressed
                         : verdict_is_finding(result->verdict) || result->is_denied;
}

// Nothing was shown either way.
static inline bool result_is_open(const Result *result) {
    return !result_is_finding(result) && (result->proof ? result->proof->verdict != PROOF_PROVED
                                                        : verdict_is_open(result->verdict));
}

// Whatever its verdict, it leaves the exit status alone.
static inline bool result_is_excused(const Result *result) {
    return result->is_known || result->is_allowed;
}

// The name of its verdict, and of each that results of its kind may have; NULL past the last.
const char *result_verdict_name(const Result *result);
const char *verdict_name_like(const Result *result, size_t index);

// "reference", "other" or "neither": which side is nearer the true value.
const char *nearer_side(const Difference *difference);
