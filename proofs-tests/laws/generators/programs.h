// Random .sig programs. Each term is made to fit the rate, shape and clock that its place calls
// for, and every loop has a delay, so a program is well typed by construction.
#pragma once

#include "proofs-tests/laws/engine/subject.h"
#include "proofs-tests/laws/generators/equations.h"

// The paper's programs have at most this many identifiers, so that all their rates can be tried.
enum { PAPER_IDENTIFIERS = 3 };

typedef struct {
    // Definition 6 of the 2016 paper alone, with literals at rate 1.
    // Otherwise all of .sig: clocks, tables, controls and every operator.
    bool paper_only;
    bool near_misses; // now and then a term has the wrong rate, length or clock, and may be ill
                      // typed
    bool lookahead;   // no vectorize on a clock; a loop may still need the future
    bool flat;        // scalars at one rate and on one clock, for denser arithmetic
    bool base_clock;  // no output is on a clock
    int depth;
    int most_outputs;
} Dialect;

Equations *choose_program(Trial *trial, Dialect dialect);
// Any program of .sig, loaded with random settings. NULL if it was refused, which derails the trial
// unless it is a near miss or has a loop that may need its own future.
const Subject *choose_subject(Trial *trial, int depth);
// The text of a program that names a small random signal `e`, on the base clock, and has these
// outputs.
const char *choose_program_about_e(Trial *trial, const char *outputs);
