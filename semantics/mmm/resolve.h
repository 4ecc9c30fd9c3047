// Scopes: ties each name to its variable, and gives variables and state their places.
#pragma once

#include "semantics/mmm/syntax.h"

// After this many errors, a pass that could go on stops.
enum { MMM_MOST_ERRORS = 10 };

// A program ready to run at one stage.
typedef struct {
    Context *context;
    Stage stage;
    Term *top; // a lambda with no parameter, whose body is the block of the top-level statements
    uint32_t global_count;
    GPtrArray *partials; // of Term: the primitives that are undefined for some operands
    bool is_rewritten;   // inference has spread a tuple in the program, which must be resolved anew
} Module;

// Copies `program`, which may share terms, into a tree, with calls of built-in functions spelt out.
// Code of the other stage is data: its lambdas get no Function, and its variables get places in
// the function that builds it. An undefined name is reported and left without a variable; returns
// NULL after any other error.
Module *mmm_resolve(Context *context, const Term *program, Stage running);
