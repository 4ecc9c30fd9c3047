// Faust programs as they are parsed. Infix operators, `'`, unary minus and `letrec` are already
// rewritten to the compositions that they stand for. Names are compared as pointers.
#pragma once

#include "semantics/faust/box.h"

typedef struct Expr Expr;

typedef struct {
    const char *name;
    Span span; // of the name
    Span text; // from its first clause to its last
    const Expr *body;
} Definition;

// The definitions of a file or of a pair of braces.
typedef struct {
    uint32_t count, import_count;
    const Definition *definitions;
    GHashTable *index;          // name to position + 1; NULL when there are few
    const Expr *const *imports; // each has the file's name as its text
} Block;

typedef struct {
    const Expr *const *patterns;
    const Expr *body;
    uint32_t variable_count;
    const char *const *variables;
} Rule;

// A lambda, a `case`, or the clauses of a definition.
typedef struct {
    uint32_t arity, rule_count;
    const Rule *rules;
    bool is_lambda; // one rule, whose patterns are just its variables
} Function;

typedef struct Foreign {
    const char *name;      // the C name for the precision in use
    const char *arguments; // a letter for each, as in operator_table.h; NULL if not a function
    Kind result;
    const char *header;
} Foreign;

typedef enum { ITERATE_PAR, ITERATE_SEQ, ITERATE_SUM, ITERATE_PROD } Iteration;

typedef enum {
    EXPR_NAME,         // text
    EXPR_NUMBER,       // number
    EXPR_LEAF,         // detail: a BoxKind
    EXPR_PRIMITIVE,    // detail: an Op
    EXPR_COMPOSITION,  // detail: a BoxKind; parts: left, right
    EXPR_APPLICATION,  // parts: the function, then its arguments
    EXPR_CLOCK_CALL,   // parts: a clock's name, one expression; detail: where its "(" is
    EXPR_FUNCTION,     // function
    EXPR_WITH,         // parts: the body; block
    EXPR_ENVIRONMENT,  // block
    EXPR_ACCESS,       // parts: the environment; text
    EXPR_SUBSTITUTION, // parts: the closure; block
    EXPR_LIBRARY,      // text
    EXPR_COMPONENT,    // text
    EXPR_ITERATION,    // detail: an Iteration; text: the variable; parts: count, body
    EXPR_INPUTS,       // parts: a diagram
    EXPR_OUTPUTS,      // parts: a diagram
    EXPR_ROUTE,        // parts: inputs, outputs, and perhaps the connections
    EXPR_WAVEFORM,     // waveform
    EXPR_ELEMENT,      // detail: an ElementKind; text: the label; parts: its numbers
    EXPR_GROUP,        // detail: the layout; text: the label; parts: the body
    EXPR_SOUNDFILE,    // text: the label; parts: the number of channels
    EXPR_MODULATION,   // text: the target; parts: modulator, body
    EXPR_FOREIGN,      // foreign
} ExprKind;

struct Expr {
    ExprKind kind;
    int detail;
    Place place;
    const char *text;
    union {
        Number number;
        const Function *function;
        const Block *block;
        const Waveform *waveform;
        const Foreign *foreign;
    };
    uint32_t part_count;
    const Expr *parts[];
};

// The ClockKind that a name stands for unless the program defines it, or -1.
int clock_named(const char *name);
const char *clock_keyword(ClockKind kind);

// A block that holds copies of `definitions`, whose names are distinct.
Block *block_new(Arena *arena, const Definition *definitions, size_t count);
// The position of a definition, or -1.
int64_t block_find(const Block *block, const char *name);
