// The options of the Faust compiler, from 2.54 to 2.83, and what mrsem does about each.
#pragma once

#include "semantics/base/context.h"

typedef enum {
    ARGUMENT_NONE,
    ARGUMENT_COUNT, // a whole number from 0 up
    ARGUMENT_INTEGER,
    ARGUMENT_PATH,
    ARGUMENT_WORD,
} FlagArgument;

typedef enum {
    FLAG_HARMLESS, // the code must still compute what the program means
    FLAG_STRICT,   // likewise, but the compiler may reject more programs
    FLAG_HANDLED,  // passed on; the harness follows it, or sides/flag_effects.h allows for it
    FLAG_TAKEN,    // mrsem applies it itself, and does not pass it on as it is
    FLAG_REFUSED,
} FlagTreatment;

typedef struct {
    const char *name, *long_name; // the second may be NULL
    FlagArgument argument;
    FlagTreatment treatment;
    const char *reason; // for a refusal
} FaustOption;

// By either spelling; NULL if it is not listed. Such an option goes to the compiler all the same.
const FaustOption *faust_option(const char *word);

// One option of a command line.
typedef struct {
    const char *word;
    const FaustOption *option; // or NULL
    const char *argument;      // or NULL
} Flag;

// In all that follows, a list of words ends with NULL, or is NULL.
// Reads the next option and moves past it. Returns false at the end.
bool flags_next(const char *const **words, Flag *flag);

// Returns false after reporting an option that is refused, or a wrong argument.
bool flags_check(Context *context, const char *const *words);

// NULL if all are listed.
const char *flags_first_unlisted(const char *const *words);
// `name` is the short spelling, and finds either.
bool flags_have(const char *const *words, const char *name);
// The argument of the last such option, or `otherwise`.
int64_t flags_number(const char *const *words, const char *name, int64_t otherwise);
// The size of a vector, or 0 if the code is scalar.
int64_t flags_vector_size(const char *const *words);
