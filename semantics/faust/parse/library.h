// The files of a program. Each is read and parsed once, when it is first needed.
#pragma once

#include "semantics/faust/budget.h"
#include "semantics/faust/parse/lexer.h"
#include "semantics/faust/parse/syntax.h"

typedef struct {
    Budget *budget;
    Lexicon *lexicon;
    GHashTable *files;    // real path to Block
    GHashTable *requests; // the Expr that names a file, to its Block
    GHashTable *merged;   // Block to the same with its imports
} Libraries;

Libraries libraries_new(Budget *budget, Lexicon *lexicon);

// All three return NULL after reporting an error.
const Block *libraries_add_program(Libraries *libraries, const Source *source);
// The file that the text of `request` names.
const Block *libraries_load(Libraries *libraries, const Expr *request);
// The definitions of a block and of all that it imports. A file counts once, however it is reached.
const Block *libraries_resolve(Libraries *libraries, const Block *block);
