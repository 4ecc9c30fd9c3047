// The typing rules of section 4 of the 2016 paper, as a checker: it is given every identifier's
// rate and infers nothing. Rates are whole (the paper's ⊢N), and intervals are left out.
#pragma once

#include "proofs-tests/laws/generators/programs.h"

// The rates of Γ, by the index of the identifier.
typedef struct {
    int64_t rates[PAPER_IDENTIFIERS];
} Assumptions;

typedef struct {
    int64_t rate;   // 0 when the rules give the term no rate
    int lengths[4]; // the dimensions of a sample, innermost first
    int dimensions; // -1 when the rules give it no sample type
} Judgement;

// Γ ⊢ E, with Γ(X) taken on trust. The sample type does not depend on Γ.
Judgement judge_term(const Term *term, const Assumptions *gamma);
// Γ ⊢ D (Definition 41).
bool judge_definitions(const Equations *equations, const Assumptions *gamma);
// Γ ⊢ D, and every output has a type and a rate (Definition 47).
bool judge_program(const Equations *equations, const Assumptions *gamma);
// Whether the rules with their rates erased (section 4.4) accept the program.
bool has_sample_types(const Equations *equations);

static inline bool is_typed(Judgement judgement) {
    return judgement.rate > 0 && judgement.dimensions >= 0;
}

Assumptions assumptions_scaled(Assumptions gamma, int64_t factor);
const char *assumptions_text(Arena *arena, const Equations *equations, const Assumptions *gamma);

// Every Γ with rates up to SEARCHED_RATE under which judge_program holds: an array of Assumptions.
enum { SEARCHED_RATE = 12 };
const GArray *search_assumptions(Arena *arena, const Equations *equations);
