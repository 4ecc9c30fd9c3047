// From a graph to terms. The program is first rewritten, by steps that hold over the reals or that
// its own intervals show to change no bit of it.
#pragma once

#include "typing/equality/terms.h"
#include "typing/intervals/hazards.h"

// Each is sound by itself; a search tries which make the two sides look alike.
typedef struct {
    bool drops_clamps;       // and the choices and comparisons that the intervals decide
    bool moves_delays;       // through functions that keep 0 at 0, towards the inputs
    bool spreads_choices;    // as in Terms
    bool knows_switches;     // a button or a checkbox is a condition
    bool executes_constants; // each is the float that its program computes
} Rewriting;

typedef struct {
    Typing typing;
    const Interval *usual;   // by node: while the inputs that have no range are within ±1
    const GArray *risks;     // of Risk
    const int64_t *controls; // by control; equal entries, on either side, are one control
    bool is_compiled;        // the other side is its generated code
    // Of generated code, by node: what a float literal stands for, or NULL. One that
    // literal_may_mean refuses is ignored. May itself be NULL.
    const mpq_srcptr *meanings;
} Side;

// By node.
typedef struct {
    const TermId *terms; // NO_TERM unless it is played or fills a table
    const Timing *timings;
} Translated;

// Adds the terms of a graph.
Translated terms_of_graph(Terms *terms, const Side *side, Rewriting rewriting);
