// --foreign: compiles the headers that a program names, and loads its functions. This runs the
// user's code.
#pragma once

#include "semantics/signal/graph.h"

// As a Settings' `load_foreign`.
bool load_foreign_code(Graph *graph);

// The words of CC or CXX, or else of the default compiler. Free them with g_strfreev.
char **c_compiler_words(bool is_cpp);
