// A generated expression, with the values that its inputs and controls take. Phrases never change,
// and may be shared.
#pragma once

#include "semantics/base/arena.h"
#include "semantics/signal/number.h"
#include "tools/fuzz/forms.h"

enum {
    MOST_OPERANDS = 4,
    MOST_VARIABLES = 4,
    RUN_TICKS = 80,  // of every run: more than one block, and than the longest delay
    PHASE_TICKS = 3, // a slider takes its next value after this long, and keeps its last
};

typedef enum {
    PHRASE_LITERAL,
    PHRASE_SLIDER,
    PHRASE_INPUT,
    PHRASE_VARIABLE,
    PHRASE_FORM
} PhraseType;

// What a phrase depends on.
typedef enum {
    USES_VARIABLES = (1 << MOST_VARIABLES) - 1, // a bit for each free one
    USES_OUTSIDE = 1 << MOST_VARIABLES,         // an input or a widget
    USES_TIME = USES_OUTSIDE << 1,
    USES_RATE = USES_TIME << 1,
    USES_TABLE = USES_RATE << 1,
    USES_BRITTLE = USES_TABLE << 1,
} Use;

typedef struct Phrase Phrase;
struct Phrase {
    PhraseType type;
    Kind kind; // a guess, for a form: the reference has the last word
    unsigned uses;
    const Phrase *identity; // the phrase that this one is an edited copy of, or itself

    const Form *form;
    const Phrase *operands[MOST_OPERANDS];
    int count;           // $n
    int level;           // of a variable, or of the first that a form binds
    int inputs, outputs; // 0 and 1, except for a block diagram

    const double *values; // a literal's one, a slider's phases, or an input's cycle
    size_t value_count;
    double low, high; // of a slider or an input
};

const Phrase *phrase_literal(Arena *arena, Kind kind, double value);
// Both copy `values`. One of int kind is cast where it is used.
const Phrase *phrase_slider(Arena *arena, Kind kind, double low, double high, const double *values,
                            size_t count);
const Phrase *phrase_input(Arena *arena, Kind kind, const double *values, size_t count);
const Phrase *phrase_variable(Arena *arena, int level);
// A new phrase like `draft`, which needs only its form, operands, count and level.
const Phrase *phrase_new(Arena *arena, Phrase draft);
// `second` is NULL for a form with one operand.
const Phrase *phrase_apply(Arena *arena, const char *form, const Phrase *first,
                           const Phrase *second);

static inline size_t phrase_arity(const Phrase *phrase) {
    return phrase->type == PHRASE_FORM ? form_arity(phrase->form) : 0;
}

// Whether it is a signal that means the same anywhere.
static inline bool phrase_stands_alone(const Phrase *phrase) {
    return !(phrase->uses & USES_VARIABLES) && phrase->inputs == 0 && phrase->outputs == 1;
}

// An input that leaves [-1, 1].
bool phrase_is_loud(const Phrase *phrase);
// A leaf with a value or a bound whose square may not fit an int.
bool phrase_is_large(const Phrase *phrase);

// The distinct phrases in `root`, operands first, so that `root` is the last.
GPtrArray *phrase_parts(Arena *arena, const Phrase *root);
// `root` with `replacement` wherever it has `old`, or an edited copy of that.
const Phrase *phrase_replace(Arena *arena, const Phrase *root, const Phrase *old,
                             const Phrase *replacement);
// The same phrase, with the same sharing, wholly in `arena`.
const Phrase *phrase_copy(Arena *arena, const Phrase *root);
