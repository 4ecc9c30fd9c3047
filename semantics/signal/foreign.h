// Calls of C functions: the built-in ones, and the program's own, which may never return.
#pragma once

#include "semantics/signal/graph.h"

// The most arguments in one foreign_results, over all of its calls.
enum { MOST_FOREIGN_NUMBERS = 2048 };

// What runs the program's own functions.
struct ForeignHost {
    // As foreign_results, unrounded. Sets `failure` and `culprit` if a call does not return.
    void (*call)(ForeignHost *host, const ForeignCode *code, size_t count, size_t arity,
                 const double *arguments, double *results);
    const char *failure;
    const Origin *culprit;
};

// Makes `count` calls in order, each with the next `arity` arguments. Once a call has failed all
// results are 0, so an engine must ask check_foreign_calls before it gives out a sample.
void foreign_results(const ForeignCode *code, size_t count, size_t arity, const double *arguments,
                     double *results);

// Returns false, after reporting why, if a call has failed in any run of this graph or of a copy.
bool check_foreign_calls(const Graph *graph);
