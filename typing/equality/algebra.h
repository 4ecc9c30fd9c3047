// RULE_ALGEBRA: identities within one tick. Sums and products are multiplied out. A `min`, `max`,
// `abs` or comparison is taken case by case, by the sign of a polynomial, and a case is dropped if
// its signs contradict each other.
#pragma once

#include "typing/equality/certificate.h"

enum { MOST_CASES = 3 };

// What a term equals: `values[0]`, or if there are several, the one whose case holds.
typedef struct {
    size_t count; // 0 if it is opaque
    Polynomial values[MOST_CASES];
    Polynomial test; // 2 cases: it is < 0, or >= 0. 3 cases: it is < 0, 0 or > 0
    bool is_free;    // there is no test: either case may hold
} Definition;

// In the bases of terms before `limit`, or of its own operands. It is of the ring's kind.
Definition definition_of(Ring *ring, const Known *known, TermId id, TermId limit);

bool is_identity(Known *known, TermId id, const Step *step);
