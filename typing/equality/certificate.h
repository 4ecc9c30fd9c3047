// The kernel of `proved`. A search hands it a certificate, and it decides with exact rationals and
// no search of its own.
//
// THE THEOREM. If `certificate_holds`, then every live term equals what its step claims, at every
// tick up to the first at which a term that is marked `is_nonzero` is 0.
//
// The proof is by induction on the tick, and within a tick on the terms. A step may use the claims
// of earlier terms in the present, and those of all terms in the past. Two terms with equal claims
// are equal, so equality is transitive. docs/prove.md says what this means for two programs.
#pragma once

#include "typing/equality/polynomial.h"
#include "typing/equality/terms.h"

// `scale` times the term `base`. Among ints, only a constant has a scale other than 1.
typedef struct {
    TermId base;
    mpq_srcptr scale;
} Multiple;

typedef enum {
    RULE_ITSELF,     // the term is 1 times itself, or a constant is its value
    RULE_CONGRUENCE, // it is the same operation as the term `other`, on equal operands
    RULE_SILENCE,    // it delays a term that is 0
    RULE_ALGEBRA, // the claim is an identity, once `expansions` are replaced by their definitions
    RULE_FILTER,  // it is one between linear, time-invariant parts: see filter.h
} Rule;

typedef struct Filter Filter;

typedef struct {
    Multiple claim;
    Rule rule;
    TermId other;
    const TermId *expansions;
    size_t expansion_count;
    const Filter *filter;
} Step;

// What a step may use.
typedef struct {
    const Terms *terms;
    const Multiple *now;  // by term: of the earlier ones, up to the present
    const Multiple *past; // by term: of all, before the present; and of clocks
    bool *is_nonzero;     // by base
    int64_t budget;       // for all steps, as in Ring
    bool has_run_out;     // some step has been refused for want of it
} Known;

// `steps` and `is_live` are by term. All that a live term is computed from must be live. Sets
// `claims`, by term, which hold only if it returns true.
bool certificate_holds(const Terms *terms, const bool *is_live, const Step *steps,
                       Multiple *claims);

// ---- Its parts, which a search may call to try a step

Known known_new(Arena *arena, const Terms *terms, const Multiple *now, const Multiple *past);
bool step_holds(Known *known, TermId id, const Step *step);
// To be called once a term has its claim in `now`.
void known_note(Known *known, TermId id);
// What RULE_CONGRUENCE gives; its base is NO_TERM if that does not apply.
Multiple claim_by_congruence(Arena *arena, const Known *known, TermId id, TermId other);

static inline bool multiples_are_equal(Multiple a, Multiple b) {
    return a.base == b.base && a.base != NO_TERM && mpq_equal(a.scale, b.scale);
}

static inline bool multiple_is_zero(Multiple multiple) {
    return multiple.base == TERM_ONE && mpq_sgn(multiple.scale) == 0;
}

static inline bool are_equal(const Terms *terms, const Multiple *claims, TermId a, TermId b) {
    return term_at(terms, a)->kind == term_at(terms, b)->kind &&
           multiples_are_equal(claims[a], claims[b]);
}

// Whether they have one rate and one clock, and so have their clocks.
bool timings_are_equal(const Terms *terms, const Multiple *claims, const Timing *x,
                       const Timing *y);
bool are_in_step(const Terms *terms, const Multiple *claims, TermId a, TermId b);

// A ring for one step, and the return of what it has left.
Ring known_open_ring(const Known *known, Arena *arena, Kind kind);
void known_close_ring(Known *known, const Ring *ring);

static inline Polynomial multiple_as_polynomial(Ring *ring, Multiple multiple) {
    return polynomial_of(ring, multiple.scale, multiple.base, multiple.base != TERM_ONE);
}

static inline Polynomial term_as_variable(Ring *ring, TermId id) {
    return multiple_as_polynomial(ring, (Multiple){id, rational_of(ring->arena, 1, 1)});
}
