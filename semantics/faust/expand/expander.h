// Expansion: evaluating a program's definitions and functions down to one block diagram. This
// header is shared by the files that do it. A function that returns a box returns NULL once an
// error is reported, and accepts NULL for a box.
#pragma once

#include "semantics/faust/constant.h"
#include "semantics/faust/expand/box_store.h"
#include "semantics/faust/expand/fold.h"
#include "semantics/faust/parse/library.h"

typedef struct Environment Environment;

// The value of a name. That of a definition is computed when it is first asked for.
typedef struct {
    Box *value;
    Environment *home; // where a substituted definition is evaluated; NULL for its own environment
    bool busy;
} Binding;

// Either the definitions of a block, or the parameters of a function or of an iteration.
struct Environment {
    Environment *parent;
    const Block *block;
    const char *const *parameters;
    uint32_t count;
    bool is_copy; // made by a substitution
    Binding bindings[];
};

typedef struct {
    Budget budget;
    Lexicon lexicon;
    Libraries libraries;
    BoxStore store;
    Folder folder;
    GHashTable *files;        // the Block of a file, to its Environment
    GHashTable *patterns;     // the class of a function, to the values of its patterns
    GHashTable *applications; // an EXPR_CLOCK_CALL, to parse_as_application of it
    GArray *pending_matches;
    int64_t depth;
} Expander;

// expand.c
Box *evaluate(Expander *expander, const Expr *expr, Environment *environment);
// Reports an error, unless one came before, and returns NULL.
Box *expander_fail(Expander *expander, ErrorCode code, const Place *place, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
// Goes one level deeper, for a value used at `use`. `busy` marks the value as being computed, so
// that one which needs itself is caught at once. False after an error.
bool expander_enter(Expander *expander, const Place *use, bool *busy);
void expander_leave(Expander *expander, bool *busy);
// Evaluates the body of a definition or of a function, one level deeper.
Box *evaluate_body(Expander *expander, const Expr *body, Environment *environment, const Place *use,
                   bool *busy);
Box *fail_as_endless(Expander *expander, const Place *use);
// A constant numerical expression. `what` names it in an error.
bool evaluate_number(Expander *expander, const Expr *expr, Environment *environment,
                     const char *what, double *number);
// The same, cut to an int that is at least 0 and at most the limit on wires.
bool evaluate_count(Expander *expander, const Expr *expr, Environment *environment,
                    const char *what, uint32_t *count);

// environment.c
Environment *environment_of_block(Expander *expander, const Block *block, Environment *parent);
Environment *environment_of_parameters(Expander *expander, const char *const *names, uint32_t count,
                                       Environment *parent);
Environment *environment_of_file(Expander *expander, const Block *file);
Box *look_up(Expander *expander, const char *name, Environment *environment, const Place *use);
Box *evaluate_access(Expander *expander, const Expr *expr, Environment *environment);
Box *evaluate_substitution(Expander *expander, const Expr *expr, Environment *environment);
Box *closure_new(Expander *expander, BoxKind kind, const Expr *expr, Environment *environment);
// A component's `process`; any other value as it is.
Box *open_component(Expander *expander, Box *value);

// apply.c
Box *apply(Expander *expander, Box *function, Box **arguments, uint32_t count, const Place *place);
// A function under the arguments that it has so far.
const Box *function_head(const Box *function);

// pattern.c: the first rule that matches, and in `*scope` its variables; NULL after an error.
const Rule *match_rules(Expander *expander, const Box *function, Box *const *arguments,
                        const Place *place, Environment **scope);

// as_diagram.c: a value as a diagram. A function's parameters become inputs.
Box *as_diagram(Expander *expander, Box *value);
// "1 input", "2 inputs"
const char *counted(Expander *expander, uint32_t count, const char *noun);

// interface.c
Box *evaluate_element(Expander *expander, const Expr *expr, Environment *environment);
Box *evaluate_group(Expander *expander, const Expr *expr, Environment *environment);
Box *evaluate_soundfile(Expander *expander, const Expr *expr, Environment *environment);
// The text of `expr` with its variable parts filled in; NULL after an error.
const char *evaluate_label(Expander *expander, const Expr *expr, Environment *environment);

// modulation.c
Box *evaluate_modulation(Expander *expander, const Expr *expr, Environment *environment);

// foreign.c
Box *evaluate_foreign(Expander *expander, const Expr *expr);
