// The terms of a proof of equality, evaluated in rationals. The kernel may rely on the meaning of
// arithmetic, delays, comparisons and choices alone, so any other operation is some function of its
// operands here, and each rate has ticks of its own.
#pragma once

#include "typing/equality/certificate.h"

enum { MODEL_TICKS = 12 };

typedef struct {
    const Terms *terms;
    const bool *is_live;
    mpq_srcptr (*values)[MODEL_TICKS]; // by term
    unsigned *ticks;                   // by term: a bit for each tick at which it runs
    int horizon;                       // the first tick at which a term that `is_nonzero` is 0
} TermValues;

// The inputs are in the ranges that `graph` declares, and the controls in [0, 1].
TermValues evaluate_terms(Arena *arena, const Terms *terms, const bool *is_live, const Graph *graph,
                          GRand *random);

bool claim_is_true(const TermValues *model, TermId id, Multiple claim);
// Whether the difference of two terms has at most 4^-exponent times the energy of the loudest term.
bool bound_is_true(const TermValues *model, const TermId outputs[2], int exponent);
