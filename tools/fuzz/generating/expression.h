// A generated expression, with the values that its inputs and controls take. Expressions never
// change, and may be shared.
#pragma once

#include "semantics/base/arena.h"
#include "semantics/signal/number.h"
#include "tools/fuzz/generating/forms.h"

enum {
    MOST_OPERANDS = 4,
    MOST_VARIABLES = 4,
    RUN_TICKS = 80,  // of every run: more than one block, and than the longest delay
    PHASE_TICKS = 3, // a slider takes its next value after this long, and keeps its last
};

typedef enum {
    EXPRESSION_LITERAL,
    EXPRESSION_SLIDER,
    EXPRESSION_INPUT,
    EXPRESSION_VARIABLE,
    EXPRESSION_FORM
} ExpressionType;

// What an expression depends on.
typedef enum {
    USES_VARIABLES = (1 << MOST_VARIABLES) - 1, // a bit for each free one
    USES_OUTSIDE = 1 << MOST_VARIABLES,         // an input or a widget
    USES_TIME = USES_OUTSIDE << 1,
    USES_RATE = USES_TIME << 1,
    USES_TABLE = USES_RATE << 1,
    USES_BRITTLE = USES_TABLE << 1,
} Use;

typedef struct Expression Expression;
struct Expression {
    ExpressionType type;
    Kind kind; // a guess, for a form: the reference has the last word
    unsigned uses;
    const Expression *identity; // the expression that this one is an edited copy of, or itself

    const Form *form;
    const Expression *operands[MOST_OPERANDS];
    int count;           // $n
    int level;           // of a variable, or of the first that a form binds
    int inputs, outputs; // 0 and 1, except for a block diagram

    const double *values; // a literal's one, a slider's phases, or an input's cycle
    size_t value_count;
    double low, high; // of a slider or an input
};

const Expression *expression_literal(Arena *arena, Kind kind, double value);
// Both copy `values`. One of int kind is cast where it is used.
const Expression *expression_slider(Arena *arena, Kind kind, double low, double high,
                                    const double *values, size_t count);
const Expression *expression_input(Arena *arena, Kind kind, const double *values, size_t count);
const Expression *expression_variable(Arena *arena, int level);
// A new expression like `draft`, which needs only its form, operands, count and level.
const Expression *expression_new(Arena *arena, Expression draft);
// `second` is NULL for a form with one operand.
const Expression *expression_apply(Arena *arena, const char *form, const Expression *first,
                                   const Expression *second);

static inline size_t expression_arity(const Expression *expression) {
    return expression->type == EXPRESSION_FORM ? form_arity(expression->form) : 0;
}

// Whether it is a signal that means the same anywhere.
static inline bool expression_stands_alone(const Expression *expression) {
    return !(expression->uses & USES_VARIABLES) && expression->inputs == 0 &&
           expression->outputs == 1;
}

// An input that leaves [-1, 1].
bool expression_is_loud(const Expression *expression);
// A leaf with a value or a bound whose square may not fit an int.
bool expression_is_large(const Expression *expression);

// The distinct expressions in `root`, operands first, so that `root` is the last.
GPtrArray *expression_parts(Arena *arena, const Expression *root);
// `root` with `replacement` wherever it has `old`, or an edited copy of that.
const Expression *expression_replace(Arena *arena, const Expression *root, const Expression *old,
                                     const Expression *replacement);
// The same expression, with the same sharing, wholly in `arena`.
const Expression *expression_copy(Arena *arena, const Expression *root);
