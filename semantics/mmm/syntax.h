// The terms of λmmm (Matsuura, 2024), with tuples, assignment and two stages.
#pragma once

#include "semantics/base/deep_stack.h"
#include "semantics/signal/operator.h"

// Types and patterns nest no deeper, so they are walked by plain recursion.
enum { MMM_TYPE_DEPTH = 1000 };

// A quote counts one up, and a splice one down.
typedef enum { STAGE_MACRO = 0, STAGE_MAIN = 1 } Stage;

// Each with its parts. A pattern is a binder, a hole or a tuple of patterns.
typedef enum {
    TERM_NUMBER,
    TERM_NOW,
    TERM_SAMPLE_RATE,
    TERM_NAME,
    TERM_BINDER,
    TERM_HOLE,
    TERM_TUPLE,     // elements; none is the unit value
    TERM_PROJECT,   // tuple
    TERM_PRIMITIVE, // operands
    TERM_BLOCK,     // statements
    TERM_LET,       // pattern, value
    TERM_LETREC,    // binder, value
    TERM_FN,        // binder, lambda
    TERM_ASSIGN,    // name, value
    TERM_LAMBDA,    // patterns, then the body
    TERM_CALL,      // callee, then the arguments
    TERM_IF,        // condition, first arm, second arm if written
    TERM_FEED,      // the binder of `self`, body
    TERM_MEM,       // value
    TERM_DELAY,     // length, value, time
    TERM_QUOTE,     // code
    TERM_SPLICE,    // what computes the code
    TERM_LIFT,      // number
    TERM_MACRO,     // a top-level statement under #stage(macro)
} TermKind;

typedef enum { TYPE_FLOAT, TYPE_TUPLE, TYPE_FUNCTION, TYPE_CODE, TYPE_VARIABLE } TypeKind;

// A type as written. A function's parts are its parameters, then its result.
typedef struct Annotation {
    TypeKind kind;
    uint32_t count;
    const struct Annotation **parts;
    char letter; // of a variable
} Annotation;

typedef struct Term Term;
typedef struct Type Type;

// Where a running function finds a variable.
typedef struct {
    enum { PLACE_GLOBAL, PLACE_LOCAL, PLACE_CAPTURED } place;
    uint32_t index;
} Address;

typedef struct {
    const char *name;
    Stage stage;
    Address address; // in the function that binds it
    bool assigned, captured, recursive;
    const Term *definition; // the lambda of a top-level `fn`: a call of this name is direct
    Type *type;
    bool generic;
    uint32_t stored_count; // of the generic types in `type` that end up in state
} Variable;

typedef struct {
    const Variable *variable;
    Address from; // in the function that makes the closure
} Capture;

// What running a lambda, or the top level, needs.
typedef struct {
    const char *name; // NULL when it has none
    uint32_t local_count;
    uint32_t site_count; // of its feeds, mems, delays and direct calls
    uint32_t term_count;
    GArray *captures; // of Capture
    bool stateful;    // itself, or through direct calls
} Function;

struct Term {
    TermKind kind;
    uint32_t count;
    Term **parts;
    Span span;
    union {
        double number;
        const char *name; // two names are the same when their pointers are
        Op op;
        uint32_t element; // of a projection
    };
    const Annotation *annotation; // of a pattern, or of the result of a lambda or a feed

    // Set by resolve.h.
    Term *written; // that a primitive or a call is a copy of
    union {
        Variable *variable; // NULL for a name that is not defined
        Function *function;
    };
    union {
        Address address; // of a name or a binder
        uint32_t site;   // in its function's state; for a primitive, in the module's `partials`
    };
    // Set by inference: what a feed, a mem or a delay stores; for the name of a `fn` outside its
    // own body, the tuple of the types that it stores at this use.
    Type *type;
};

// Makes terms, and reports an error once they pass the node limit.
typedef struct {
    Context *context;
    int64_t count;
    bool full;
} Forest;

// `parts` is copied; NULL leaves them to be set.
Term *mmm_term(Forest *forest, TermKind kind, Span span, size_t count, Term *const *parts);
// What the parser gave to `term`, with its parts left to be set.
Term *mmm_term_like(Forest *forest, const Term *term);
Term *mmm_number(Forest *forest, Span span, double number);
// A name or a binder.
Term *mmm_named(Forest *forest, TermKind kind, Span span, const char *name);
// `operands` has one for each that `op` takes.
Term *mmm_primitive(Forest *forest, Span span, Op op, Term *const *operands);
// x > 0, which is how logic reads a number.
Term *mmm_truth(Forest *forest, Term *x);
// `term` itself, or, when some of its parts are holes, a lambda with a parameter for each.
Term *mmm_abstract_holes(Forest *forest, Term *term);

static inline Term *term_last(const Term *term) {
    return term->parts[term->count - 1];
}

static inline bool term_is_definition(const Term *term) {
    return term->kind == TERM_LET || term->kind == TERM_LETREC || term->kind == TERM_FN;
}

// The lambda that `call` enters directly, or NULL if it calls a closure.
static inline const Term *direct_callee(const Term *call) {
    const Term *callee = call->parts[0];
    return callee->kind == TERM_NAME && callee->variable ? callee->variable->definition : NULL;
}

// Whether a closure must share the variable, rather than copy its value.
static inline bool variable_is_shared(const Variable *variable) {
    return variable->assigned || variable->recursive;
}

// deep_stack_extend for a pass over terms: returns visit(pass, term), or NULL past the limit.
typedef void *(*Visitor)(void *pass, const Term *term);
void *mmm_visit_deeper(DeepStack *stack, Visitor visit, void *pass, const Term *term);
