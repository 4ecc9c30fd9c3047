// The syntax of generated C.
#pragma once

#include "semantics/base/deep_stack.h"
#include "semantics/c/lexer.h"

typedef enum {
    FORM_NAME,
    FORM_NUMBER,
    FORM_STRING,
    FORM_UNARY,       // "u-", "u&" and so on
    FORM_BINARY,      // its operator
    FORM_CHOICE,      // "?": condition, then, else
    FORM_CAST,        // "(cast)": operand
    FORM_MEMBER,      // "->": object, name
    FORM_INDEX,       // "[]": array, index
    FORM_CALL,        // "()": function, arguments
    FORM_ASSIGNMENT,  // "=": place, value
    FORM_DECLARATION, // ":": name, and perhaps its first value, which for an array is a block
    FORM_BLOCK,       // "{"
    FORM_IF,          // "if": condition, body
    FORM_FOR,         // "for": start, condition, step, body
    FORM_RETURN,      // "return": value
} Form;

typedef struct {
    const char *base; // "int", "double", or the name of a struct
    size_t stars;
    int64_t length; // of an array, or 0
    bool is_restrict;
} CType;

typedef struct Syntax Syntax;
struct Syntax {
    Form form;
    const char *text;
    Span span;
    CType type; // of a cast or a declaration
    size_t count;
    const Syntax *const *parts;
};

typedef struct {
    const Syntax *head;       // a declaration of its name
    const Syntax *parameters; // a block of declarations
    const Syntax *body;
} CFunction;

typedef struct {
    Context *context;
    Arena *arena;
    DeepStack stack;
    const CToken *at;
    GHashTable *structs;   // a name to a block of declarations
    GHashTable *functions; // a name to CFunction
    GPtrArray *globals;    // of declarations
    GHashTable *visible;   // while it is parsed: the name of a variable to its declaration
} CUnit;

// Reports what it cannot read, also in code that never runs.
void c_parse_unit(CUnit *unit);

// The keywords before a definition at the top of the file.
typedef enum { LINKAGE_EXTERNAL, LINKAGE_INLINE, LINKAGE_STATIC } Linkage;

// Each checks the names in a definition against those before it, and adds it to the unit.
void c_define_struct(CUnit *unit, const Syntax *name, const Syntax *fields);
void c_define_global(CUnit *unit, const Syntax *declaration, Linkage linkage);
void c_define_function(CUnit *unit, CFunction function, Linkage linkage);

// Whether it is one `return`, and so has no effects.
static inline bool c_is_formula(const CFunction *function) {
    return function->body->count == 1 && function->body->parts[0]->form == FORM_RETURN;
}

typedef struct {
    const Syntax *parts[10];
} Captures;

// A pattern has the texts of a tree, each before its parts: "= $1 + $1 1". `$N` stands for any
// tree, the same wherever it recurs; it may be set beforehand. "{" is a block of one statement.
bool syntax_matches(const Syntax *syntax, const char *pattern, Captures *captures);
bool syntax_equal(const Syntax *a, const Syntax *b);
// Every tree in it, itself included.
GPtrArray *syntax_trees(Arena *arena, const Syntax *syntax);
