// The search for a certificate. Nothing trusts this.
#pragma once

#include "typing/equality/gain_bound.h"

typedef struct SearchRequest {
    const Terms *terms;
    const bool *is_live;
    const TermId *outputs[2]; // reals
    size_t output_count;
    bool takes_cases;  // of `min`, `max`, `abs` and choices
    bool seeks_lemmas; // between filters whose states differ, and bounds on what is left
    const Deadline *deadline;
} SearchRequest;

typedef struct Certificate {
    const Step *steps;        // by term; NULL if the induction does not close
    const Multiple *classes;  // by term: their claims, or else the guesses
    const GainBound **bounds; // by output: for one whose two terms have no equal claims, or NULL
    bool has_run_out;         // of its budget
} Certificate;

Certificate find_certificate(Arena *arena, const SearchRequest *request);

// The first atom or delayed signal behind a term that has no like on the other side.
const Term *first_unmatched(const Terms *terms, const bool *is_live, const Multiple *classes,
                            TermId root);
