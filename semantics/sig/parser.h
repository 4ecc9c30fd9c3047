// What the parts of the .sig front end share. Equations come in any order, so the parser builds the
// graph as it goes, and names and constants are settled once the whole text is read.
#pragma once

#include "semantics/base/deep_stack.h"
#include "semantics/sig/lexer.h"

typedef struct {
    const char *name;
    NodeId alias; // stands for the signal in every use
    Span first_use;
    Span definition; // has no source while undefined
} SigName;

typedef enum {
    SIG_SIZE, // of the node `owner`
    SIG_INPUT_LOW,
    SIG_INPUT_HIGH,
    SIG_CONTROL_INIT,
    SIG_CONTROL_MIN,
    SIG_CONTROL_MAX,
    SIG_CONTROL_STEP,
} SigRole;

// An expression that must turn out to be a number.
typedef struct {
    SigRole role;
    size_t owner; // the index of a node, an input or a control
    NodeId expression;
    Span span;
} SigConstant;

typedef struct {
    Context *context;
    Graph *graph;
    const Source *source;
    SigToken token;
    Span previous;
    const char *definition; // the equation being read
    GHashTable *by_name;
    GPtrArray *names;  // of SigName, by first mention
    GArray *constants; // of SigConstant
    DeepStack stack;
    int64_t nesting;
} SigParser;

// parser.c. After an error the token is SIG_END for good, so every loop ends.
void sig_advance(SigParser *parser);
bool sig_at(const SigParser *parser, const char *text);
bool sig_accept(SigParser *parser, const char *text);
void sig_expect(SigParser *parser, const char *text);
void sig_expected(SigParser *parser, const char *what);
void sig_stop(SigParser *parser);
const Origin *sig_origin(SigParser *parser, Span span);

// expression.c. After an error the result is not a node of any meaning.
NodeId sig_expression(SigParser *parser);
void sig_constant_expression(SigParser *parser, SigRole role, size_t owner);

// names.c
NodeId sig_use_name(SigParser *parser, SigToken name);
void sig_define_name(SigParser *parser, SigToken name, NodeId signal);
void sig_resolve_names(SigParser *parser);

// constants.c
void sig_resolve_constants(SigParser *parser);
