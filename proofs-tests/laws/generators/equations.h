// A .sig program as a tree, and its text.
#pragma once

#include "semantics/signal/operator.h"
#include "semantics/signal/shape.h"

enum { MOST_OPERANDS = 4, MOST_IDENTIFIERS = 12, MOST_OUTPUTS = 3 };

// OP_LITERAL is any leaf that is just its text; OP_ALIAS is an identifier.
typedef struct Term {
    Op op;
    int size; // n of a SIZED operator; the index of an identifier
    const char *text;
    size_t arity;
    const struct Term *operands[MOST_OPERANDS];
} Term;

// An input, or a signal with an equation.
typedef struct {
    const char *name;
    const Term *definition; // NULL for an input
    const char *type;       // that an input declares, or NULL
    const char *rate;       // that an input declares, or NULL
} Identifier;

typedef struct {
    Identifier identifiers[MOST_IDENTIFIERS];
    size_t identifier_count;
    const Term *outputs[MOST_OUTPUTS];
    size_t output_count;
    bool has_slider, has_button; // the controls `gain` and `gate`
    // A loop looks ahead, or leaves a clock that may repeat: its delay may then not be enough.
    bool may_need_future;
    const char *literal; // when not NULL, it is written in place of every literal
} Equations;

const char *term_text(Arena *arena, const Equations *equations, const Term *term);
// The declarations and the equations, each followed by a space, without the outputs.
const char *definitions_text(Arena *arena, const Equations *equations);
const char *equations_text(Arena *arena, const Equations *equations);

bool equations_have_input(const Equations *equations);
bool equations_use(const Equations *equations, Op op);
bool equations_change_rate(const Equations *equations);
